// What package.json says, and which specifiers may lead to a package's files.
import { parseJson } from "../../compiler/config-chain.js";
import { foldersUp, pathsUp, relative, slashed } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { asScript } from "../output-paths.js";

export interface Package {
  readonly folder: string;
  /** As it is imported. */
  readonly name: string;
  readonly json: Readonly<Record<string, unknown>>;
}

export function readPackage(ts: Toolchain, folder: string): Package | undefined {
  const text = ts.sys.readFile(`${folder}/package.json`);
  if (text === undefined) return undefined;
  const json = parseJson(text);
  return { folder, name: typeof json.name === "string" ? json.name : "", json };
}

export function nearestPackage(ts: Toolchain, folder: string): Package | undefined {
  const found = foldersUp(folder).find((each) => ts.sys.fileExists(`${each}/package.json`));
  return found === undefined ? undefined : readPackage(ts, found);
}

/** The package that `specifier` starts with, as seen from `folder`. Its own folder is past any symbolic link. */
export function installedPackage(ts: Toolchain, specifier: string, folder: string): Package | undefined {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  const home = pathsUp(folder, `node_modules/${name}`).find((each) => ts.sys.fileExists(`${each}/package.json`));
  const found = home === undefined ? undefined : readPackage(ts, slashed(ts.sys.realpath?.(home) ?? home));
  return found && { ...found, name };
}

function exportKeys({ json: { exports } }: Package): string[] {
  return typeof exports === "object" && exports ? Object.keys(exports).filter((key) => key.startsWith("./")) : [];
}

export function entryPoints(from: Package): string[] {
  const subpaths = exportKeys(from).filter((key) => !key.includes("*") && !key.endsWith(".json"));
  return [from.name, ...subpaths.map((key) => from.name + key.slice(1))];
}

/** Guesses at a specifier for one declaration file, for the resolver to confirm. */
export function deepImports(ts: Toolchain, from: Package, declaration: string): string[] {
  const script = asScript(declaration);
  const path = relative(from.folder, script);
  if (!from.json.exports) return ts.sys.fileExists(script) ? [`${from.name}/${path}`] : [];
  const parts = path.split("/");
  const tails = parts.map((_, index) => parts.slice(index).join("/"));
  const fillings = tails.flatMap((tail) => [tail, tail.replace(/\.[cm]?js$/, "")]);
  const patterns = exportKeys(from).filter((key) => key.includes("*"));
  return patterns.flatMap((key) => fillings.map((filling) => from.name + key.slice(1).replace("*", () => filling)));
}
