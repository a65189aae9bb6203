// Gives a program the plan of an earlier version, if the edits since then leave that plan as it is.
import type ts from "typescript";
import { noteRead } from "../../compiler/disk-reads.js";
import { Problems } from "../../diagnostics/problems.js";
import { extended } from "../../libraries/reading/aspect-path.js";
import type { Shift } from "../../model/edits.js";
import type { Span } from "../../model/source.js";
import { shiftedPlan } from "../../plan/shifted-plan.js";
import { HarmlessEdits, type Version } from "../../scan/edits/harmless-edits.js";
import { factChecker } from "../disk/facts.js";
import { faultGuard } from "../../weaver/fault-guard.js";
import { Report } from "../../weaver/report.js";
import { weavingTransformer } from "../../weaver/transformer.js";
import type { CarriedWeave } from "../../weaver/weave.js";
import { type EarlierPlan, type PlanRequest, setUpOf } from "./earlier-plan.js";

/** Undefined if the program must be planned. */
export function carriedWeave(earlier: EarlierPlan, request: PlanRequest): CarriedWeave | undefined {
  const { ts, program } = request;
  const { record } = earlier;
  if (setUpOf(request) !== record.setUp || !record.facts.every(factChecker())) return undefined;
  // The last plan's compiler may have died. Planning afresh reports any fault that is more than that.
  const shifts = faultGuard(ts, new Problems())("the edit", () => shiftsSince(earlier, request));
  if (!shifts) return undefined;
  for (const [kind, path] of record.facts) noteRead(kind, path);

  const files = new Map(record.files);
  for (const [file, shift] of shifts) {
    const filePlan = files.get(file);
    if (filePlan) files.set(file, shiftedPlan(filePlan, shift));
  }
  const problems = new Problems();
  for (const { place, ...message } of record.problems)
    problems.add(place && shiftedSpan(place, shifts.get(place.file)), message);
  const fileNamed = (name: string): ts.SourceFile | undefined =>
    (record.notes.files.has(name) ? undefined : earlier.fileNamed(name)) ?? program.getSourceFile(name);
  const report = new Report(ts, problems, record.isStrict, fileNamed);
  const transformer = weavingTransformer(ts, program, files, report);
  const { libraryFiles, manifest, aspectCount } = record;
  const attempt = { ts, program, report, libraryFiles, manifest, aspectCount, files, transformer };
  return { kind: "carried", ...attempt, shifts, planned: earlier.weave };
}

/** For each edited file. Undefined if any edit matters. */
function shiftsSince(earlier: EarlierPlan, request: PlanRequest): Map<string, Shift> | undefined {
  const { ts, program, settings } = request;
  const { notes, problems, extension } = earlier.record;
  const edited = earlier.changedIn(request);
  const shifts = new Map<string, Shift>();
  if (!edited.length) return shifts;
  const isSoundSource = (name: string): boolean => {
    const source = notes.files.has(name) ? program.getSourceFile(name) : undefined;
    return !!source && !program.getSyntacticDiagnostics(source).length;
  };
  if (!edited.every(isSoundSource)) return undefined;

  // Types are compared as the plan saw them, with all that its libraries declare.
  const whole = extended(ts, program, extension);
  const checker = (whole === program && settings.checker?.()) || whole.getTypeChecker();
  const withEdited = (version: Omit<Version, "edited">): Version => ({
    ...version,
    edited: edited.map((name) => version.program.getSourceFile(name) as ts.SourceFile),
  });
  const [old, now] = [withEdited(earlier.programBefore(request, edited)), withEdited({ program: whole, checker })];
  const edits = new HarmlessEdits(ts, notes, problems, old, now);
  for (const [index, before] of old.edited.entries()) {
    const shift = edits.in(before, now.edited[index] as ts.SourceFile);
    if (!shift) return undefined;
    shifts.set(before.fileName, shift);
  }
  return shifts;
}

function shiftedSpan(span: Span, shift: Shift | undefined): Span {
  if (!shift) return span;
  const start = shift.position(span.start);
  return { file: span.file, start, length: shift.position(span.start + span.length) - start };
}
