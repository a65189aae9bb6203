// Where a project's files go when it is built.
import type ts from "typescript";
import { emittedNamesOf, type Program } from "../compiler/api.js";
import {
  folderOf,
  isDeclarationName,
  isInside,
  pathKey,
  relative,
  resolveIn,
  specifierFrom,
} from "../compiler/paths.js";
import type { Toolchain } from "../compiler/toolchain.js";
import { cached, once } from "../model/collections.js";
import type { Project } from "../scan/program/project.js";

export interface Output {
  readonly script: string | undefined;
  readonly declaration: string | undefined;
}

/** The name by which a source or declaration file is imported. */
export const asScript = (path: string): string => path.replace(/(?:\.d)?\.([cm]?)[jt]sx?$/, ".$1js");

export function relativeSpecifier(importer: string, imported: string): string {
  return specifierFrom(folderOf(importer), imported);
}

/** All paths are absolute. */
export class Outputs {
  readonly #outputs = new Map<string, Output>();
  readonly #known = once(() => new Map(this.sources.map((source) => [pathKey(source), source])));
  readonly #byDeclaration = once(
    () => new Map(this.sources.map((source) => [pathKey(this.of(source)?.declaration ?? ""), source])),
  );

  constructor(
    private readonly ts: Toolchain,
    /** The tsconfig's folder. */
    readonly folder: string,
    private readonly options: ts.CompilerOptions,
    readonly sources: readonly string[],
  ) {}

  static own(ts: Toolchain, program: Program, project: Project): Outputs {
    const options = { ...program.getCompilerOptions() };
    for (const key of ["outDir", "declarationDir", "rootDir"] as const) options[key] &&= project.absolute(options[key]);
    const sources = emittedNamesOf(program).map((name) => project.absolute(name));
    return new Outputs(ts, project.folder, options, sources);
  }

  /** The root of the declaration files. Projects that share one, and a `rootDir` above them, each keep to their part. */
  get manifestFolder(): string {
    const { declarationDir, outDir, rootDir } = this.options;
    const root = declarationDir ?? outDir;
    if (!root) return this.folder;
    const part = rootDir && isInside(rootDir, this.folder) ? relative(rootDir, this.folder) : "";
    return resolveIn(root, part);
  }

  of(path: string): Output | undefined {
    const source = this.#known().get(pathKey(path));
    if (!source) return undefined;
    return cached(this.#outputs, source, () => {
      const { ts } = this;
      const options = { ...this.options, configFilePath: `${this.folder}/tsconfig.json` };
      const command = { options, fileNames: this.sources as string[], errors: [] };
      const names = ts.getOutputFileNames(command, source, !ts.sys.useCaseSensitiveFileNames);
      return { script: names.find((name) => /\.[cm]?jsx?$/.test(name)), declaration: names.find(isDeclarationName) };
    });
  }

  /** Only a composite project must list all its files. */
  mayEmit(declaration: string): boolean {
    return !this.options.composite || this.#byDeclaration().has(pathKey(declaration));
  }

  sourceOf(declaration: string): string | undefined {
    return this.#byDeclaration().get(pathKey(declaration));
  }
}
