// The cache on disk must know all that an answer rests on, the files that were looked for in vain included. So
// whatever reads the disk for a plan says so here first. Planning is synchronous, so there is one listener at a time.
import { existsSync, realpathSync } from "node:fs";

/** A file's bytes; whether a path is a file or a folder; a folder's scripts and folders; where a link leads. */
export type ReadKind = "content" | "type" | "entries" | "target";

export interface ReadListener {
  note(kind: ReadKind, path: string): void;
  /** Something is being read that will not be noted. */
  giveUp(): void;
}

/** On `process`, since a test that empties `require.cache` can make this module load twice. */
const shared = ((process as unknown as Record<symbol, { listener?: ReadListener | undefined }>)[
  Symbol.for("heddle.reads")
] ??= {});

export const currentListener = (): ReadListener | undefined => shared.listener;

export function listening<T>(listener: ReadListener | undefined, work: () => T): T {
  const outer = shared.listener;
  shared.listener = listener;
  try {
    return work();
  } finally {
    shared.listener = outer;
  }
}

/** Call it before the read. */
export function noteRead(kind: ReadKind, path: string): void {
  shared.listener?.note(kind, path);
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

export const exists = noting("type", (path) => existsSync(path));
export const realPath = noting("target", (path) => realpathSync(path));
