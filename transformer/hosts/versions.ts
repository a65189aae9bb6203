// An incremental build emits a file again when its version changes, and the version is a hash of its text alone.
// Adding a hash of the file's plan makes any change to its weaving count as a change to the file, whatever caused it.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setVersion, versionOf } from "../compiler/internals.js";
import { once } from "../model/collections.js";
import { manifestStamp } from "./manifest/emit.js";
import type { Weaver } from "./weaver.js";

const SEPARATOR = "+heddle:";

const hash = (parts: readonly (string | Buffer)[]): string =>
  parts
    .reduce((digest, part) => digest.update(part), createHash("sha256"))
    .digest("base64url")
    .slice(0, 22);

/** A new Heddle may write other code from the same plan. Installs from git share a version number, so this is a hash. */
const emitterHash = once(() => {
  const folder = join(__dirname, "../emit");
  return hash(
    readdirSync(folder)
      .sort()
      .map((name) => readFileSync(join(folder, name))),
  );
});

/** Changes whenever the file's woven output may. Empty for a file that is left alone. */
export function weaveStamp({ plan }: Weaver, fileName: string, failed: boolean): string {
  const filePlan = plan?.files.get(fileName);
  // A failed build emits nothing, so every file is due once it is fixed.
  return failed ? "failed" : filePlan ? hash([emitterHash(), JSON.stringify(filePlan)]) : "";
}

/** A watching build reuses source files, so this replaces any earlier stamp. */
export function stampVersions(weaver: Weaver): void {
  const { program, hasErrors } = weaver;
  for (const file of program.getSourceFiles()) {
    const version = versionOf(file)?.split(SEPARATOR)[0];
    if (version === undefined || file.isDeclarationFile) continue;
    const manifest = manifestStamp(weaver, file.fileName);
    const stamp = weaveStamp(weaver, file.fileName, hasErrors) + (manifest ? hash([manifest]) : "");
    setVersion(file, stamp ? version + SEPARATOR + stamp : version);
  }
}
