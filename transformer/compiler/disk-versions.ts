import { readdirSync, statSync } from "node:fs";
import { fileNamesOf, type Program } from "./api.js";
import { folderOf, foldersUp, resolveIn } from "./paths.js";

const IN_DOUBT = "in doubt";

function diskVersion(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
}

/** Notices when files that have been read change on disk. */
export class DiskVersions {
  readonly #versions = new Map<string, string | undefined>();

  get files(): string[] {
    return [...this.#versions.keys()];
  }

  get hasDoubts(): boolean {
    return [...this.#versions.values()].includes(IN_DOUBT);
  }

  has(path: string): boolean {
    return this.#versions.has(path);
  }

  /** The files count as changed. The function that it gives accepts them as they are at this moment. */
  doubt(paths: readonly string[]): () => void {
    const now = paths.map((path) => [path, diskVersion(path)] as const);
    for (const path of paths) this.#versions.set(path, IN_DOUBT);
    return () => now.forEach(([path, version]) => this.#versions.set(path, version));
  }

  track(path: string): void {
    if (!this.#versions.has(path)) this.#versions.set(path, diskVersion(path));
  }

  /** For a file that was read some time after `time`. If it has changed since then, it may have after it was read. */
  trackSince(path: string, time: number): void {
    if (this.#versions.has(path)) return;
    const stats = statSync(path, { throwIfNoEntry: false });
    this.#versions.set(path, stats && stats.ctimeMs >= time ? IN_DOUBT : diskVersion(path));
  }

  get changed(): string[] {
    return this.files.filter((path) => diskVersion(path) !== this.#versions.get(path));
  }

  /** Forgets the files that have changed, and gives them. */
  takeChanged(): string[] {
    const { changed } = this;
    for (const path of changed) this.#versions.delete(path);
    return changed;
  }
}

/** A program's files, and the package.json files that may decide what they are and what they import. */
export function inputsOf(program: Program): string[] {
  const files = fileNamesOf(program);
  const folders = new Set<string>();
  for (const file of files)
    for (let each = folderOf(file); !folders.has(each); each = folderOf(each)) folders.add(each);
  return [...files, ...[...folders].map((folder) => resolveIn(folder, "package.json"))];
}

/**
 * The package.json of each package that is installed as a link for `folder`, as pnpm installs all. A program has only the
 * files that such a link leads to, and those stay as they are when it is pointed at another version.
 */
export function linkedPackagesFor(folder: string): string[] {
  const linksIn = (parent: string): string[] => {
    try {
      return readdirSync(parent, { withFileTypes: true }).flatMap((entry) => {
        if (entry.name.startsWith("@")) return linksIn(`${parent}/${entry.name}`);
        return entry.isSymbolicLink() ? [`${parent}/${entry.name}/package.json`] : [];
      });
    } catch {
      return [];
    }
  };
  return foldersUp(folder).flatMap((each) => linksIn(resolveIn(each, "node_modules")));
}
