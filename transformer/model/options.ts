import type { AdviceKind } from "./aspects.js";

export interface ConfiguredAdvice {
  readonly kind: AdviceKind;
  readonly pointcut: string;
  readonly method: string;
  readonly returning?: string;
  readonly throwing?: string;
  readonly order?: number;
  readonly optional?: boolean;
}

export interface ConfiguredAspect {
  /** A path from the tsconfig's folder. */
  readonly module: string;
  readonly class: string;
  readonly order?: number;
  readonly optional?: boolean;
  readonly advice: readonly ConfiguredAdvice[];
}

/** Which package to weave with, where TypeScript 7 has `@typescript/typescript6` beside it. */
export const COMPILER_CHOICES = ["typescript", "typescript6"] as const;
export type CompilerChoice = (typeof COMPILER_CHOICES)[number];

/** Which functions are join points: those of classes and files or, by default, also handlers and all that have a name. */
export const FUNCTION_CHOICES = ["declared", "named"] as const;
export type FunctionChoice = (typeof FUNCTION_CHOICES)[number];

/** The plugin's entry in tsconfig. */
export interface WeaverOptions {
  /** Globs of the files to weave, from the tsconfig's folder. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** The folder that pointcuts count packages from, in place of `rootDir`. From the tsconfig that has the entry. */
  readonly packageRoot?: string;
  readonly functions?: FunctionChoice;
  /** Aspects by name, outermost first, with `*` for the rest. It overrides `@Order`. */
  readonly precedence?: readonly string[];
  /** Aspects to leave out, or `true` for all. Markers are still erased. */
  readonly disable?: boolean | readonly string[];
  /** Warnings fail the build. */
  readonly strict?: boolean;
  readonly showWeaveInfo?: boolean;
  readonly aspects?: readonly ConfiguredAspect[];
  /** Packages, or paths of referenced projects from the tsconfig's folder, whose aspects apply here. */
  readonly aspectPath?: readonly string[];
  /** `true`: exported aspects are for other projects, and may match nothing here. `false`: write no manifest. */
  readonly library?: boolean;
  readonly compiler?: CompilerChoice;
}

/**
 * Whether imports name the emitted files; the sources; the sources, for a bundler or a loader that then asks for them;
 * or either.
 */
export type SpecifierStyle = "output" | "source" | "loaded" | "extensionless";
