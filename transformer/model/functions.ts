// Functions as values: those that calls are handed, and those that no pointcut can reach as they are written.
import type { Shadow } from "./shadows.js";
import type { Span } from "./source.js";
import type { TypeDeclaration } from "./types.js";

/** A call, and the program's functions among its arguments. */
export interface HandOver {
  readonly call: Shadow;
  readonly functions: readonly HandedFunction[];
  /** The arguments that may be functions of the program, though the build cannot tell which. */
  readonly untraced: readonly { readonly name: string; readonly span: Span }[];
  /** Those that are read from an object, and so may be overridden. */
  readonly methods: readonly HandedMethod[];
}

export interface HandedMethod {
  readonly name: string;
  readonly receivers: readonly TypeDeclaration[];
  readonly span: Span;
}

export interface HandedFunction {
  readonly shadow: Shadow;
  /** The wrappers between the call and a literal, or Infinity for a name. Of several calls, the farthest names it. */
  readonly distance: number;
}

/** Why a function is no join point. */
export type Hole =
  /** It would be one under `"functions": "named"`. */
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
