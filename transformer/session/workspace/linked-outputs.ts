// A linked package's output is often deleted and made again. A host's watcher must then wait for what is not there.
import { posix } from "node:path";
import type { Fact } from "../../compiler/disk-reads.js";
import { folderOf, foldersUp, slashed } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import { outcomeOf } from "../disk/facts.js";

export interface Awaited {
  readonly fact: Fact;
  /** The real path of the nearest folder above it that is there. */
  readonly folder: string;
}

const BUILT = /\.d\.[cm]?ts$|\.manifest\.json$/;

/** What was read that a build may have written, installed packages aside. */
export function builtIn(facts: readonly Fact[]): Fact[] {
  return facts.filter(([kind, path]) => kind === "content" && BUILT.test(path) && !path.includes("/node_modules/"));
}

/** What was looked for in vain in a package that is linked into node_modules. */
export function awaitedIn(facts: readonly Fact[]): Awaited[] {
  const targets = new Map<string, string>();
  const targetOf = (path: string): string => cached(targets, path, () => slashed(outcomeOf("target", path)));
  return facts.flatMap(([kind, path, outcome]): Awaited[] => {
    if (kind !== "type" || outcome || !path.includes("/node_modules/")) return [];
    const nearest = foldersUp(folderOf(path)).find(targetOf) ?? "";
    const folder = targetOf(nearest);
    const realPath = folder + path.slice(nearest.length);
    if (!nearest.includes("/node_modules/") || /\/node_modules(\/|$)/.test(realPath)) return [];
    // Most imports try a few names beside package.json, and a watch on a whole package is costly.
    const isBesideManifest = nearest === folderOf(path) && posix.extname(path) && targetOf(`${nearest}/package.json`);
    return isBesideManifest ? [] : [{ fact: [kind, realPath, outcome], folder }];
  });
}
