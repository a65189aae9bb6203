// What an incremental build with TypeScript 7 remembers: a hash of all that it read, and of all that it wrote. It takes
// the place of `.tsbuildinfo`, which tsc then ignores and replaces, so neither trusts the other's output.
import { statSync } from "node:fs";
import { parseJson, readText } from "../../compiler/config-chain.js";
import { inputsOf, outcomeOf } from "../disk/facts.js";
import type { NativeProgram } from "../../compiler/native/program.js";
import type { NativeToolchain } from "../../compiler/native/toolchain.js";
import { folderOf, relative, resolveIn } from "../../compiler/paths.js";
import { Problems } from "../../diagnostics/problems.js";
import { hash, weaverHash } from "../disk/hash.js";
import { LeftOutAspects } from "../../weaver/left-out-aspects.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";

export interface LastBuild {
  readonly libraryFiles: readonly string[];
  readonly outputs: readonly string[];
}

export class BuildRecord {
  /** Undefined unless the project is incremental. */
  static of(ts: NativeToolchain, project: ProjectConfig, program: NativeProgram): BuildRecord | undefined {
    const file = program.buildInfoFile;
    return file === undefined ? undefined : new BuildRecord(ts, project, program, file);
  }

  private constructor(
    private readonly ts: NativeToolchain,
    private readonly project: ProjectConfig,
    private readonly program: NativeProgram,
    readonly file: string,
  ) {}

  /** The last build, if another would do just the same. */
  lastBuild(): LastBuild | undefined {
    const { heddle, libraryFiles, outputs } = parseJson(readText(this.file));
    const resolved = (names: unknown): string[] =>
      [names].flat().map((name) => resolveIn(folderOf(this.file), String(name)));
    const build = { libraryFiles: resolved(libraryFiles), outputs: resolved(outputs) };
    const isCurrent = typeof heddle === "string" && heddle === this.#hash(build);
    return isCurrent && !this.project.errors.length && !this.#leavesOutAspects() ? build : undefined;
  }

  /** The text for `file`, unless the build's inputs have changed since. */
  textFor(build: LastBuild): string | undefined {
    const { libraryFiles, outputs } = build;
    const heddle = this.#hash(build);
    // A file that was saved during the build may have been read before that.
    const isEdited = (file: string): boolean =>
      (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > this.program.started;
    if ([...inputsOf(this.program), ...libraryFiles].some(isEdited)) return undefined;
    const fromHere = (files: readonly string[]): string[] => files.map((file) => relative(folderOf(this.file), file));
    return JSON.stringify({ heddle, libraryFiles: fromHere(libraryFiles), outputs: fromHere(outputs) });
  }

  #hash({ libraryFiles, outputs }: LastBuild): string {
    const { options, fileNames, projectReferences } = this.project.parsed;
    const files = [...inputsOf(this.program), ...libraryFiles, ...outputs];
    const contents = files.map((file) => [file, outcomeOf("content", file)]);
    return hash([JSON.stringify([weaverHash(), this.ts.version, options, fileNames, projectReferences, contents])]);
  }

  /** Those are in no program, so the hash cannot know of them. */
  #leavesOutAspects(): boolean {
    const problems = new Problems();
    const { ts, program, project } = this;
    new LeftOutAspects(ts, program, problems, project.entry ?? {}).reportNear(program.ownFileNames());
    return problems.all.length > 0;
  }
}
