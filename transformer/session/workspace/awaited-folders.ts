import { posix } from "node:path";
import type { Fact } from "../../compiler/disk-reads.js";
import { folderOf, foldersUp, slashed } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import { outcomeOf } from "../disk/facts.js";

/** A linked package's output is often deleted and made again. These are the real folders in which it would appear. */
export function awaitedFolders(facts: readonly Fact[]): string[] {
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
    return isBesideManifest ? [] : folder;
  });
}
