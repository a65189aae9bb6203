// The one watch loop. An event only says that it is time to look: the facts say whether anything has changed.
import fs from "node:fs";
import { basename } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import type { Fact } from "../../compiler/disk-reads.js";
import { resolveIn, slashed } from "../../compiler/paths.js";
import { Places } from "./places.js";

/** In milliseconds. One save is often several events, and a file may be empty between them. */
const [ONE_SAVE, MANY_CHANGES] = [4, 40];

export interface Watchable {
  facts(): readonly Fact[];
  /** Catches up with the disk. It is often called when nothing has changed. */
  update(): void;
  /** The system will not watch. */
  onError(error: Error): void;
}

export class Watch {
  #watcher: FSWatcher | undefined;
  #places = new Places([]);
  #timer: NodeJS.Timeout | undefined;
  readonly #noticed = new Set<string>();
  /** A watched folder has been removed or replaced, so its watch hears nothing more. */
  #isDeaf = false;

  constructor(private readonly subject: Watchable) {
    this.follow();
  }

  /** Call it when the subject has read more, other than in `update`. */
  follow(): void {
    const before = this.#places;
    this.#places = new Places(this.subject.facts());
    if (this.#watcher && !this.#isDeaf && before.covers(this.#places)) return;
    this.#isDeaf = false;
    // chokidar's watchers share their handles, so the old one goes first.
    void this.#watcher?.close();
    const { folders, files } = this.#places;
    const ignored = (path: string, stats?: fs.Stats): boolean => !!stats && !folders.has(slashed(path)) && !files.has(slashed(path));
    this.#watcher = watch([...folders], { depth: 0, ignoreInitial: true, ignorePermissionErrors: true, atomic: false, ignored })
      .on("all", (event, path) => this.#notice(slashed(path), event.endsWith("Dir")))
      // It drops an event that soon follows another for the same file, but not from these.
      .on("raw", (event, name, details) => this.#noticeRaw(event, name, details as { watchedPath?: string }))
      .on("error", (error) => this.#noticeError(error as NodeJS.ErrnoException))
      // What changed until now has made no event.
      .on("ready", () => this.#lookAfter(0));
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#watcher?.close();
  }

  #noticeRaw(event: string, name: string | null, { watchedPath }: { watchedPath?: string }): void {
    if (watchedPath === undefined) return;
    const watched = slashed(watchedPath);
    if (!name || name === basename(watched)) this.#notice(watched, event === "rename");
    if (name && this.#places.folders.has(watched)) this.#notice(resolveIn(watched, name), event === "rename");
  }

  #notice(path: string, mayBeReplaced: boolean): void {
    if (!this.#places.concerns(path)) return;
    this.#isDeaf ||= mayBeReplaced && this.#places.folders.has(path);
    this.#noticed.add(path);
    const isOneSave = this.#noticed.size === 1 && this.#places.files.has(path) && !isEmptyOrGone(path);
    this.#lookAfter(isOneSave ? ONE_SAVE : MANY_CHANGES);
  }

  #noticeError(error: NodeJS.ErrnoException): void {
    // The others come of what has gone, or leads round in a circle.
    if (error.code === "ENOSPC" || error.code === "EMFILE") this.subject.onError(error);
  }

  #lookAfter(delay: number): void {
    if (!delay && this.#noticed.size) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#noticed.clear();
      this.subject.update();
      this.follow();
    }, delay);
  }
}

function isEmptyOrGone(path: string): boolean {
  try {
    return !fs.statSync(path).size;
  } catch {
    return true;
  }
}
