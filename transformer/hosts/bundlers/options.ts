import type { WeaverOptions } from "../../model/options.js";

/** Heddle's options here win over its entry in tsconfig, which is then not needed. */
export interface BundlerOptions extends Omit<WeaverOptions, "packageRoot"> {
  /** From the bundler's root. By default, the nearest tsconfig.json at or above it. */
  readonly tsconfig?: string;
}
