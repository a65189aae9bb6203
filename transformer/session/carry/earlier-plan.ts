// A plan that was made for an earlier version of a program, in this process or in another.
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import type { HostProgram, JavaScript, Toolchain } from "../../compiler/toolchain.js";
import type { Problem } from "../../diagnostics/problems.js";
import type { FilePlan } from "../../plan/file-plan.js";
import { notesOf, type ScanNotes } from "../../scan/edits/scan-notes.js";
import type { Fact } from "../../compiler/disk-reads.js";
import type { Weave, WeaveSettings } from "../../weaver/weave.js";

/** What a plan is asked for. */
export interface PlanRequest {
  readonly ts: Toolchain;
  readonly program: HostProgram;
  readonly entry: object;
  readonly settings: WeaveSettings;
}

/** Plain data. */
export interface PlanRecord extends Pick<Weave, "libraryFiles" | "extension" | "manifest" | "aspectCount"> {
  readonly setUp: string;
  /** The reads of the disk that must still give the same. The text of a source is not among them. */
  readonly facts: readonly Fact[];
  readonly files: ReadonlyMap<string, FilePlan>;
  readonly problems: readonly Problem[];
  readonly isStrict: boolean;
  readonly notes: ScanNotes;
}

/** What has been compiled under one plan. An edit that leaves the plan as it is changes no other file's output. */
export interface SavedOutputs {
  /** Only the latest `version` of each `name` is kept. */
  get(name: string, version: string): JavaScript | undefined;
  add(name: string, version: string, output: JavaScript): void;
}

export interface EarlierPlan {
  readonly record: PlanRecord;
  /** Undefined if another process made the plan. */
  readonly weave?: Weave;
  /** Undefined if the plan is not on disk. */
  readonly outputs: SavedOutputs | undefined;
  /** The files that are not as they were. */
  changedIn(request: PlanRequest): string[];
  /** The program that was planned, given the sources that have been `edited` since. */
  programBefore(request: PlanRequest, edited: readonly string[]): { program: HostProgram; checker: Checker };
  /** As it was planned, for a problem that is in none of the project's own sources. */
  fileNamed(name: string): ts.SourceFile | undefined;
  release(): void;
}

export function setUpOf({ ts, program, entry, settings }: PlanRequest): string {
  const given = [program.getCompilerOptions(), program.getProjectReferences(), program.getRootFileNames()];
  return JSON.stringify([ts.version, entry, settings.specifiers, given, fileNamesOf(program)]);
}

export function recordOf(request: PlanRequest, weave: Weave, facts: readonly Fact[]): PlanRecord {
  const { libraryFiles, extension, manifest, aspectCount, plan, report, options, tables } = weave;
  return {
    setUp: setUpOf(request),
    facts,
    files: plan.files,
    problems: report.problems.all,
    isStrict: !!options.strict,
    notes: notesOf(tables),
    libraryFiles,
    extension,
    manifest,
    aspectCount,
  };
}
