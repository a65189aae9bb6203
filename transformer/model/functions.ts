// Functions as values: those that calls are handed, and those that no pointcut can reach as they are written.
import type { Argument, Shadow } from "./shadows.js";
import type { NodeId, Span } from "./source.js";
import type { Member, TypeDeclaration } from "./types.js";

/** A call, and the program's functions among its arguments. */
export interface HandOver {
  /** Undefined where what is called has no type, though it is given a path as a route is. */
  readonly call: Shadow | undefined;
  /** Of what is called. */
  readonly span: Span;
  /** What is called is passed on, to where the build cannot see its calls. */
  readonly isLost: boolean;
  readonly functions: readonly HandedFunction[];
  readonly untraced: readonly UntracedFunction[];
}

/** An argument that may be a function of the program, though the build cannot tell which. */
export interface UntracedFunction {
  /** It is written as the name of a parameter. */
  readonly isParameter: boolean;
  readonly name: string;
  readonly span: Span;
  /** The ways in which it may be called. */
  readonly signatures: readonly (readonly Argument[])[];
  /** If it is read from an object. Its implementations may then be all that it can be. */
  readonly method: HandedMethod | undefined;
}

export interface HandedMethod {
  readonly name: string;
  readonly receivers: readonly TypeDeclaration[];
}

/** A method that is taken from its object and passed on, and so will be called with no `this`. */
export interface DetachedMethod {
  readonly member: Member;
  readonly receivers: readonly TypeDeclaration[];
  readonly span: Span;
}

/** An argument that may give Express 4 a function which returns a promise. */
export interface AsyncRegistration {
  readonly file: string;
  readonly node: NodeId;
}

export interface HandedFunction {
  readonly shadow: Shadow;
  /** The wrappers between the call and a literal, or Infinity for a name. Of several calls, the farthest names it. */
  readonly distance: number;
}

/** Why a function is no join point. */
export type Hole =
  /** It would be one but for `"functions": "declared"`. */
  | { readonly kind: "unnamedBySetting" }
  | { readonly kind: "callback"; readonly call: Shadow | undefined }
  | { readonly kind: "local" | "returned" | "anonymous" };

export interface OtherFunction {
  /** Its execution, as if that were a join point. */
  readonly shadow: Shadow;
  readonly hole: Hole;
  /** It is handed to a built-in method such as `map` or `then` inside another function, and so is part of that. */
  readonly isIncidental: boolean;
}
