// The files in node_modules/.cache/heddle. A cache only saves time, so nothing that goes wrong here is an error.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { deserialize, serialize } from "node:v8";
import { folderOf, foldersUp, resolveIn } from "../../compiler/paths.js";
import { orUndefined } from "../../model/collections.js";
import { hash } from "../disk/hash.js";
import { normalize } from "../../weaver/host-paths.js";
import { JournalLines } from "./journal.js";

const DAY = 24 * 60 * 60 * 1000;
/** A file that nothing has used for this long is removed. */
const LIFETIME = 7 * DAY;
/** Beyond this many for one key, they become one. A test runner may start a process for each test. */
const MOST_JOURNALS = 8;

const remove = (path: string): void => orUndefined(() => fs.rmSync(path, { force: true }));
const ageOf = (path: string): number => orUndefined(() => Date.now() - fs.statSync(path).mtimeMs) ?? 0;

const pathsIn = (folder: string): string[] =>
  (orUndefined(() => fs.readdirSync(folder)) ?? []).sort().map((name) => `${folder}/${name}`);

function markUsed(path: string): void {
  if (ageOf(path) > DAY) orUndefined(() => fs.utimesSync(path, new Date(), new Date()));
}

function prepare(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  for (const path of pathsIn(folder).filter((each) => ageOf(each) > LIFETIME)) remove(path);
}

/** No reader sees half of it. */
function writeWhole(path: string, content: string | Buffer): void {
  const pending = `${folderOf(path)}/${randomUUID()}`;
  fs.writeFileSync(pending, content);
  fs.renameSync(pending, path);
}

/** In the nearest node_modules. Undefined if there is none. */
export function cacheFolderFor(project: string): string | undefined {
  const modules = foldersUp(normalize(project))
    .map((each) => resolveIn(each, "node_modules"))
    .find((each) => fs.existsSync(each));
  return modules && `${modules}/.cache/heddle`;
}

/** The journals of one key. */
export class Journals<Record> {
  /** This process's own. */
  #own: { readonly path: string; readonly lines: JournalLines<Record> } | undefined;

  constructor(
    private readonly folder: string,
    private readonly key: string,
  ) {}

  /** The records of all those that are current, as `merge` joins them. The others are removed. */
  read(isCurrent: (records: readonly Record[]) => boolean, merge: (records: readonly Record[]) => Record): Record {
    const current = new Map<string, Record[]>();
    for (const path of pathsIn(this.folder).filter((each) => each.startsWith(`${this.folder}/${this.key}.`))) {
      const records = orUndefined(() => new JournalLines<Record>(this.key).decode(fs.readFileSync(path))) ?? [];
      if (records.length && isCurrent(records)) current.set(path, records);
      // With no whole line, it may be one that has just been started.
      else if (records.length) remove(path);
    }
    const merged = merge([...current.values()].flat());
    const paths = [...current.keys()];
    if (paths.length > MOST_JOURNALS) orUndefined(() => this.#replace(paths, merged));
    for (const path of paths) markUsed(path);
    return merged;
  }

  /** Says whether it could. */
  append(record: Record): boolean {
    return !!orUndefined(() => {
      const { path, lines } = (this.#own ??= this.#start());
      fs.appendFileSync(path, lines.encode(record));
      return true;
    });
  }

  #start(): { path: string; lines: JournalLines<Record> } {
    prepare(this.folder);
    return { path: `${this.folder}/${this.key}.${randomUUID()}`, lines: new JournalLines(this.key) };
  }

  #replace(paths: readonly string[], merged: Record): void {
    // Workers that start together choose the same name, and so leave one file.
    writeWhole(`${this.folder}/${this.key}.${hash(paths)}`, new JournalLines<Record>(this.key).encode(merged));
    for (const path of paths) remove(path);
  }
}

/** The one value of a key. Journals that belong to it have keys that begin with its own. */
export class SavedValue<Value> {
  readonly #path: string;

  constructor(
    private readonly folder: string,
    private readonly key: string,
  ) {
    this.#path = `${folder}/${key}`;
  }

  read(): Value | undefined {
    return orUndefined(() => {
      const bytes = fs.readFileSync(this.#path);
      const space = bytes.indexOf(" ");
      const content = bytes.subarray(space + 1);
      if (bytes.toString("latin1", 0, space) !== hash([this.key, content])) return undefined;
      markUsed(this.#path);
      return deserialize(content) as Value;
    });
  }

  /** It removes the last value's journals, and says whether it could write. */
  write(value: Value): boolean {
    return !!orUndefined(() => {
      const content = serialize(value);
      prepare(this.folder);
      for (const path of pathsIn(this.folder).filter((each) => each.startsWith(this.#path))) remove(path);
      writeWhole(this.#path, Buffer.concat([Buffer.from(`${hash([this.key, content])} `), content]));
      return true;
    });
  }
}
