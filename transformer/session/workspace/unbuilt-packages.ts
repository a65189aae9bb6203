// A linked package's output is often deleted and made again. A host's watcher must then wait for what is not there.
import { posix } from "node:path";
import type { Fact } from "../../compiler/disk-reads.js";
import { folderOf, foldersUp, slashed } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import { outcomeOf } from "../disk/facts.js";

export interface Awaited {
  readonly path: string;
  /** The real path of the nearest folder above it that is there. */
  readonly folder: string;
}

/** What was looked for in vain in a package that is linked into node_modules. */
export function awaitedIn(facts: readonly Fact[]): Awaited[] {
  const targets = new Map<string, string>();
  const targetOf = (path: string): string => cached(targets, path, () => slashed(outcomeOf("target", path)));
  return facts.flatMap(([kind, path, outcome]) => {
    if (kind !== "type" || outcome || !path.includes("/node_modules/")) return [];
    const nearest = foldersUp(folderOf(path)).find(targetOf) ?? "";
    const folder = targetOf(nearest);
    if (!nearest.includes("/node_modules/") || /\/node_modules(\/|$)/.test(folder + path.slice(nearest.length)))
      return [];
    // Most imports try a few names beside package.json, and a watch on a whole package is costly.
    const isBesideManifest = nearest === folderOf(path) && posix.extname(path) && targetOf(`${nearest}/package.json`);
    return isBesideManifest ? [] : [{ path, folder }];
  });
}
