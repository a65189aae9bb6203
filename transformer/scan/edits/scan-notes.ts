// A scan's `Reliance` as plain data, which outlasts its program and can be saved.
import type ts from "typescript";
import type { FunctionChoice } from "../../model/options.js";
import type { WithFunctions } from "../program/named-functions.js";
import type { Reliance } from "../program/reliance.js";

export interface FileNotes {
  readonly found: ts.TextRange[];
  readonly read: ts.TextRange[];
  /** Where each starts. */
  readonly placed: number[];
}

export interface ScanNotes extends Omit<Reliance, keyof FileNotes> {
  /** For each of the project's own sources, by name. */
  readonly files: ReadonlyMap<string, FileNotes>;
  readonly functionChoice: FunctionChoice;
}

export function notesOf({ project, reliance, functions }: WithFunctions): ScanNotes {
  const { found, read, placed, ...sought } = reliance;
  const files = new Map<string, FileNotes>();
  for (const { fileName } of project.sources) files.set(fileName, { found: [], read: [], placed: [] });
  const notesFor = (node: ts.Node): FileNotes | undefined => files.get(node.getSourceFile().fileName);
  for (const node of found) notesFor(node)?.found.push({ pos: node.pos, end: node.end });
  for (const node of read) notesFor(node)?.read.push({ pos: node.pos, end: node.end });
  for (const node of placed) notesFor(node)?.placed.push(node.getStart());
  return { ...sought, files, functionChoice: functions.choice };
}
