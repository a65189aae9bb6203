// A fact is what one read of the disk found. A saved answer is good while all the facts behind it hold.
import fs from "node:fs";
import type { ReadKind, ReadListener } from "../compiler/disk-reads.js";
import { hash } from "./code-hash.js";
import { normalize } from "./host-paths.js";

/** The outcome is empty if the read fails. */
export type Fact = readonly [kind: ReadKind, path: string, outcome: string];

/** No other file in a folder can join a program. */
const MAY_JOIN = /\.([cm]?[jt]sx?|json)$/i;
/** In milliseconds. Two writes that are closer than this may leave a file with the same times. */
const COARSEST_CLOCK = 3000;

const keyOf = (kind: ReadKind, path: string): string => `${kind} ${path}`;

/** For this process only. The next one goes by content alone, whatever a file's size and times are. */
const hashes = new Map<string, { readonly version: string; readonly hash: string }>();

function contentOf(path: string): string {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return "";
  const version = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  const known = hashes.get(path);
  if (known?.version === version) return known.hash;
  const isSettled = Date.now() - stats.ctimeMs > COARSEST_CLOCK;
  const content = hash([fs.readFileSync(path)]);
  if (isSettled) hashes.set(path, { version, hash: content });
  return content;
}

function typeOf(stats: fs.Stats | fs.Dirent | undefined): string {
  return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "";
}

function entriesOf(folder: string): string {
  const entries = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const type = entry.isSymbolicLink() ? outcomeOf("type", `${folder}/${entry.name}`) : typeOf(entry);
    return type === "folder" || MAY_JOIN.test(entry.name) ? `${type} ${entry.name}/` : [];
  });
  return hash(entries.sort());
}

function outcomeOf(kind: ReadKind, path: string): string {
  try {
    switch (kind) {
      case "content":
        return contentOf(path);
      case "type":
        return typeOf(fs.statSync(path, { throwIfNoEntry: false }));
      case "entries":
        return entriesOf(path);
      case "target":
        return fs.realpathSync.native(path);
    }
  } catch {
    return "";
  }
}

/** Tests facts against the disk, and makes each read only once. */
export function factChecker(): (fact: Fact) => boolean {
  const outcomes = new Map<string, string>();
  return ([kind, path, outcome]) => {
    const key = keyOf(kind, path);
    if (!outcomes.has(key)) outcomes.set(key, outcomeOf(kind, path));
    return outcomes.get(key) === outcome;
  };
}

/** Collects the facts as a compiler reads the disk, until one of them changes. */
export class FactLog implements ReadListener {
  /** If not, answers may rest on two states of the disk. */
  isSound = true;
  readonly #known = new Map<string, Fact>();

  readonly #fresh: Fact[] = [];
  /** Since the last `confirm`. */
  readonly #read = new Set<Fact>();

  note(kind: ReadKind, given: string): void {
    if (!this.isSound) return;
    const path = normalize(given);
    let fact = this.#known.get(keyOf(kind, path));
    if (!fact) {
      fact = [kind, path, outcomeOf(kind, path)];
      this.#known.set(keyOf(kind, path), fact);
      this.#fresh.push(fact);
    }
    this.#read.add(fact);
  }

  giveUp(): void {
    this.isSound = false;
  }

  /** What held before the compiler's read, and still holds after it, is what the compiler saw. */
  confirm(): void {
    this.isSound &&= [...this.#read].every(([kind, path, outcome]) => outcomeOf(kind, path) === outcome);
    this.#read.clear();
  }

  get all(): Fact[] {
    return [...this.#known.values()];
  }

  /** Those that are new since the last call. */
  take(): Fact[] {
    return this.#fresh.splice(0);
  }
}
