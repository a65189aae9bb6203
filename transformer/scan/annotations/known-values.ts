// What the build knows of an annotation's arguments, for patterns such as `@Audit(level = "high")`.
import type ts from "typescript";
import { accessedName, dottedName, isFunctionValue } from "../../compiler/syntax.js";
import { type KnownValue, UNKNOWN_VALUE } from "../../model/source.js";
import type { Constants } from "../program/constants.js";
import { storeIndexOf } from "../program/store-index.js";
import { ANY_MEMBER } from "../program/stores.js";
import type { Tables } from "../program/tables.js";

type KnownObject = Extract<KnownValue, { kind: "object" }>;

/** The value of a preset's parameter. Undefined for any other expression. */
export type Substitute = (node: ts.Expression) => KnownValue | undefined;

const MOST_NESTED = 4;

/** No pattern can tell it from an array or a function, but it makes a default apply. */
export const UNDEFINED: KnownValue = { kind: "other" };

/** `name` is undefined for a key that is not constant. */
export function memberOf(holder: KnownValue, name: string | undefined): KnownValue {
  if (name === undefined || !holder || typeof holder !== "object" || holder.kind !== "object") return UNKNOWN_VALUE;
  const found = holder.properties.find(([key]) => key === name);
  return found ? found[1] : holder.isOpen ? UNKNOWN_VALUE : UNDEFINED;
}

export class KnownValues {
  constructor(
    private readonly tables: Tables,
    private readonly constants: Constants,
  ) {}

  ofArguments(args: readonly ts.Expression[], substitute?: Substitute): KnownValue[] | undefined {
    return args.some(this.tables.ts.isSpreadElement) ? undefined : args.map((each) => this.of(each, substitute));
  }

  /** The expression behind a constant's name. */
  source(expression: ts.Expression): ts.Expression {
    return this.constants.source(expression);
  }

  of(expression: ts.Expression, substitute?: Substitute, depth = 0): KnownValue {
    const { ts } = this.tables;
    const node = this.source(expression);
    const given = substitute?.(node);
    if (given !== undefined) return given;
    if (node.kind === ts.SyntaxKind.NullKeyword) return null;
    if (dottedName(ts, node) === "undefined") return UNDEFINED;
    if (ts.isArrayLiteralExpression(node) || isFunctionValue(ts, node)) return { kind: "other" };
    if (ts.isObjectLiteralExpression(node) && depth < MOST_NESTED)
      return node.properties
        .map((each) => this.#property(each, (value) => this.of(value, substitute, depth + 1)))
        .concat(this.#changesTo(node))
        .reduce(merged, { kind: "object", properties: [], isOpen: false });
    const value = this.constants.primitive(node);
    // JSON, and so a manifest, has no Infinity.
    return value === undefined || (typeof value === "number" && !Number.isFinite(value)) ? UNKNOWN_VALUE : value;
  }

  /** After `options.level = "high"` anywhere, the level is no constant. */
  #changesTo(literal: ts.ObjectLiteralExpression): KnownObject[] {
    const { certain, possible } = storeIndexOf(this.tables).into(literal, ANY_MEMBER);
    return [...certain, ...possible].map(({ target }) => {
      const name = target && accessedName(this.tables.ts, target);
      return { kind: "object", properties: name === undefined ? [] : [[name, UNKNOWN_VALUE]], isOpen: !target };
    });
  }

  #property(node: ts.ObjectLiteralElementLike, valueOf: (node: ts.Expression) => KnownValue): KnownObject {
    const { ts, members } = this.tables;
    const anything: KnownObject = { kind: "object", properties: [], isOpen: true };
    if (ts.isSpreadAssignment(node)) {
      const spread = valueOf(node.expression);
      return spread && typeof spread === "object" && spread.kind === "object" ? spread : anything;
    }
    const name = members.nameOf(node);
    if (ts.isComputedPropertyName(node.name) && name.startsWith("[")) return anything;
    const written = ts.isShorthandPropertyAssignment(node) ? node.name : (node as ts.PropertyAssignment).initializer;
    return { kind: "object", properties: [[name, written ? valueOf(written) : UNKNOWN_VALUE]], isOpen: false };
  }
}

/** An unknown key may replace any before it. */
function merged(earlier: KnownObject, later: KnownObject): KnownObject {
  return later.isOpen ? later : { ...earlier, properties: [...new Map([...earlier.properties, ...later.properties])] };
}
