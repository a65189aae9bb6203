// The arguments of markers, each of which must have exactly one value.
import type ts from "typescript";
import { spanOf } from "../../compiler/syntax.js";
import type { LocatedText } from "../../model/source.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Evaluator } from "./evaluator.js";
import { locate } from "./located-text.js";
import { type Cell, MISSING, type Primitive } from "./values.js";

/** An argument, or one of its members with the place where that is written. */
export type Operand = ts.Expression | { readonly values: Cell; readonly written: ts.Expression };

export class Constants {
  constructor(
    private readonly checked: CheckedProgram,
    private readonly evaluator: Evaluator,
  ) {}

  // Each of these reports an operand that is not constant. `what` starts the message.

  text(operand: Operand, what: string): LocatedText | undefined {
    const pieces = this.#primitive(operand)?.pieces;
    return pieces ? locate(pieces, spanOf(nodeOf(operand))) : this.#refuse(operand, what, "string");
  }

  number(operand: Operand, what: string): number | undefined {
    const value = this.#primitive(operand)?.value;
    return typeof value === "number" && !Number.isNaN(value) ? value : this.#refuse(operand, what, "number");
  }

  /** Undefined if the object has no such member. */
  property(options: ts.Expression, key: string, what: string): Operand | undefined {
    const object = this.#valuesOf(options).only;
    if (object?.kind !== "object") return this.#refuse(options, what, "object");
    const values = this.evaluator.member(object, key);
    if (values.items.every((each) => each === MISSING || (each.kind === "primitive" && each.value === undefined)))
      return undefined;
    let source: Cell | undefined = values;
    while (source && source.role !== "expression") source = source.onlySource;
    return { values, written: (source?.node as ts.Expression | undefined) ?? options };
  }

  /** A member that is true or false. Undefined if it is left out, or if there are no options. */
  flag(options: ts.Expression | undefined, key: string, what: string): boolean | undefined {
    const operand = options && this.property(options, key, what);
    const value = operand && this.#primitive(operand)?.value;
    return !operand || typeof value === "boolean"
      ? (value as boolean | undefined)
      : this.#refuse(operand, `'${key}'`, "boolean");
  }

  isObject(expression: ts.Expression): boolean {
    return this.#valuesOf(expression).only?.kind === "object";
  }

  /** The items of a list that nothing changes, with any lists in it opened. Anything else is a list of one. */
  items(operand: Operand): ts.Expression[] {
    const { ts } = this.checked;
    const found: ts.Expression[] = [];
    const opened = new Set<ts.Node>();
    const pending = [operand];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const written = nodeOf(next);
      const list = this.#valuesOf(ts.isSpreadElement(written) ? written.expression : next).only;
      const isPlain = list?.kind === "list" && list.isOrdered && !opened.has(list.node);
      if (!isPlain || this.evaluator.flowOf(list.node).writes.keys.length) found.push(written);
      else {
        opened.add(list.node);
        const parts = list.parts.map(({ cell }) => this.evaluator.evaluate(cell.node as ts.Expression, cell.scope));
        pending.push(...parts.map((values) => ({ values, written: values.node as ts.Expression })).reverse());
      }
    }
    return found;
  }

  #valuesOf(operand: Operand): Cell {
    return "written" in operand ? operand.values : this.evaluator.evaluate(operand);
  }

  #primitive(operand: Operand): Primitive | undefined {
    const value = this.#valuesOf(operand).only;
    return value?.kind === "primitive" ? value : undefined;
  }

  #refuse(operand: Operand, what: string, type: string): undefined {
    this.checked.problems.report(spanOf(nodeOf(operand)), "notConstant", what, type);
    return undefined;
  }
}

function nodeOf(operand: Operand): ts.Expression {
  return "written" in operand ? operand.written : operand;
}
