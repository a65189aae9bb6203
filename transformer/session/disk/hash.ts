// Installs from git share a version number, so Heddle knows its own version by a hash of its code.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { once } from "../../model/collections.js";

export const hash = (parts: readonly (string | Buffer)[]): string =>
  parts
    .reduce((digest, part) => digest.update(part), createHash("sha256"))
    .digest("base64url")
    .slice(0, 22);

function scriptsUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? scriptsUnder(path) : path.endsWith(".js") ? path : [];
  });
}

function hashOfCode(folder: string): string {
  const paths = scriptsUnder(folder).sort();
  return hash(paths.map((path) => readFileSync(path)));
}

/** A new Heddle may write other code from the same plan. */
export const emitterHash = once(() => hashOfCode(join(__dirname, "../../emit")));

/** For what is remembered with no plan to compare. */
export const weaverHash = once(() => hashOfCode(join(__dirname, "../..")));
