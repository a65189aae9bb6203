import fs from "node:fs";
import path from "node:path";
import { findUp, isFile } from "../compiler/config-chain.js";
import { relative } from "../compiler/paths.js";
import { normalize } from "../weaver/host-paths.js";
import { fail } from "./failure.js";

export function relativePath(folder: string, file: string): string {
  return relative(normalize(folder), normalize(file)) || ".";
}

/** As messages name a file: from the current folder. */
export function shown(file: string): string {
  return relativePath(process.cwd(), file);
}

/** The tsconfig that `tsc -p given` would use. */
export function findConfig(given: string | undefined): string {
  const candidates = given === undefined ? [findUp(process.cwd(), "tsconfig.json")] : [given, `${given}/tsconfig.json`];
  const found = candidates.find((file) => file !== undefined && isFile(file));
  return found === undefined ? fail("noConfig", given ?? process.cwd()) : normalize(found);
}

export function writeMakingFolders(file: string, contents: string | Buffer): void {
  try {
    fs.writeFileSync(file, contents);
  } catch {
    // Most files of a build find their folder there.
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents);
  }
}

/** Ends the command if it cannot. */
export function writeFile(file: string, contents: string | Buffer): void {
  try {
    writeMakingFolders(file, contents);
  } catch (error) {
    fail("cannotWrite", shown(file), (error as Error).message);
  }
}

/** Such a file is best left as it is, so that nothing that watches it wakes. */
export function hasText(file: string, text: string): boolean {
  return isFile(file) && fs.readFileSync(file).equals(Buffer.from(text));
}
