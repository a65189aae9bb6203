import { compileGlob } from "../pointcut/wildcards.js";

/** For the `include` and `exclude` options. `path` is from the tsconfig's folder. */
export function isNamedBy(globs: readonly string[], path: string): boolean {
  return globs.some((glob) => compileGlob(glob)?.(path));
}
