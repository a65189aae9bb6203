// A session must know all that a plan rests on, the files that were looked for in vain included. So whatever reads the
// disk for a plan says so here first. Planning is synchronous, so there is one listener at a time.
import { existsSync, realpathSync } from "node:fs";
import { pathKey } from "./paths.js";

/** A file's bytes; whether a path is a file or a folder; a folder's scripts and folders; where a link leads. */
export type ReadKind = "content" | "type" | "entries" | "target";

/** What one read found. The outcome is empty if the read fails. */
export type Fact = readonly [kind: ReadKind, path: string, outcome: string];

export interface ReadListener {
  /** `outcome` is given if another listener has just found it. */
  note(kind: ReadKind, path: string, outcome?: string): Fact;
}

interface Disk {
  listener?: ReadListener | undefined;
  /** By `pathKey`. */
  readonly unsaved: Map<string, string>;
}

/** On `process`, since a test that empties `require.cache` can make this module load twice. */
const disk = ((process as unknown as Record<symbol, Disk>)[Symbol.for("heddle.disk")] ??= { unsaved: new Map() });

export const currentListener = (): ReadListener | undefined => disk.listener;

export function listening<T>(listener: ReadListener | undefined, work: () => T): T {
  const outer = disk.listener;
  disk.listener = listener;
  try {
    return work();
  } finally {
    disk.listener = outer;
  }
}

/** Call it before the read. */
export function noteRead(kind: ReadKind, path: string): void {
  disk.listener?.note(kind, path);
}

/** `read`, which first notes its path. */
export function noting<Rest extends unknown[], Result>(
  kind: ReadKind,
  read: (path: string, ...rest: Rest) => Result,
): (path: string, ...rest: Rest) => Result {
  return (path, ...rest) => {
    noteRead(kind, path);
    return read(path, ...rest);
  };
}

/** From now on, this process's sessions read `text` in place of the file. With none, they read the file again. */
export function setUnsavedText(path: string, text: string | undefined): void {
  if (text === undefined) disk.unsaved.delete(pathKey(path));
  // TypeScript 7 is sent UTF-8, which cannot hold half a character.
  else disk.unsaved.set(pathKey(path), text.toWellFormed());
}

export function unsavedText(path: string): string | undefined {
  return disk.unsaved.size ? disk.unsaved.get(pathKey(path)) : undefined;
}

export const exists = noting("type", (path) => existsSync(path));
export const realPath = noting("target", (path) => realpathSync(path));
