// Saves the edits, and says what they were.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { formatMessage, message } from "../../diagnostics/problems.js";
import { unique } from "../../model/collections.js";
import { shown } from "../files.js";
import { inert, paint, printLines } from "../terminal.js";
import type { Edits } from "./files/edits.js";
import type { TextFile } from "./files/text-file.js";

function diffOf({ path, isNew, original, text }: TextFile): string[] {
  const options = { context: 2, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(
    isNew ? "/dev/null" : shown(path),
    shown(path),
    original,
    text,
    undefined,
    undefined,
    options,
  );
  return patch.trimEnd().split(/\r?\n/);
}

export function printDryRun(edits: Edits): void {
  printLines(edits.changed.flatMap((file) => [...diffOf(file).map(inert), ""]));
}

export function save(edits: Edits): void {
  for (const file of edits.changed) {
    try {
      file.save();
    } catch (error) {
      edits.leave(file.path, `it cannot be written (${(error as Error).message})`, diffOf(file));
      edits.steps.splice(0, Infinity, ...edits.steps.filter((step) => step.edit || step.file !== file.path));
    }
  }
}

/** Says whether nothing is left to the user. `present` is what to say if there was nothing to do. */
export function printSteps({ steps, notes }: Edits, present: readonly string[], isDryRun: boolean): boolean {
  const made = steps.filter(({ edit }) => !edit);
  const changes = unique(made.map(({ file }) => file)).flatMap((file) => [
    paint("bold", shown(file)),
    ...made.filter((step) => step.file === file).map(({ text }) => `  ${inert(text)}`),
  ]);
  printLines(made.length ? changes : [...present, "Nothing was changed."]);
  if (isDryRun && made.length) printLines(["", "This was a dry run, so nothing was written."]);
  if (notes.size) printLines(["", ...notes]);
  const left = steps.flatMap(({ file, text, edit }) =>
    edit ? formatMessage(message("cannotEdit", shown(file), text, edit)) : [],
  );
  for (const each of unique(left)) console.error(`\n${each}`);
  return !left.length;
}
