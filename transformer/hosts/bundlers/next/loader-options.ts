import type { BundlerOptions } from "../options.js";

/** What `heddle/next` tells its loader, which may be in another process. */
export interface LoaderOptions {
  readonly plugin: BundlerOptions;
  /** The folders that Next.js writes to, from the project's. */
  readonly outputs: readonly string[];
  /** One of these two changes with each run of Next.js. */
  readonly runFile?: string;
  readonly run?: string;
}
