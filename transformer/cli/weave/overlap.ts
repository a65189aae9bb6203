// A woven tree must not replace sources, nor be taken for them.
import { existsSync, realpathSync } from "node:fs";
import { posix } from "node:path";
import { configChain } from "../../compiler/config-chain.js";
import { folderOf, foldersUp, isInside, isSamePath, relative, resolveIn, slashed } from "../../compiler/paths.js";
import type { LiveProject } from "../../session/project/live-project.js";
import { fail } from "../failure.js";
import { shown } from "../files.js";

/** With links followed, as far as the path exists. */
export function realPath(path: string): string {
  const existing = foldersUp(path).find((each) => existsSync(each)) ?? path;
  return resolveIn(slashed(realpathSync.native(existing)), relative(existing, path) || ".");
}

/** `folder` is a real path. */
export function refuseOverlap(project: LiveProject, folder: string, files: readonly string[]): void {
  const isIncluded = Object.entries(project.config.parsed.wildcardDirectories ?? {}).some(([included, flags]) => {
    const base = realPath(included);
    const isRecursive = flags === project.ts.WatchDirectoryFlags.Recursive;
    // Wildcards enter neither of these.
    const isHidden = /(^|\/)(\.|node_modules($|\/))/.test(relative(base, folder));
    return isSamePath(base, folder) || (isRecursive && isInside(base, folder) && !isHidden);
  });
  const held = [project.path, ...files].find((file) => isInside(folder, realPath(file)));
  if (held) fail("treeHoldsSources", shown(folder), shown(held));
  if (isIncluded && !isExcluded(project, folder)) fail("treeIsIncluded", shown(folder), shown(project.path));
}

/** Only a pattern that plainly names the folder, or one above it, counts. */
function isExcluded({ path, folder: home, options }: LiveProject, folder: string): boolean {
  const config = configChain(path).find(({ json }) => Array.isArray(json.exclude));
  if (!config) return !!options.outDir && isInside(realPath(options.outDir), folder);
  return (config.json.exclude as unknown[]).some((written) => {
    const pattern = String(written)
      .replace("${configDir}", home)
      .replace(/(\/\*\*?)*\/?$/, "");
    if (pattern === `**/${posix.basename(folder)}`) return true;
    return !pattern.includes("*") && isInside(realPath(resolveIn(folderOf(config.path), pattern)), folder);
  });
}
