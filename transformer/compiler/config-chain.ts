// Reads a tsconfig and those that it extends, with no compiler: TypeScript 7 drops the keys of a plugin's entry, and
// that entry may say which compiler to load.
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { parse } from "jsonc-parser";
import { orUndefined } from "../model/collections.js";
import { noteRead, noting, unsavedText } from "./disk-reads.js";
import { decodeText } from "./encoding.js";
import { folderOf, pathsUp, resolveIn, slashed } from "./paths.js";

export interface ConfigFile {
  readonly path: string;
  readonly json: Readonly<Record<string, unknown>>;
}

/** Undefined too if the path leads through a file, or through a folder that is closed to us. */
export const statOf = noting("type", (path) => orUndefined(() => statSync(path, { throwIfNoEntry: false })));
export const isFile = (path: string): boolean => !!statOf(path)?.isFile();

/** The nearest file called `name`, in `folder` or above it. */
export function findUp(folder: string, name: string): string | undefined {
  return pathsUp(folder, name).find(isFile);
}

export function readText(path: string): string | undefined {
  noteRead("content", path);
  return unsavedText(path) ?? orUndefined(() => decodeText(readFileSync(path)));
}

/** Whatever can be made of the text. The compiler reports its mistakes. */
export function parseJson(text: string | undefined): ConfigFile["json"] {
  const value: unknown = text && parse(text, [], { allowTrailingComma: true });
  return typeof value === "object" && value ? (value as ConfigFile["json"]) : {};
}

/** By the nearest package.json. */
export function packageTypeAt(folder: string): unknown {
  const manifest = findUp(folder, "package.json");
  return parseJson(manifest && readText(manifest)).type;
}

/** The tsconfig, then its bases, so that the first to have a setting is the one that wins. */
export function configChain(path: string, trail: readonly string[] = []): ConfigFile[] {
  if (trail.includes(path)) return [];
  const json = parseJson(readText(path));
  const bases = [json.extends].flat().flatMap((name) => (typeof name === "string" && baseConfigOf(path, name)) || []);
  return [{ path, json }, ...bases.toReversed().flatMap((base) => configChain(base, [...trail, path]))];
}

/** The tsconfigs that one refers to. */
export function referencesIn(config: string): string[] {
  return [parseJson(readText(config)).references].flat().flatMap((each) => {
    const { path } = (each ?? {}) as { path?: unknown };
    if (typeof path !== "string") return [];
    return resolveIn(folderOf(config), path.endsWith(".json") ? path : `${path}/tsconfig.json`);
  });
}

export function compilerOptionIn(chain: readonly ConfigFile[], name: string): unknown {
  const values = chain.map(({ json }) => (json.compilerOptions as ConfigFile["json"] | null | undefined)?.[name]);
  return values.find((value) => value !== undefined);
}

/** The folder that Heddle's entry names as `packageRoot`. Every tsconfig that inherits the entry means the same one. */
export function packageRootIn(chain: readonly ConfigFile[]): string | undefined {
  const owner = chain.find((config) => compilerOptionIn([config], "plugins") !== undefined);
  const entries = [compilerOptionIn(chain, "plugins")].flat() as (ConfigFile["json"] | null | undefined)[];
  const root = entries.find((entry) => entry?.transform === "heddle/transformer")?.packageRoot;
  return owner && typeof root === "string" ? resolveIn(folderOf(owner.path), root) : undefined;
}

/** The file that `extends` means by `written`, in the tsconfig at `from`. */
export function baseConfigOf(from: string, written: string): string | undefined {
  const name = slashed(written);
  if (!/^\.\.?\//.test(name) && !isAbsolute(name)) return inPackage(name, from);
  const file = resolveIn(folderOf(from), name);
  return [file, `${file}.json`].find(isFile);
}

function inPackage(name: string, from: string): string | undefined {
  const require = createRequire(from);
  const resolve = (specifier: string): string | undefined => orUndefined(() => slashed(require.resolve(specifier)));
  const manifest = resolve(`${name}/package.json`);
  const named = manifest && parseJson(readText(manifest)).tsconfig;
  const candidates = [name, `${name}.json`, ...(typeof named === "string" && named ? [`${name}/${named}`] : [])];
  return [...candidates, `${name}/tsconfig.json`].map(resolve).find((file) => file?.endsWith(".json"));
}
