// The one watch loop. An event only says that it is time to look: the facts say whether anything has changed.
import type fs from "node:fs";
import { basename } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { statOf } from "../../compiler/config-chain.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { foldersUp, resolveIn, slashed } from "../../compiler/paths.js";
import { type Message, message } from "../../diagnostics/problems.js";
import { Places } from "./places.js";

/** In milliseconds. One save is often several events, and a file may be empty between them. */
const [ONE_SAVE, MANY_CHANGES] = [4, 40];

export interface Watchable {
  facts(): readonly Fact[];
  /** Catches up with the disk. It is often called when nothing has changed. */
  update(): void;
  /** The system will not watch. */
  onError(problem: Message): void;
  /** The watch does not keep the process alive. */
  readonly isBackground?: boolean;
}

export class Watch {
  readonly #watchers = new Map<string, FSWatcher>();
  #places = new Places([]);
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;
  readonly #noticed = new Set<string>();
  /** Folders that may have been removed or replaced. The watches in them then hear nothing more. */
  readonly #replaced = new Set<string>();

  constructor(private readonly subject: Watchable) {
    this.follow();
  }

  /** Call it when the subject has read more, other than in `update`. */
  follow(): void {
    if (this.#isClosed) return;
    const { folders } = (this.#places = new Places(this.subject.facts()));
    for (const [folder, watcher] of this.#watchers) {
      if (folders.has(folder) && !foldersUp(folder).some((each) => this.#replaced.has(each))) continue;
      void watcher.close();
      this.#watchers.delete(folder);
    }
    this.#replaced.clear();
    for (const folder of folders) if (!this.#watchers.has(folder)) this.#watchers.set(folder, this.#open(folder));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await Promise.all([...this.#watchers.values()].map((each) => each.close()));
  }

  /** One for each folder, so that each can be started again by itself. */
  #open(folder: string): FSWatcher {
    // Files are watched one by one only for the sake of polling. For an installed package's, the folder's events will do.
    const ignored = (given: string, stats?: fs.Stats): boolean => {
      const path = slashed(given);
      return (
        path !== folder &&
        (!this.#places.concerns(path) || path.includes("/node_modules/") || (!!stats && !stats.isFile()))
      );
    };
    const watcher = watch(folder, {
      depth: 0,
      persistent: !this.subject.isBackground,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ignored,
    });
    return (
      watcher
        .on("all", (_event, path) => this.#notice(slashed(path), false))
        // It drops an event that soon follows another for the same file, but not from these.
        .on("raw", (event, name, details) => this.#noticeRaw(event, name, details as { watchedPath?: string }))
        .on("error", (error) => this.#noticeError(error as NodeJS.ErrnoException))
        // What changed until now has made no event.
        .on("ready", () => this.#lookAfter(MANY_CHANGES))
    );
  }

  #noticeRaw(event: string, name: string | null, { watchedPath }: { watchedPath?: string }): void {
    if (watchedPath === undefined) return;
    const watched = slashed(watchedPath);
    if (!name || name === basename(watched)) this.#notice(watched, event === "rename");
    if (name && this.#places.folders.has(watched)) this.#notice(resolveIn(watched, name), event === "rename");
  }

  #notice(path: string, mayBeReplaced: boolean): void {
    if (!this.#places.concerns(path)) return;
    if (mayBeReplaced) this.#replaced.add(path);
    this.#noticed.add(path);
    const isOneSave = this.#noticed.size === 1 && this.#places.files.has(path) && !!statOf(path)?.size;
    this.#lookAfter(isOneSave ? ONE_SAVE : MANY_CHANGES);
  }

  #noticeError(error: NodeJS.ErrnoException): void {
    // The others come of what has gone, or leads round in a circle.
    if (error.code === "ENOSPC" || error.code === "EMFILE") this.subject.onError(message("cannotWatch", error.message));
  }

  #lookAfter(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#noticed.clear();
      this.subject.update();
      this.follow();
    }, delay);
  }
}
