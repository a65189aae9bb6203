import type { AdviceKind } from "./aspects.js";

export interface ConfiguredAdvice {
  readonly kind: AdviceKind;
  readonly pointcut: string;
  readonly method: string;
  readonly returning?: string;
  readonly throwing?: string;
  readonly order?: number;
}

export interface ConfiguredAspect {
  /** A path from the tsconfig's folder. */
  readonly module: string;
  readonly class: string;
  readonly order?: number;
  readonly advice: readonly ConfiguredAdvice[];
}

/** The plugin's entry in tsconfig. */
export interface WeaverOptions {
  /** Globs of the files to weave, from the tsconfig's folder. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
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
}
