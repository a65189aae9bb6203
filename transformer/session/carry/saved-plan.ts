import type ts from "typescript";
import type { Checker } from "../../compiler/checker.js";
import { readText } from "../../compiler/config-chain.js";
import { programsOf } from "../../compiler/programs.js";
import { type HostProgram, isClassic, type Toolchain } from "../../compiler/toolchain.js";
import { cached } from "../../model/collections.js";
import type { Weave } from "../../weaver/weave.js";
import { contentAsRead, IN_DOUBT } from "../disk/reads.js";
import type { EarlierPlan, PlanRecord, PlanRequest, SavedOutputs } from "./earlier-plan.js";

export interface PlanOnDisk {
  readonly record: PlanRecord;
  /** Of the project's own sources, and of the other files that a problem is in. By name. */
  readonly texts: ReadonlyMap<string, string>;
}

/** The place of one program's plan in the cache on disk. */
export interface PlanShelf {
  read(): (PlanOnDisk & { readonly outputs: SavedOutputs }) | undefined;
  /** It gives the record the facts behind the program too, whose files are `programFiles`. */
  write(plan: PlanOnDisk, programFiles: readonly string[]): SavedOutputs | undefined;
}

export function textsFor({ report }: Weave, { notes, problems }: PlanRecord): Map<string, string> {
  const names = [...notes.files.keys(), ...problems.flatMap(({ place }) => place?.file ?? [])];
  const files = names.flatMap((name) => report.fileNamed(name) ?? []);
  return new Map(files.map(({ fileName, text }) => [fileName, text]));
}

/** A plan that an earlier process made. Its program is today's, with the old text in place of what has been edited. */
export class SavedPlan implements EarlierPlan {
  readonly #parsed = new Map<string, ts.SourceFile>();

  constructor(
    private readonly ts: Toolchain,
    readonly record: PlanRecord,
    private readonly texts: ReadonlyMap<string, string>,
    readonly outputs: SavedOutputs,
  ) {}

  changedIn({ ts, program }: PlanRequest): string[] {
    // TypeScript 7 would have to hand over every file's syntax, so the disk rules out most.
    const isSuspect = (name: string): boolean =>
      isClassic(ts) || readText(name) !== this.texts.get(name) || contentAsRead(name)[2] === IN_DOUBT;
    const isChanged = (name: string): boolean => program.getSourceFile(name)?.text !== this.texts.get(name);
    return [...this.record.notes.files.keys()].filter(isSuspect).filter(isChanged);
  }

  programBefore({ ts, program }: PlanRequest, edited: readonly string[]): { program: HostProgram; checker: Checker } {
    const { roots = [], texts = [] } = this.record.extension ?? {};
    const oldTexts = [...this.texts].filter(([name]) => edited.includes(name));
    const old = programsOf(ts).extend(program, roots, new Map([...texts, ...oldTexts]));
    return { program: old, checker: old.getTypeChecker() };
  }

  fileNamed(name: string): ts.SourceFile | undefined {
    const { ts } = this;
    const text = this.texts.get(name);
    if (text === undefined) return undefined;
    return cached(this.#parsed, name, () => ts.createSourceFile(name, text, ts.ScriptTarget.Latest));
  }

  /** Its old program ends with the one that it was made from. */
  release(): void {}
}
