import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A temporary folder of this user's, which a restarted process finds again. Undefined if there can be none. */
export function privateFolder(name: string): string | undefined {
  const folder = join(tmpdir(), name);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch {
    return undefined;
  }
  // Anyone can make a folder of that name first.
  return !process.getuid || fs.lstatSync(folder).uid === process.getuid() ? fs.realpathSync(folder) : undefined;
}
