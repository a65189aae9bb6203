import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { once } from "../../model/collections.js";

/** The record of a woven tree stores these. */
export const hash = (parts: readonly (string | Buffer)[]): string =>
  parts
    .reduce((digest, part) => digest.update(part), createHash("sha256"))
    .digest("base64url")
    .slice(0, 22);

/** Installs from git share a version number, so Heddle knows its own version by a hash of its code, made as it is built. */
export const weaverHash = once(() => readFileSync(join(__dirname, "../../hash.txt"), "utf8"));
