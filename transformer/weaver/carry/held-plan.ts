import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import { DiskVersions, inputsOf } from "../../compiler/disk-versions.js";
import { configFilesOf } from "../../compiler/internals.js";
import { type HostProgram, isClassic } from "../../compiler/toolchain.js";
import type { Weave } from "../weave.js";
import type { EarlierPlan, PlanRecord, PlanRequest, SavedOutputs } from "./earlier-plan.js";

/** A plan that this process made. It keeps the program that it was made for. */
export class HeldPlan implements EarlierPlan {
  readonly release: () => void;
  readonly #versions = new DiskVersions();

  constructor(
    private readonly weave: Weave,
    readonly record: PlanRecord,
    readonly outputs: SavedOutputs | undefined,
    started: number,
  ) {
    const { program, tables, libraryFiles } = weave;
    this.release = program.hold?.() ?? (() => {});
    const configs = [
      program.getCompilerOptions(),
      ...(program.getResolvedProjectReferences() ?? []).map((each) => each?.commandLine.options ?? {}),
    ];
    for (const file of [...inputsOf(tables.program), ...libraryFiles, ...configs.flatMap(configFilesOf)])
      this.#versions.trackSince(file, started);
  }

  changedIn({ ts, program }: PlanRequest): string[] {
    // A host of TypeScript 6 may give it a text that is not on disk.
    const suspects = new Set([...this.#versions.changed, ...(isClassic(ts) ? fileNamesOf(program) : [])]);
    return [...suspects].filter((name) => {
      const before = this.weave.program.getSourceFile(name);
      return !before || before.text !== program.getSourceFile(name)?.text;
    });
  }

  programBefore(): { program: HostProgram; checker: Checker } {
    return { program: this.weave.whole, checker: this.weave.checker };
  }

  fileNamed(name: string): ts.SourceFile | undefined {
    return this.weave.report.fileNamed(name);
  }
}
