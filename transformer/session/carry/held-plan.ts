import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { configFilesOf } from "../../compiler/internals.js";
import { type HostProgram, isClassic } from "../../compiler/toolchain.js";
import type { Weave } from "../../weaver/weave.js";
import type { EarlierPlan, PlanRecord, PlanRequest, SavedOutputs } from "./earlier-plan.js";
import { inputsOf } from "../disk/facts.js";
import { contentAsRead, IN_DOUBT } from "../disk/reads.js";

/** A plan that this process made. It keeps the program that it was made for. */
export class HeldPlan implements EarlierPlan {
  readonly release: () => void;
  readonly #contents: readonly Fact[];

  constructor(
    readonly weave: Weave,
    readonly record: PlanRecord,
    readonly outputs: SavedOutputs | undefined,
  ) {
    const { program, tables, libraryFiles } = weave;
    this.release = program.hold?.() ?? (() => {});
    const configs = [
      program.getCompilerOptions(),
      ...(program.getResolvedProjectReferences() ?? []).map((each) => each?.commandLine.options ?? {}),
    ];
    this.#contents = [...inputsOf(tables.program), ...libraryFiles, ...configs.flatMap(configFilesOf)].map(
      contentAsRead,
    );
  }

  changedIn({ ts, program }: PlanRequest): string[] {
    const changed = this.#contents.filter(
      ([, path, outcome]) => outcome === IN_DOUBT || contentAsRead(path)[2] !== outcome,
    );
    // A host of TypeScript 6 may give it a text that is not on disk.
    const suspects = new Set([...changed.map(([, path]) => path), ...(isClassic(ts) ? fileNamesOf(program) : [])]);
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
