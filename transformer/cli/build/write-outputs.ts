// Writes a build's files as tsc does: one that cannot be written is an error, and the others are still written.
import type ts from "typescript";
import { globalError } from "../../compiler/native/diagnostics.js";
import { writeManifest } from "../../libraries/writing/write-to-disk.js";
import type { WeaveResult } from "../../weaver/weave.js";
import { hasText, writeMakingFolders } from "../files.js";

/** "Could not write file", as tsc says it. */
const UNWRITABLE = 5033;

/** Gives the errors. A file that has its text already is left as it is. */
export function writeOutputs(weave: WeaveResult, outputs: ReadonlyMap<string, string>): ts.Diagnostic[] {
  const errors: ts.Diagnostic[] = [];
  const write = (file: string, text: string): void => {
    try {
      if (!hasText(file, text)) writeMakingFolders(file, text);
    } catch (error) {
      errors.push(globalError(UNWRITABLE, `Could not write file '${file}': ${(error as Error).message}.`));
    }
  };
  for (const [file, text] of outputs) write(file, text);
  if (outputs.size) writeManifest(weave, write);
  return errors;
}
