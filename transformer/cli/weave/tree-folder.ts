// Brings a folder up to date with a woven tree. A record in it says what Heddle wrote, and nothing else is ever
// replaced or removed.
import fs from "node:fs";
import { posix } from "node:path";
import { parseJson, readText } from "../../compiler/config-chain.js";
import { folderOf, isSamePath, resolveIn } from "../../compiler/paths.js";
import { hash } from "../../session/disk/hash.js";
import { fail, Failure } from "../failure.js";
import { shown } from "../files.js";

const RECORD = ".heddle-weave.json";
/** Each file is written here and then renamed, so that no watcher reads half of one. */
const PENDING = ".heddle-weave.tmp";
/** A file manager leaves these in any folder that it shows. */
const LITTER = [".DS_Store", "Thumbs.db", "desktop.ini"];

/** `files` are by path from `folder`. One that has its content already is left alone, so that no watcher wakes. */
export function writeTree(folder: string, files: ReadonlyMap<string, Buffer>): void {
  try {
    const present = ownFilesIn(folder);
    const wanted = new Map([...files].map(([name, bytes]) => [name, hash([bytes])]));
    const outdated = [...present.keys()].filter((name) => !wanted.has(name));
    const changed = [...files].filter(([name]) => present.get(name) !== wanted.get(name));
    if (!outdated.length && !changed.length) return;
    // If this process is killed, each file will be in one state or the other.
    writeRecord(folder, present, wanted);
    for (const name of outdated) remove(folder, name);
    // A tool that sees a file change reads its map at once.
    const isMap = ([name]: [string, Buffer]): number => Number(name.endsWith(".map"));
    for (const [name, bytes] of changed.sort((left, right) => isMap(right) - isMap(left))) write(folder, name, bytes);
    writeRecord(folder, wanted);
  } catch (error) {
    if (error instanceof Failure) throw error;
    fail("cannotWrite", shown(folder), (error as Error).message);
  }
}

/** The hash of each. Fails if the folder holds anything else. */
function ownFilesIn(folder: string): Map<string, string> {
  const record = parseJson(readText(resolveIn(folder, RECORD)));
  const found = new Map<string, string>();
  const visit = (parent: string): void => {
    for (const entry of fs.readdirSync(resolveIn(folder, parent), { withFileTypes: true })) {
      const name = posix.join(parent, entry.name);
      const path = resolveIn(folder, name);
      const hashes = record[name];
      if (entry.isDirectory()) visit(name);
      else if (entry.isFile() && (name === RECORD || name === PENDING || LITTER.includes(entry.name))) continue;
      else if (!entry.isFile() || !Array.isArray(hashes)) fail("treeHasForeignFile", shown(folder), name);
      else {
        found.set(name, hash([fs.readFileSync(path)]));
        if (!hashes.includes(found.get(name))) fail("treeFileEdited", shown(path));
      }
    }
  };
  if (fs.existsSync(folder)) visit(".");
  return found;
}

function writeRecord(folder: string, ...states: readonly ReadonlyMap<string, string>[]): void {
  const names = states.flatMap((state) => [...state.keys()]).sort();
  const record = Object.fromEntries(names.map((name) => [name, states.flatMap((state) => state.get(name) ?? [])]));
  write(folder, RECORD, Buffer.from(`${JSON.stringify(record)}\n`));
}

function write(folder: string, name: string, bytes: Buffer): void {
  const [pending, path] = [resolveIn(folder, PENDING), resolveIn(folder, name)];
  fs.mkdirSync(folderOf(path), { recursive: true });
  fs.writeFileSync(pending, bytes);
  fs.renameSync(pending, path);
}

/** With the folders that it leaves empty. */
function remove(folder: string, name: string): void {
  const path = resolveIn(folder, name);
  fs.rmSync(path);
  for (let each = folderOf(path); !isSamePath(each, folder) && !fs.readdirSync(each).length; each = folderOf(each))
    fs.rmdirSync(each);
}
