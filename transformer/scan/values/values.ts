// What the evaluator works with. A cell holds the values that one expression, variable or member may have.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import type { FunctionWithBody } from "../../compiler/syntax.js";
import type { Constant } from "../../model/source.js";
import type { Piece } from "./located-text.js";
import { Stream, type WorkList } from "./work-list.js";

/** What the program makes stands for all that its syntax makes in that scope. */
interface Made<Kind extends string, Node extends ts.Node> {
  readonly kind: Kind;
  readonly node: Node;
  readonly scope: Scope;
}

export interface Primitive {
  readonly kind: "primitive";
  readonly value: Constant | undefined;
  /** For a string, where its characters were written. */
  readonly pieces?: readonly Piece[];
}

export type FunctionValue = Made<"function", FunctionWithBody>;
/** A literal, or the `rest` of `const { a, ...rest } = object`. */
export type ObjectValue = Made<"object", ts.ObjectLiteralExpression | ts.BindingElement>;
export type ClassValue = Made<"class", ts.ClassLikeDeclaration>;

export interface ListValue extends Made<"list", ts.Node> {
  readonly parts: readonly Part[];
  /** Its parts are in their places, as those of a literal are and those that `filter` gives are not. */
  readonly isOrdered: boolean;
}

export interface Instance {
  readonly kind: "instance";
  readonly node: ts.ClassLikeDeclaration;
  /** False if it may be a subclass's, as `this` may. */
  readonly isExact: boolean;
}

/** A function of the language that the evaluator knows, such as `Object.assign` or one list's `map`. */
export interface BuiltIn {
  readonly kind: "builtIn";
  readonly name: string;
  readonly receiver?: Value;
}

export type Value =
  | Primitive
  | FunctionValue
  | ObjectValue
  | ListValue
  | ClassValue
  | Instance
  | BuiltIn
  /** `isShifted` if `bind` was given arguments too. */
  | { readonly kind: "bound"; readonly target: FunctionValue; readonly isShifted: boolean }
  /** A module, a namespace or an enum. */
  | { readonly kind: "module"; readonly symbol: CheckerSymbol }
  | { readonly kind: "promise"; readonly result: Cell }
  /** None of the program's functions or objects: something of a package's, or a primitive that is not constant. */
  | { readonly kind: "foreign" }
  /** Anything at all. */
  | { readonly kind: "unknown" };

export const FOREIGN: Value = { kind: "foreign" };
export const UNKNOWN: Value = { kind: "unknown" };
export const UNDEFINED: Primitive = { kind: "primitive", value: undefined };
/** A member that is not there. It reads as `undefined`, but a spread does not copy it. */
export const MISSING: Primitive = { kind: "primitive", value: undefined };

export function isOpaque({ kind }: Value): boolean {
  return kind === "foreign" || kind === "unknown";
}

/** An argument, or an element of a list. */
export interface Part {
  readonly cell: Cell;
  readonly isSpread: boolean;
}

/** What a function is called with. */
export interface Invocation {
  readonly args: readonly Part[];
  readonly self?: Cell | undefined;
}

/** One call of a function, or one turn of a loop. Outside any, a parameter has what all its callers give it. */
export interface Scope {
  /** Absent for the whole program. */
  readonly code?: ts.Node;
  readonly outer?: Scope;
  readonly cells: Map<ts.Node, Cell>;
  readonly declared: Map<ts.Node, Cell>;
  readonly invocations?: Stream<Invocation>;
  /** Parameters and loop variables whose values were chosen by whoever opened the scope. */
  readonly given?: ReadonlyMap<ts.Node, Cell>;
  /** How many more of the calls that follow from this one get scopes of their own. */
  readonly budget?: { left: number };
  result?: Cell;
}

export function newScope(details: Omit<Scope, "cells" | "declared"> = {}): Scope {
  return { ...details, cells: new Map(), declared: new Map() };
}

export function isWithin(node: ts.Node, outer: ts.Node): boolean {
  return node.pos >= outer.pos && node.end <= outer.end && node.getSourceFile() === outer.getSourceFile();
}

/** The innermost of `scope` and those around it whose code holds `node`. */
export function scopeAround(node: ts.Node, scope: Scope): Scope {
  let around = scope;
  while (around.code && around.outer && !isWithin(node, around.code)) around = around.outer;
  return around;
}

/** `mapped` is what the callback of a list's `map` gives; `inner` is any other step between two of the rest. */
export type Role = "expression" | "declaration" | "mapped" | "inner";

/** A string that grows in a loop has no last value. */
const MOST_PRIMITIVES = 32;

export class Cell extends Stream<Value> {
  /** The values that start here, and the cells that the others come from. */
  readonly own: Value[] = [];
  readonly sources: Cell[] = [];
  /** For a member, what it is read from. */
  holder: Cell | undefined;
  #primitives: Primitive[] | undefined;
  #isAbandoned = false;

  constructor(
    work: WorkList,
    readonly node: ts.Node,
    readonly scope: Scope,
    readonly role: Role,
  ) {
    super(work);
    work.begin(this);
  }

  abandon(): void {
    this.put(UNKNOWN);
    this.#isAbandoned = true;
  }

  /** Its value, if it can have no other. */
  get only(): Value | undefined {
    const [first] = this.items;
    return first && this.items.length === 1 && !isOpaque(first) ? first : undefined;
  }

  /** Where all its values come from, if that is one other cell. */
  get onlySource(): Cell | undefined {
    return this.sources.length === 1 && !this.own.length ? this.sources[0] : undefined;
  }

  override add(value: Value): boolean {
    if (this.#isAbandoned) return false;
    if (value.kind !== "primitive" || value === MISSING) return super.add(value);
    const primitives = (this.#primitives ??= []);
    if (primitives.some((each) => Object.is(each.value, value.value))) return false;
    if (primitives.length === MOST_PRIMITIVES) return super.add(FOREIGN);
    primitives.push(value);
    return super.add(value);
  }

  put(value: Value): void {
    if (this.add(value) || !this.own.includes(value)) this.own.push(value);
  }

  /** `convert` gives nothing for a value that does not pass. */
  include(source: Cell, convert?: (value: Value) => Value | undefined): void {
    let isSource = false;
    source.each((each) => {
      const value = convert ? convert(each) : each;
      if (!value) return;
      if (!isSource) this.sources.push(source);
      isSource = true;
      this.add(value);
    });
  }
}
