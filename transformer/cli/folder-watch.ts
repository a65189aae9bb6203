import { type FSWatcher, lstatSync, readdirSync, realpathSync, watch } from "node:fs";
import { isFile } from "../compiler/config-chain.js";
import { folderOf, resolveIn, slashed } from "../compiler/paths.js";
import { fail } from "./failure.js";
import { shown } from "./files.js";

/** In milliseconds. One save is often several events. */
export const QUIET_TIME = 40;
/** A source, a configuration, or what may have been a folder. */
export const MAY_MATTER = /\.([cm]?[jt]sx?|json)$|\/[^.]*$/;

/** Watches a set of folders that changes. An editor may save a file by replacing it, which only its folder sees. */
export class FolderWatch {
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(private readonly onChange: (path: string) => void) {}

  has(folder: string): boolean {
    return this.#watchers.has(folder);
  }

  /** In place of those watched so far. Gives those that are new, in which a change until now has made no event. */
  follow(folders: ReadonlySet<string>): string[] {
    const unwatched = [...folders].filter((folder) => !this.has(folder));
    // A folder may have been replaced by another of its name, so each is watched afresh before its old watch ends.
    const old = [...this.#watchers.values()];
    this.#watchers.clear();
    for (const folder of folders) {
      try {
        const watcher = watch(folder, (_event, name) => this.onChange(resolveIn(folder, name ?? ".")));
        this.#watchers.set(
          folder,
          watcher.on("error", () => this.onChange(folder)),
        );
      } catch (error) {
        const { code = "", message } = error as NodeJS.ErrnoException;
        if (!["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(code)) fail("cannotWatch", shown(folder), message);
      }
    }
    for (const watcher of old) watcher.close();
    return unwatched.filter((folder) => this.has(folder));
  }
}

/** `folder` and all below it, but those that tsconfig's wildcards never enter. */
export function foldersUnder(folder: string): string[] {
  try {
    const inner = readdirSync(folder, { withFileTypes: true }).filter(
      (entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name),
    );
    return [folder, ...inner.flatMap(({ name }) => foldersUnder(`${folder}/${name}`))];
  } catch {
    // It is not there yet, or no longer.
    return [];
  }
}

/** The folders in which a change to one of `files` shows, or the install of a package that one of them imports. */
export function foldersAround(files: readonly string[]): string[] {
  // An edit to a linked file shows only in the folder of its target.
  const links = files.filter((file) => lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink());
  const targets = links.filter(isFile).map((link) => slashed(realpathSync(link)));
  const known = [...new Set([...files, ...targets].map(folderOf))];
  const installs = known
    .filter((folder) => !folder.includes("/node_modules"))
    .map((folder) => resolveIn(folder, "node_modules"));
  return [...known, ...installs, ...installs.flatMap(scopesIn)];
}

/** A package of a scope is installed, or linked anew, one folder further down. */
function scopesIn(install: string): string[] {
  try {
    return readdirSync(install).flatMap((name) => (name.startsWith("@") ? [`${install}/${name}`] : []));
  } catch {
    return [];
  }
}
