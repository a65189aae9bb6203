// The rules for expressions, variables, members and calls each need the others. They meet through this.
import type ts from "typescript";
import type { CheckedProgram } from "../program/checked-program.js";
import type { References } from "./references.js";
import type { Cell, Instance, Invocation, Role, Scope, Value } from "./values.js";
import type { Key, KeyedStream, Stream, WorkList } from "./work-list.js";

export interface Engine {
  readonly checked: CheckedProgram;
  readonly work: WorkList;
  readonly references: References;
  readonly top: Scope;
  /** A new cell. `fill` runs later, from the work list. */
  cell(node: ts.Node, scope: Scope, fill: (cell: Cell) => void, role?: Role): Cell;
  at(expression: ts.Expression, scope?: Scope): Cell;
  /** A variable, a parameter, a function or a class; or what one member of an object or a class is written with. */
  declared(declaration: ts.Node, scope?: Scope): Cell;
  /** Of a list, any key means any item. */
  member(holder: Value, key: Key): Cell;
  instance(node: ts.ClassLikeDeclaration, isExact: boolean): Instance;
  /** What is made once for `owner`, such as a class's ancestors. */
  shared<T>(owner: object, what: unknown, make: () => T): T;
  /** `origin` is what makes a value, or a parameter that holds one. */
  flowOf(origin: ts.Node): Flow;
}

/** All that the program does with what one piece of syntax makes. */
export interface Flow {
  readonly writes: KeyedStream<Write>;
  readonly calls: Stream<CallSite>;
  readonly escapes: Stream<Escape>;
}

export interface Write {
  /** The expression for the object that is changed. */
  readonly holder: ts.Expression;
  /** For a list's method, such as `push` or `pop`. */
  readonly call?: ts.CallExpression;
  /** What the member may be afterwards. Absent if items only move or go. */
  readonly value?: (key: Key, scope: Scope) => Cell;
}

export interface CallSite {
  readonly node: ts.CallExpression | ts.NewExpression;
  readonly invocation: Invocation;
}

/** It is `kept` by code that may call it but does not change it; a `package` may do both; or the trail is `lost`. */
export type Escape = "kept" | "package" | "lost";
