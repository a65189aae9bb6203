// Which files are the program's own, and what files and packages are called.
import { posix } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { configFilesOf } from "../compiler/internals.js";
import { cached } from "../model/collections.js";

interface Package {
  readonly name: string;
  readonly folder: string;
}

export class Project {
  /** The files that the compiler emits, in an order that does not depend on who imports whom. */
  readonly sources: readonly ts.SourceFile[];
  /** The tsconfig's folder. */
  readonly folder: string;
  readonly #root: string;
  readonly #own: ReadonlySet<ts.SourceFile>;
  readonly #packages = new Map<string, Package | undefined>();

  constructor(
    private readonly ts: Compiler,
    private readonly program: ts.Program,
  ) {
    const options = program.getCompilerOptions();
    this.sources = program
      .getSourceFiles()
      .filter(
        (file) =>
          !file.isDeclarationFile && !file.fileName.endsWith(".json") && !program.isSourceFileFromExternalLibrary(file),
      )
      .sort((left, right) => (left.fileName < right.fileName ? -1 : 1));
    this.#own = new Set(this.sources);
    const [config] = configFilesOf(options);
    this.folder = this.absolute(config ? posix.dirname(slashed(config)) : ".");
    const folders = this.sources.map((file) => posix.dirname(this.absolute(file.fileName)));
    this.#root = this.absolute(
      options.rootDir ?? (options.composite ? this.folder : (commonFolder(folders) ?? this.folder)),
    );
  }

  isOwn(file: ts.SourceFile): boolean {
    return this.#own.has(file);
  }

  absolute(path: string, from: string = this.program.getCurrentDirectory()): string {
    const normal = slashed(path);
    return posix
      .normalize(/^(\/|[a-z]:\/)/i.test(normal) ? normal : `${slashed(from)}/${normal}`)
      .replace(/(.)\/$/, "$1");
  }

  /** From the tsconfig's folder. */
  pathOf(file: ts.SourceFile): string {
    return relative(this.folder, this.absolute(file.fileName));
  }

  /** A folder is a package. Dots would split a name in two, so they are written `-`. */
  packageSegments(file: ts.SourceFile): string[] {
    const folders = relative(this.#root, posix.dirname(this.absolute(file.fileName))).split("/");
    return folders.filter((folder) => folder && folder !== "..").map(toSegment);
  }

  moduleName(file: ts.SourceFile): string {
    return toSegment(posix.basename(file.fileName).replace(/\.[cm]?[jt]sx?$/, ""));
  }

  /** The npm package that a file belongs to, and its path there without an extension. */
  packageOf(file: ts.SourceFile): { readonly name: string; readonly path: string } {
    const path = this.absolute(file.fileName);
    const { name, folder } = this.#packageAt(posix.dirname(path)) ?? { name: "", folder: this.folder };
    return {
      name: name.replace(/^@types\/(?:(.+)__)?/, (_, scope?: string) => (scope ? `@${scope}/` : "")),
      path: relative(folder, path).replace(/(\.d)?\.[jt]sx?$/, ""),
    };
  }

  #packageAt(folder: string): Package | undefined {
    return cached(this.#packages, folder, () => {
      const manifest = `${folder}/package.json`;
      const text = this.ts.sys.readFile(manifest);
      const parsed =
        text && (this.ts.parseConfigFileTextToJson(manifest, text).config as { name?: unknown } | undefined);
      if (parsed && typeof parsed.name === "string") return { name: parsed.name, folder };
      // A nameless package.json ends the search at the project, but inside a library it only sets a module format.
      if (text !== undefined && `${this.folder}/`.startsWith(`${folder}/`)) return { name: "", folder };
      return posix.dirname(folder) === folder ? undefined : this.#packageAt(posix.dirname(folder));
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

export function relative(from: string, to: string): string {
  // The slash makes a path that starts with a drive letter absolute too.
  return posix.relative(`/${from}`, `/${to}`);
}

function toSegment(name: string): string {
  return name.normalize().replaceAll(".", "-");
}

function slashed(path: string): string {
  return path.replaceAll("\\", "/");
}

function commonFolder(folders: readonly string[]): string | undefined {
  let [common] = folders;
  for (const folder of folders) {
    while (common !== undefined && posix.dirname(common) !== common && !`${folder}/`.startsWith(`${common}/`))
      common = posix.dirname(common);
  }
  return common;
}
