// Which packages `init` sets up, and which tsconfigs each has.
import path from "node:path";
import { globSync } from "tinyglobby";
import { parse } from "yaml";
import { configChain, findUp, isFile, readText } from "../../compiler/config-chain.js";
import { folderOf, isInside, isSamePath, resolveIn } from "../../compiler/paths.js";
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import { unique } from "../../model/collections.js";
import { normalize } from "../../weaver/host-paths.js";
import { fail } from "../failure.js";
import { findConfig, shown } from "../files.js";
import type { Edits } from "./files/edits.js";
import { property } from "./files/jsonc-file.js";
import { Package } from "./package.js";

const NOT_SOURCES = ["**/node_modules/**", "**/dist/**", "**/tmp/**"];

const glob = (cwd: string, patterns: readonly string[]): string[] =>
  globSync(patterns, { cwd, ignore: NOT_SOURCES, expandDirectories: false })
    .sort()
    .map((file) => resolveIn(cwd, file));

/** In a workspace's root, that and all its members. Elsewhere, the nearest package and those that it references. */
export function findPackages(edits: Edits, project: string | undefined): Package[] {
  const here = normalize(process.cwd());
  const members = project === undefined ? membersOf(edits, here) : [];
  const ofMembers = members.map((folder) => resolveIn(folder, "tsconfig.json")).filter(isFile);
  const own = ofMembers.length ? [resolveIn(here, "tsconfig.json")].filter(isFile) : [findConfig(project)];
  const seen = new Set<string>();
  const isSharedOptions = (config: string): boolean =>
    !!ofMembers.length &&
    isSamePath(folderOf(config), here) &&
    !listsFiles(edits, config) &&
    !glob(here, ["src/**"]).length;
  const configs = [...own, ...ofMembers]
    .flatMap((config) => withReferences(edits, config, seen))
    .filter((config) => !isSharedOptions(config));
  const folders = unique([...(ofMembers.length ? [here] : []), ...[...own, ...configs].map(homeOf)]);
  return folders.map((folder) => {
    const named = configs.filter((config) => homeOf(config) === folder);
    return new Package(edits, folder, unique([...named, ...(named.length ? othersIn(edits, folder, named) : [])]));
  });
}

/** The folder of the package, or of Nx's project, that a file is in. */
export function homeOf(file: string): string {
  const marks = ["package.json", "project.json"].flatMap((name) => findUp(folderOf(file), name) ?? []);
  return folderOf(normalize(marks.sort((left, right) => right.length - left.length)[0] ?? file));
}

function membersOf(edits: Edits, root: string): string[] {
  const manifest = isFile(`${root}/package.json`) ? edits.json(`${root}/package.json`) : undefined;
  const listed = [pnpmPatterns(root), manifest?.get("workspaces", "packages") ?? manifest?.get("workspaces")].flat();
  const patterns = listed.flatMap((each) =>
    typeof each === "string" ? `${each.replace(/\/$/, "")}/package.json` : [],
  );
  return glob(root, isFile(`${root}/nx.json`) ? [...patterns, "**/project.json"] : patterns).map(folderOf);
}

function pnpmPatterns(root: string): unknown {
  const file = `${root}/pnpm-workspace.yaml`;
  try {
    return (parse(readText(file) ?? "") as { packages?: unknown } | null)?.packages;
  } catch (error) {
    return fail("badConfig", shown(file), CONFIG_PROBLEMS.yaml((error as Error).message.split("\n")[0] ?? ""));
  }
}

const listsFiles = (edits: Edits, config: string): boolean =>
  ["files", "include"].some((key) => edits.json(config).nodeAt(key)?.children?.length);

/** It leaves out a tsconfig that only lists references, whose options apply to no file. */
export function withReferences(edits: Edits, file: string, seen = new Set<string>()): string[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const config = edits.json(file);
  const references = (config.nodeAt("references")?.children ?? []).flatMap((reference) => {
    const target = path.resolve(path.dirname(file), String(property(reference, "path")?.value));
    return withReferences(edits, findConfig(target), seen);
  });
  const isList =
    config.nodeAt("references") && (config.nodeAt("files") ?? config.nodeAt("include")) && !listsFiles(edits, file);
  return isList ? references : [file, ...references];
}

/** Those beside the package.json, and those below it that inherit what `init` writes. Each comes after its bases. */
function othersIn(edits: Edits, folder: string, named: readonly string[]): string[] {
  const chains = glob(folder, ["**/tsconfig*.json"])
    .filter((config) => homeOf(config) === folder)
    .map((config) => configChain(config).map(({ path }) => path));
  const isBase = (config: string): boolean => chains.some((chain) => chain.indexOf(config) > 0);
  const inherits = (chain: readonly string[]): boolean => chain.some((base) => named.includes(base));
  return chains
    .filter((chain) => inherits(chain) || chain.some((each) => isInside(folder, each) && folderOf(each) === folder))
    .sort((left, right) => left.length - right.length)
    .flatMap((chain) => chain.slice(0, 1))
    .filter((config) => listsFiles(edits, config) || (!isBase(config) && !edits.json(config).nodeAt("references")));
}
