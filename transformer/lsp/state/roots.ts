// Finds out, with no compiler, whether a file's project has Heddle. One that has none must cost nothing more.
import { configChain, isFile, readText, referencesIn } from "../../compiler/config-chain.js";
import { realPath } from "../../compiler/disk-reads.js";
import { folderOf, foldersUp, relative, resolveIn, slashed } from "../../compiler/paths.js";
import { cached, reachable } from "../../model/collections.js";
import { Reads } from "../../session/disk/reads.js";
import { Watch, type Watchable } from "../../session/watch/watch.js";
import { SCRIPT_FILE } from "../../weaver/host-paths.js";

const CONFIG = "tsconfig.json";

export class Roots {
  #reads = new Reads();
  /** By folder. */
  readonly #known = new Map<string, string | undefined>();
  #watch: Watch | undefined;

  constructor(
    /** Some file may have another root now. */
    private readonly onChange: () => void,
    private readonly onError: Watchable["onError"],
  ) {}

  /** The files that have Heddle, by the tsconfig that has its entry or refers to one that does. */
  of(files: readonly string[]): Map<string, string[]> {
    const roots = new Map<string, string[]>();
    const { size } = this.#known;
    for (const file of files) {
      if (file.includes("/node_modules/") || !(SCRIPT_FILE.test(file) || file.endsWith(".json"))) continue;
      const root = cached(this.#known, folderOf(file), () => this.#reads.during(() => rootOf(folderOf(file))));
      if (root) cached(roots, root, () => []).push(file);
    }
    if (this.#known.size === size) return roots;
    this.#watch?.follow();
    this.#watch ??= new Watch({ facts: () => this.#reads.facts, update: () => this.refresh(), onError: this.onError });
    return roots;
  }

  /** Call it when a tsconfig's unsaved text may have changed. */
  refresh(): void {
    if (!this.#reads.catchUp().length) return;
    this.#reads = new Reads();
    this.#known.clear();
    this.onChange();
  }
}

function rootOf(start: string): string | undefined {
  for (const folder of foldersUp(start)) {
    const config = resolveIn(folder, CONFIG);
    if (!isFile(config)) continue;
    if ([...reachable([config], referencesIn)].some(namesHeddle)) return config;
    if (isFile(resolveIn(folder, "package.json"))) break;
  }
  return undefined;
}

/** By its text, so that a tsconfig with a mistake in it still counts. */
function namesHeddle(config: string): boolean {
  return configChain(config).some(({ path }) => readText(path)?.includes("heddle/transformer"));
}

/** A session follows the links that lead to a tsconfig's folder, and the compiler none below it. */
export function asCompilerNames(file: string): string {
  const folder = foldersUp(folderOf(file)).find((each) => isFile(resolveIn(each, CONFIG)));
  return folder ? resolveIn(slashed(realPath(folder)), relative(folder, file)) : file;
}
