// What an incremental build with TypeScript 7 remembers: a hash of all that it read, and of all that it wrote. It takes
// the place of `.tsbuildinfo`, which tsc then ignores and replaces, so neither trusts the other's output.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { isFile, parseJson, readText } from "../../compiler/config-chain.js";
import { inputsOf } from "../../compiler/disk-versions.js";
import type { NativeProgram } from "../../compiler/native/program.js";
import type { NativeToolchain } from "../../compiler/native/toolchain.js";
import { folderOf, relative, resolveIn } from "../../compiler/paths.js";
import { Problems } from "../../diagnostics/problems.js";
import { weaverHash } from "../../weaver/code-hash.js";
import { LeftOutAspects } from "../../weaver/left-out-aspects.js";
import { pluginEntry, type ProjectConfig } from "../../weaver/tsconfig.js";
import { hasText, writeFile } from "../files.js";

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
    private readonly file: string,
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

  save(build: LastBuild): void {
    const { libraryFiles, outputs } = build;
    const heddle = this.#hash(build);
    // A file that was saved during the build may have been read before that.
    const isEdited = (file: string): boolean =>
      (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > this.program.started;
    if ([...inputsOf(this.program), ...libraryFiles].some(isEdited)) return;
    const fromHere = (files: readonly string[]): string[] => files.map((file) => relative(folderOf(this.file), file));
    const text = JSON.stringify({ heddle, libraryFiles: fromHere(libraryFiles), outputs: fromHere(outputs) });
    if (!hasText(this.file, text)) writeFile(this.file, text);
  }

  #hash({ libraryFiles, outputs }: LastBuild): string {
    const { options, fileNames, projectReferences } = this.project.parsed;
    const digest = createHash("sha256");
    digest.update(JSON.stringify([weaverHash(), this.ts.version, options, fileNames, projectReferences]));
    for (const file of [...inputsOf(this.program), ...libraryFiles, ...outputs]) {
      const bytes = isFile(file) ? readFileSync(file) : undefined;
      digest.update(`${file}\0${bytes?.length}\0`).update(bytes ?? "");
    }
    return digest.digest("base64url");
  }

  /** Those are in no program, so the hash cannot know of them. */
  #leavesOutAspects(): boolean {
    const problems = new Problems();
    const sources = this.program.ownFileNames().map((fileName) => ({ fileName }));
    new LeftOutAspects(
      this.ts,
      this.program,
      problems,
      pluginEntry(this.program.getCompilerOptions()) ?? {},
    ).reportNear(sources);
    return problems.all.length > 0;
  }
}
