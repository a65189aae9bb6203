// Which files are the program's own, and what files and packages are called.
import { posix } from "node:path";
import type ts from "typescript";
import { type Compiler, emittedNamesOf, type Program } from "../../compiler/api.js";
import { configChain, packageRootIn, parseJson } from "../../compiler/config-chain.js";
import { configFilesOf } from "../../compiler/internals.js";
import { commonFolder, folderOf, isInside, relative, resolveIn } from "../../compiler/paths.js";
import { cached, compareText } from "../../model/collections.js";

interface Package {
  readonly name: string;
  readonly folder: string;
}

export class Project {
  /** Of the files that the compiler emits, in an order that does not depend on who imports whom. */
  readonly names: readonly string[];
  /** The tsconfig's folder. */
  readonly folder: string;
  /** `rootDir`, or what stands for it. */
  readonly rootDir: string;
  /** The folder that packages are counted from. */
  readonly #root: string;
  readonly #own: ReadonlySet<string>;
  #sources: readonly ts.SourceFile[] | undefined;
  readonly #packages = new Map<string, Package | undefined>();

  constructor(
    private readonly ts: Compiler,
    private readonly program: Program,
    /** For looking at a few sources alone. */
    only?: readonly ts.SourceFile[],
  ) {
    const options = program.getCompilerOptions();
    this.names = emittedNamesOf(program)
      .filter((name) => !name.endsWith(".json"))
      .sort(compareText);
    this.#own = new Set(this.names);
    this.#sources = only;
    const [config] = configFilesOf(options);
    this.folder = config ? folderOf(this.absolute(config)) : this.absolute(".");
    const folders = (): string[] => this.names.map((fileName) => folderOf(this.absolute(fileName)));
    this.rootDir = this.absolute(
      options.rootDir ?? (options.composite ? this.folder : (commonFolder(folders()) ?? this.folder)),
    );
    this.#root = (config && packageRootIn(configChain(this.absolute(config)))) || this.rootDir;
  }

  /** TypeScript 7 must fetch the syntax of each. */
  get sources(): readonly ts.SourceFile[] {
    return (this.#sources ??= this.names.flatMap((name) => this.program.getSourceFile(name) ?? []));
  }

  isOwn(file: ts.SourceFile): boolean {
    return this.#own.has(file.fileName);
  }

  absolute(path: string, from: string = this.program.getCurrentDirectory()): string {
    return resolveIn(from, path);
  }

  /** From the tsconfig's folder. */
  pathOf(file: ts.SourceFile): string {
    return relative(this.folder, this.absolute(file.fileName));
  }

  /** A folder is a package. Dots would split a name in two, so they are written `-`. */
  packageSegments(file: ts.SourceFile): string[] {
    const folders = relative(this.#root, folderOf(this.absolute(file.fileName))).split("/");
    // A file on another drive has the drive's name in its route.
    return folders.filter((folder) => !/^(\.\.|[a-z]:|)$/i.test(folder)).map(toSegment);
  }

  moduleName(file: ts.SourceFile): string {
    return toSegment(posix.basename(file.fileName).replace(/\.[cm]?[jt]sx?$/, ""));
  }

  /** The npm package that a file belongs to, and its path there without an extension. */
  packageOf(file: ts.SourceFile): { readonly name: string; readonly path: string } {
    const path = this.absolute(file.fileName);
    const { name, folder } = this.#packageAt(folderOf(path)) ?? { name: "", folder: this.folder };
    return {
      name: name.replace(/^@types\/(?:(.+)__)?/, (_, scope?: string) => (scope ? `@${scope}/` : "")),
      path: relative(folder, path).replace(/(\.d)?\.[jt]sx?$/, ""),
    };
  }

  #packageAt(folder: string): Package | undefined {
    return cached(this.#packages, folder, () => {
      const text = this.ts.sys.readFile(resolveIn(folder, "package.json"));
      const { name } = parseJson(text);
      if (typeof name === "string") return { name, folder };
      // A nameless package.json ends the search at the project, but inside a library it only sets a module format.
      if (text !== undefined && isInside(folder, this.folder)) return { name: "", folder };
      return folderOf(folder) === folder ? undefined : this.#packageAt(folderOf(folder));
    });
  }
}

/** `@nestjs/common` is `nestjs.common`, and `node:fs` is `fs`. */
export function librarySegments(specifier: string): string[] {
  return specifier
    .replace(/^(node:|@)/, "")
    .split("/")
    .filter(Boolean)
    .map(toSegment);
}

function toSegment(name: string): string {
  return name.normalize().replaceAll(".", "-");
}
