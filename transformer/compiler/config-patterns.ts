// What a tsconfig's `include` and `exclude` say of a path, for where there is no compiler to ask or no file yet.
import { compilerOptionIn, configChain, type ConfigFile } from "./config-chain.js";
import { folderOf, pathKey, resolveIn } from "./paths.js";

const WILDCARDS: Readonly<Record<string, string>> = { "/**": "(/[^/]+)*", "*": "[^/]*", "?": "[^/]" };

/** As absolute paths. Undefined if no file of the chain has the setting. */
export function patternsIn(chain: readonly ConfigFile[], key: "include" | "exclude"): string[] | undefined {
  const owner = chain.find(({ json }) => Array.isArray(json[key]));
  return owner && (owner.json[key] as unknown[]).map((pattern) => pathIn(chain, owner, pattern));
}

export const includesIn = (chain: readonly ConfigFile[]): string[] =>
  patternsIn(chain, "include") ?? (chain.some(({ json }) => json.files) ? [] : [pathIn(chain, chain[0], "**/*")]);

export function excludesIn(chain: readonly ConfigFile[]): string[] {
  const owner = chain.find((config) => compilerOptionIn([config], "outDir"));
  return patternsIn(chain, "exclude") ?? (owner ? [pathIn(chain, owner, compilerOptionIn(chain, "outDir"))] : []);
}

/** Those in which a new file may join the project of the tsconfig at `path`. */
export function includedFolders(path: string): { folder: string; isRecursive: boolean }[] {
  return includesIn(configChain(path)).flatMap((pattern) => {
    const [, folder = pattern, rest] = /^([^*?]*)\/([^/]*[*?].*)$/.exec(pattern) ?? [];
    const namesFile = rest === undefined && /\.[^/]*$/.test(pattern);
    return namesFile ? [] : { folder, isRecursive: rest?.includes("/") ?? true };
  });
}

function pathIn(chain: readonly ConfigFile[], owner: ConfigFile | undefined, written: unknown): string {
  const home = folderOf(chain[0]?.path ?? "/");
  return resolveIn(owner ? folderOf(owner.path) : home, String(written).replace("${configDir}", home));
}

/** Whether a pattern names the path, or a folder above it. */
export function isCovered(patterns: readonly string[], path: string): boolean {
  const sourceOf = (pattern: string): string =>
    pathKey(pattern).replace(/\/\*\*|[^\w/]/g, (sign) => WILDCARDS[sign] ?? `\\${sign}`);
  return patterns.some((pattern) => new RegExp(`^${sourceOf(pattern)}(/|$)`).test(pathKey(path)));
}
