import type ts from "typescript";
import { byLinkTarget } from "../../compiler/links.js";
import { pathKey } from "../../compiler/paths.js";
import type { MappedText } from "../../compiler/text/mapped-text.js";
import type { HostProgram, JavaScript, Toolchain } from "../../compiler/toolchain.js";
import type { EmitSettings } from "../../emit/file/file-context.js";
import { cached, once } from "../../model/collections.js";
import { Project } from "../../scan/program/project.js";
import { shown } from "../../weaver/host-paths.js";
import { LeftOutAspects } from "../../weaver/left-out-aspects.js";
import type { Reweaver } from "../carry/reweaver.js";
import { weaveStamp } from "./version-stamps.js";
import { emitterOf, filePlanOf, type WeaveResult, type WeaveSettings } from "../../weaver/weave.js";
import { type SourceSettings, WovenSources } from "../../weaver/woven-sources.js";
import { findBlockingErrors } from "./blocking-errors.js";
import { buildError, hostError } from "../host-error.js";
import { KnownOutputs } from "./known-outputs.js";
import { typeReaderCalledIn } from "./type-readers.js";

/** A program of our own with its plan, from which a host takes one file at a time. */
export class LiveProgram {
  readonly weave: WeaveResult;
  readonly leftOut: LeftOutAspects;
  readonly project: Project;
  /** The compiler's errors that leave the plan in doubt. */
  readonly blockers: readonly ts.Diagnostic[];
  /** TypeScript 7 weaves many files at once. After an edit, the edited ones are seldom joined by others. */
  readonly #emitters = new Map<"edited" | "others", ReturnType<typeof emitterOf>>();
  #sources: WovenSources | undefined;
  readonly #outputs: KnownOutputs;
  readonly #links = once(() => byLinkTarget(this.project.names));

  constructor(
    private readonly ts: Toolchain,
    readonly program: HostProgram,
    entry: object,
    settings: WeaveSettings,
    readonly reweaver: Reweaver,
  ) {
    this.project = new Project(ts, program);
    this.blockers = findBlockingErrors(ts, program, this.project);
    this.weave = reweaver.weave(ts, program, entry, settings);
    this.#outputs = new KnownOutputs(program, reweaver.origin);
    this.leftOut = new LeftOutAspects(ts, program, this.weave.report.problems, entry);
  }

  get failed(): boolean {
    return this.blockers.length > 0 || this.weave.report.hasErrors;
  }

  /** The folder that packages are counted from. */
  get rootDir(): string | undefined {
    return this.project.names.length ? this.project.rootDir : undefined;
  }

  throwIfFailed(): void {
    if (this.failed) throw buildError(this.ts, this.blockers.length ? this.blockers : this.weave.report.errors);
  }

  source(path: string): ts.SourceFile | undefined {
    const source = this.program.getSourceFile(path) ?? this.#linkedTo(path);
    return source && this.project.isOwn(source) ? source : undefined;
  }

  #linkedTo(path: string): ts.SourceFile | undefined {
    const link = this.#links().get(pathKey(path));
    return link === undefined ? undefined : this.program.getSourceFile(link);
  }

  /** Empty for a file that no aspect concerns. */
  stamp({ fileName }: ts.SourceFile): string {
    return weaveStamp(this.weave, fileName, this.failed);
  }

  /** A file that both programs have, and weave differently. */
  disagreement(other: LiveProgram): string | undefined {
    // A site only describes its join point, in words that depend on the order in which a checker met the types.
    const shape = ({ weave }: LiveProgram, file: string): string | undefined =>
      JSON.stringify(filePlanOf(weave, file), (key, value: unknown) => (key === "site" ? undefined : value));
    const theirs = new Set(other.project.names);
    return this.project.names.find((name) => theirs.has(name) && shape(this, name) !== shape(other, name));
  }

  /** A package whose transformer must be given the file as TypeScript. */
  typeReaderOf(source: ts.SourceFile): string | undefined {
    return typeReaderCalledIn(this.ts, this.program, source);
  }

  /** The file as woven TypeScript. */
  typeScript(source: ts.SourceFile, settings?: SourceSettings): MappedText {
    const woven = (this.#sources ??= new WovenSources(this.weave)).of(source, settings);
    this.throwIfFailed();
    if (!woven) throw hostError("notCompiled", shown(source.fileName));
    return woven;
  }

  /** A host gives the same `settings` each time. */
  emit(source: ts.SourceFile, settings?: EmitSettings): JavaScript {
    const { fileName } = source;
    const known = this.#outputs.get(fileName, settings);
    if (known) return known;
    const { weave } = this;
    const groupOf = (name: string): "edited" | "others" =>
      weave.kind === "carried" && weave.shifts.has(name) ? "edited" : "others";
    const group = groupOf(fileName);
    const mayBeAsked = (name: string): boolean => groupOf(name) === group && !this.#outputs.get(name, settings);
    const emitted = cached(this.#emitters, group, () => emitterOf(weave, settings, mayBeAsked))(source);
    this.throwIfFailed();
    if (!emitted?.map) throw hostError("notCompiled", shown(fileName));
    const output = {
      code: emitted.code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
      map: JSON.stringify({ ...(JSON.parse(emitted.map) as object), sources: [fileName] }),
    };
    this.#outputs.add(fileName, settings, output);
    return output;
  }
}
