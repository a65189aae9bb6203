// The one test of whether the disk has changed: do a read again, and compare what it finds.
import fs from "node:fs";
import { fileNamesOf, type Program } from "../../compiler/api.js";
import { type Fact, type ReadKind, unsavedText } from "../../compiler/disk-reads.js";
import { folderOf, resolveIn } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import { hash } from "./hash.js";

/** No other file in a folder can join a program. */
const MAY_JOIN = /\.([cm]?[jt]sx?|json)$/i;
/** In milliseconds. Two writes that are closer than this may leave a file with the same times. */
const COARSEST_CLOCK = 3000;

/** For this process only. The next one goes by content alone, whatever a file's size and times are. */
const hashes = new Map<string, { readonly version: string; readonly hash: string }>();

function contentOf(path: string): string {
  const unsaved = unsavedText(path);
  if (unsaved !== undefined) return hash([unsaved]);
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
    return type === "folder" || MAY_JOIN.test(entry.name) ? `${type} ${entry.name}` : [];
  });
  return `/${entries.sort().join("/")}/`;
}

/** What a folder has gained since a fact about its entries, apart from what wildcards pass over. */
export function newEntries([kind, folder, before]: Fact): [type: string, path: string][] {
  return [...outcomeOf(kind, folder).matchAll(/\/(file|folder) (?!\.|node_modules\/)([^/]+)/g)].flatMap(
    ([entry, type = "", name]) => (before.includes(`${entry}/`) ? [] : [[type, `${folder}/${name}`]]),
  );
}

export function outcomeOf(kind: ReadKind, path: string): string {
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

export const readKey = (kind: ReadKind, path: string): string => `${kind} ${path}`;

/** Tests facts against the disk, and makes each read only once. */
export function factChecker(): (fact: Fact) => boolean {
  const outcomes = new Map<string, string>();
  return ([kind, path, outcome]) => cached(outcomes, readKey(kind, path), () => outcomeOf(kind, path)) === outcome;
}

/** For a program whose reads were not noted: its files, and the package.json files that may decide what they mean. */
export function inputsOf(program: Program): string[] {
  const files = fileNamesOf(program);
  const folders = new Set<string>();
  for (const file of files)
    for (let each = folderOf(file); !folders.has(each); each = folderOf(each)) folders.add(each);
  return [...files, ...[...folders].map((folder) => resolveIn(folder, "package.json"))];
}
