// What the editor shows of a plan, as plain data. The server answers from the last that it was sent, so no answer
// waits for the next plan.
import type { Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";

export interface Listed {
  readonly label: string;
  readonly span: Span;
  /** The run-time test, if there is one. */
  readonly when?: string | undefined;
}

/** One advice at one join point. */
export interface Step extends Listed {
  readonly kind: string;
}

export interface JoinPoint extends Listed {
  /** The word by which other code refers to it. */
  readonly name: string;
  readonly isExecution: boolean;
  /** In running order. */
  readonly steps: readonly Step[];
}

export interface Advised {
  readonly joinPoints: readonly JoinPoint[];
  readonly advice: readonly (Listed & { readonly joinPoints: readonly Listed[] })[];
}

export interface NamedType {
  readonly kind: TypeDeclaration["kind"];
  readonly segments: readonly string[];
  readonly members: readonly string[];
}

/** The names that a pointcut can use. */
export interface Vocabulary {
  readonly types: readonly NamedType[];
  /** Those that are in use come first. */
  readonly annotations: readonly string[];
  /** `heirs` are the classes that need no qualifier for it. */
  readonly pointcuts: readonly { readonly owner: string; readonly name: string; readonly heirs: readonly string[] }[];
  readonly beans: readonly string[];
  readonly paths: readonly string[];
  /** Those that have appeared since the last plan with no errors, as the new name does in a rename. */
  readonly recent: readonly string[];
}

/** A designator, or several with their operators. */
export interface Part {
  readonly text: string;
  readonly span: Span;
  readonly isTypePattern: boolean;
  readonly count: number;
  /** The first few that it matches. */
  readonly examples: readonly Listed[];
}

export interface Pointcuts {
  /** Every word of every pointcut, with the declarations that it means. */
  readonly words: readonly { readonly span: Span; readonly targets: readonly Span[] }[];
  readonly parts: readonly Part[];
}

export interface Sections {
  readonly advised: Advised;
  readonly vocabulary: Vocabulary;
  readonly pointcuts: Pointcuts;
}

export const MOST_LISTED = 10;
