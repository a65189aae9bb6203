// An incremental build emits a file again when its version changes, and the version is a hash of its text alone.
// Adding a hash of the file's plan makes any change to its weaving count as a change to the file, whatever caused it.
import type ts from "typescript";
import { setVersion, versionOf } from "../../compiler/internals.js";
import { manifestStamp } from "../../libraries/writing/write-to-disk.js";
import { cached } from "../../model/collections.js";
import type { FilePlan } from "../../plan/file-plan.js";
import { weaverHash, hash } from "../disk/hash.js";
import { filePlanOf, type WeaveResult } from "../../weaver/weave.js";

const SEPARATOR = "+heddle:";
const stamps = new WeakMap<FilePlan, string>();

/** Changes whenever the file's woven output may. Empty for a file that is left alone. */
export function weaveStamp(weave: WeaveResult, fileName: string, failed: boolean): string {
  const filePlan = filePlanOf(weave, fileName);
  // A failed build emits nothing, so every file is due once it is fixed.
  if (failed) return "failed";
  return filePlan ? cached(stamps, filePlan, () => hash([weaverHash(), JSON.stringify(filePlan)])) : "";
}

/** A watching build reuses source files, so this replaces any earlier stamp. */
export function stampVersions(program: ts.Program, weave: WeaveResult): void {
  const { hasErrors } = weave.report;
  for (const file of program.getSourceFiles()) {
    const version = versionOf(file)?.split(SEPARATOR)[0];
    if (version === undefined || file.isDeclarationFile) continue;
    const manifest = manifestStamp(weave, file.fileName);
    const stamp = weaveStamp(weave, file.fileName, hasErrors) + (manifest ? hash([manifest]) : "");
    setVersion(file, stamp ? version + SEPARATOR + stamp : version);
  }
}
