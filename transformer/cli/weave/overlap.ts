// A woven tree must not replace sources, nor be taken for them.
import { existsSync, realpathSync } from "node:fs";
import { configChain } from "../../compiler/config-chain.js";
import { excludesIn, includedFolders, isCovered } from "../../compiler/config-patterns.js";
import { foldersUp, isInside, isSamePath, relative, resolveIn, slashed } from "../../compiler/paths.js";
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
  const isIncluded = includedFolders(project.path).some(({ folder: included, isRecursive }) => {
    const base = realPath(included);
    // Wildcards enter neither of these.
    const isHidden = /(^|\/)(\.|node_modules($|\/))/.test(relative(base, folder));
    return isSamePath(base, folder) || (isRecursive && isInside(base, folder) && !isHidden);
  });
  const held = [project.path, ...files].find((file) => isInside(folder, realPath(file)));
  if (held) fail("treeHoldsSources", shown(folder), shown(held));
  const excludes = excludesIn(configChain(project.path)).map(realPath);
  if (isIncluded && !isCovered(excludes, `${folder}/any.file`))
    fail("treeIsIncluded", shown(folder), shown(project.path));
}
