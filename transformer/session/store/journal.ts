// A journal is a file that one process appends to, so none needs a lock. Each line starts with a checksum of itself and
// of all before it. So whatever befalls the file, what is read from it is a beginning of what was written.
import { hash } from "../disk/hash.js";

/** Turns records into lines, and back. One instance serves one file, from its start. */
export class JournalLines<Record> {
  #checksum: string;

  /** A journal that was written under another `key` reads as empty. */
  constructor(key: string) {
    this.#checksum = key;
  }

  encode(record: Record): string {
    const json = JSON.stringify(record);
    this.#checksum = hash([this.#checksum, json]);
    return `${this.#checksum} ${json}\n`;
  }

  /** As far as the first line that is damaged or unfinished. */
  decode(bytes: Buffer): Record[] {
    const records: Record[] = [];
    for (let start = 0, end; (end = bytes.indexOf("\n", start)) >= 0; start = end + 1) {
      const line = bytes.subarray(start, end);
      const space = line.indexOf(" ");
      const json = line.subarray(space + 1);
      this.#checksum = hash([this.#checksum, json]);
      if (line.toString("latin1", 0, space) !== this.#checksum) break;
      records.push(JSON.parse(json.toString()) as Record);
    }
    return records;
  }
}
