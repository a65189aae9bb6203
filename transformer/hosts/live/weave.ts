import { posix } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import { cached } from "../../model/collections.js";
import type { SpecifierStyle } from "../../scan/links.js";
import { Project } from "../../scan/project.js";
import { weaveStamp } from "../versions.js";
import { Weaver } from "../weaver.js";
import { findBlindSpots, reportLostImport } from "./blind-spots.js";
import { shown } from "./files.js";
import { buildError, hostError } from "./host-error.js";

export interface Output {
  readonly code: string;
  /** As JSON. */
  readonly map: string;
}

export function inlineMap({ code, map }: Output): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}\n`;
}

/** A program of our own with its plan, from which a host takes one file at a time. */
export class Weave {
  readonly weaver: Weaver;
  readonly #project: Project;
  readonly #blindSpots: readonly ts.Diagnostic[];
  readonly #outputs = new Map<ts.SourceFile, Output>();

  constructor(
    private readonly ts: Compiler,
    readonly program: ts.Program,
    entry: object,
    specifiers: SpecifierStyle,
  ) {
    this.#project = new Project(ts, program);
    this.#blindSpots = findBlindSpots(ts, program, this.sources);
    this.weaver = new Weaver(ts, program, entry, { specifiers, isFileByFile: true });
    if (this.weaver.plan?.aspects.length) reportLostImport(ts, program, this.sources, this.weaver.problems);
  }

  get sources(): readonly ts.SourceFile[] {
    return this.#project.sources;
  }

  get failed(): boolean {
    return this.#blindSpots.length > 0 || this.weaver.hasErrors;
  }

  /** The folder that packages are counted from. */
  get packageRoot(): string | undefined {
    const [first] = this.sources;
    return first && posix.join(first.fileName, "..", ...this.#project.packageSegments(first).map(() => ".."));
  }

  throwIfFailed(): void {
    if (this.failed) throw buildError(this.ts, this.#blindSpots.length ? this.#blindSpots : this.weaver.errors);
  }

  source(path: string): ts.SourceFile | undefined {
    const source = this.program.getSourceFile(path);
    return source && this.#project.isOwn(source) ? source : undefined;
  }

  /** Empty for a file that no aspect concerns. */
  stamp({ fileName }: ts.SourceFile): string {
    return weaveStamp(this.weaver, fileName, this.failed);
  }

  /** A file that both programs have, and weave differently. */
  disagreement(other: Weave): string | undefined {
    // A site only describes its join point, in words that depend on the order in which a checker met the types.
    const shape = ({ weaver }: Weave, file: string): string | undefined =>
      JSON.stringify(weaver.plan?.files.get(file), (key, value: unknown) => (key === "site" ? undefined : value));
    return this.sources.find(
      ({ fileName }) => other.source(fileName) && shape(this, fileName) !== shape(other, fileName),
    )?.fileName;
  }

  emit(source: ts.SourceFile): Output {
    return cached(this.#outputs, source, () => {
      let code: string | undefined;
      let map: string | undefined;
      const write = (name: string, text: string): void => void (name.endsWith(".map") ? (map = text) : (code = text));
      this.program.emit(source, write, undefined, false, { before: [this.weaver.transformer] });
      this.throwIfFailed();
      if (code === undefined || map === undefined) throw hostError("notCompiled", shown(source.fileName));
      return {
        code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
        map: JSON.stringify({ ...(JSON.parse(map) as object), sources: [source.fileName] }),
      };
    });
  }
}
