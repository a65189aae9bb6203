/** Characters in a file. The path is absolute, with forward slashes. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly length: number;
}

/** Names a syntax node within its file, so that a plan can be plain data. */
export type NodeId = string;

/** A constant string that remembers where each of its characters was written. */
export interface LocatedText {
  readonly text: string;
  /** The file whose imports and declarations are in scope for names in the text. */
  readonly scope: string;
  spanOf(start: number, end: number): Span;
}

/** The path is from the tsconfig's folder; line and column count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type Constant = string | number | boolean | null;

/** A value as the build knows it. It is JSON, since manifests hold it. */
export type KnownValue =
  | Constant
  /** `isOpen` if it may have others, through a spread or a computed key. */
  | {
      readonly kind: "object";
      readonly properties: readonly (readonly [string, KnownValue])[];
      readonly isOpen: boolean;
    }
  /** An array or a function, which equals no constant. */
  | { readonly kind: "other" }
  | { readonly kind: "unknown" };

export const UNKNOWN_VALUE: KnownValue = { kind: "unknown" };

/** How one file reaches a class. With no `from`, the path starts in the file itself or, if `global`, outside any. */
export interface ClassReference {
  readonly from?: string;
  readonly path: readonly string[];
  readonly global?: boolean;
  /** An ES module importing CommonJS, whose exports may be visible only through `default`. */
  readonly interop?: boolean;
}
