// How a woven file imports an aspect, or a library's class for `instanceof`.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { isBehindLink } from "../../compiler/links.js";
import { isAtLeast, isNodeModuleKind, moduleFormatOf } from "../../compiler/options.js";
import { folderOf, specifierFrom } from "../../compiler/paths.js";
import { hasModifier } from "../../compiler/syntax.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import { hiddenByLibrary } from "../../diagnostics/library-messages.js";
import { cached, reachable } from "../../model/collections.js";
import type { SpecifierStyle } from "../../model/options.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { Link } from "../../model/world.js";
import type { Libraries } from "../libraries.js";
import { scanned, type ScannedDeclaration, type WithDeclarations } from "../program/declarations.js";
import { assignedExport, type PackageImport } from "../program/package-imports.js";

export class ClassImports {
  readonly #links = new Map<TypeDeclaration, Map<string, Link>>();
  readonly #exportNames = new Map<TypeDeclaration, string | undefined>();
  readonly #linked = new Map<string, boolean>();

  constructor(
    private readonly tables: WithDeclarations,
    private readonly libraries: Libraries,
    private readonly packageImports: () => readonly PackageImport[],
    private readonly style: SpecifierStyle,
  ) {}

  link(file: string, declaration: TypeDeclaration): Link {
    return cached(
      cached(this.#links, declaration, () => new Map()),
      file,
      () => {
        if (declaration.origin === "global") return { reference: { path: declaration.segments, global: true } };
        const [source, type] = [this.#source(file), scanned(declaration)];
        if (type.origin === "program") return this.#inProgram(source, type);
        return this.#onAspectPath(source, type) ?? this.#inLibrary(source, type);
      },
    );
  }

  specifier(file: string, imported: string): string {
    const { ts, options, project } = this.tables;
    const path = this.#relative(file, project.absolute(imported));
    if (this.style === "source" || this.style === "loaded") return path;
    if (this.style === "extensionless" && /\.[jt]sx?$/.test(path)) return path.replace(/\.\w+$/, "");
    const keepsJsx = options.jsx === ts.JsxEmit.Preserve;
    const output = path.replace(
      /\.([cm]?)[jt]s(x?)$/,
      (_, format: string, jsx: string) => `.${format}js${keepsJsx ? jsx : ""}`,
    );
    // With no extension, a require also works where sources are compiled as they load. An ES import is a URL.
    if (this.#formatOf(this.#source(file)) === "cjs") return output.replace(/\.js$/, "");
    return output.replace(/[%#?]/g, encodeURIComponent);
  }

  #source(file: string): ts.SourceFile {
    return this.tables.program.getSourceFile(file) as ts.SourceFile;
  }

  #formatOf(file: ts.SourceFile): "esm" | "cjs" {
    const { ts, options } = this.tables;
    return ts.isExternalModule(file) ? moduleFormatOf(ts, options, file) : "cjs";
  }

  #relative(file: string, target: string): string {
    const importer = this.tables.project.absolute(file);
    // A host may know a linked file by the link or by its target, and no relative path fits both.
    const isLinked = this.style === "loaded" && cached(this.#linked, file, () => isBehindLink(importer));
    return isLinked ? target : specifierFrom(folderOf(importer), target);
  }

  #inProgram(file: ts.SourceFile, declaration: ScannedDeclaration): Link {
    const { ts } = this.tables;
    const path: string[] = [];
    let outer = declaration;
    for (; outer.enclosing; outer = scanned(outer.enclosing)) {
      const isExported =
        hasModifier(ts, outer.syntax, ts.SyntaxKind.ExportKeyword) || ts.isModuleDeclaration(outer.syntax.parent);
      if (outer.enclosing.kind !== "namespace" || !isExported) return { obstacle: OBSTACLES.notTopLevel };
      path.unshift(outer.name);
    }
    const home = declaration.syntax.getSourceFile();
    if (outer.syntax.parent !== home) return { obstacle: OBSTACLES.notTopLevel };
    if (home === file)
      return outer.name === "default"
        ? { obstacle: OBSTACLES.notTopLevel }
        : { reference: { path: [outer.name, ...path] } };

    const exported = cached(this.#exportNames, outer, () =>
      this.#exportName(this.tables.checker.getSymbolAtLocation(home), outer),
    );
    if (exported === undefined) return { obstacle: OBSTACLES.notExported };
    return this.#imported(file, home, this.specifier(file.fileName, home.fileName), [exported, ...path]);
  }

  #onAspectPath(file: ts.SourceFile, declaration: ScannedDeclaration): Link | undefined {
    const home = declaration.syntax.getSourceFile();
    const library = this.libraries.waysTo(home, file, this.#formatOf(file));
    if (!library) return undefined;
    const [outer = declaration, ...inner] = [
      ...reachable<TypeDeclaration>([declaration], ({ enclosing }) => (enclosing ? [enclosing] : [])),
    ].reverse();
    for (const { specifier, module } of library.candidates) {
      const exported = this.#exportName(this.tables.checker.getSymbolAtLocation(module), outer);
      if (exported) return this.#imported(file, module, specifier, [exported, ...inner.map(({ name }) => name)]);
    }
    const asImported = this.#inLibrary(file, declaration);
    return "reference" in asImported ? asImported : { obstacle: hiddenByLibrary(library.entry) };
  }

  /** `path` starts at an export of `home`. */
  #imported(file: ts.SourceFile, home: ts.SourceFile, from: string, path: readonly string[]): Link {
    const { ts, options } = this.tables;
    const [importer, imported] = [this.#formatOf(file), this.#formatOf(home)];
    const isNode = isNodeModuleKind(ts, options.module);
    // The compiler's own rule: node16 and node18 have no require() of an ES module.
    const requiresEsm = isAtLeast(ts, 5, 8) && (options.module ?? 0) > ts.ModuleKind.Node16 + 1;
    if (isNode && importer === "cjs" && imported === "esm" && !requiresEsm)
      return { obstacle: OBSTACLES.esmFromCommonJs };
    if (!isNode || importer === "cjs" || imported === "esm") return { reference: { from, path } };
    if (path[0] === "default" || !ts.isExternalModule(home)) return { reference: { from, path: ["default", ...path] } };
    // Node guesses a CommonJS module's exports from its text, and misses some of a library's.
    return { reference: home.isDeclarationFile ? { from, path, interop: true } : { from, path } };
  }

  #inLibrary(file: ts.SourceFile, declaration: ScannedDeclaration): Link {
    const { project, declarations } = this.tables;
    const isEsm = this.#formatOf(file) === "esm";
    for (const { importer, specifier, module } of this.packageImports()) {
      const assigned = assignedExport(this.tables, module);
      const name = assigned && declarations.of(assigned) === declaration ? "" : this.#exportName(module, declaration);
      if (name === undefined) continue;
      const absolute =
        specifier.startsWith(".") && project.absolute(specifier, folderOf(project.absolute(importer.fileName)));
      const from = absolute ? this.#relative(file.fileName, absolute) : specifier;
      const path = name ? [name] : isEsm ? ["default"] : [];
      return { reference: { from, path, interop: isEsm && !!name && !specifier.startsWith("node:") } };
    }
    return { obstacle: OBSTACLES.neverImported };
  }

  #exportName(module: CheckerSymbol | undefined, declaration: TypeDeclaration): string | undefined {
    const { ts, checker, declarations } = this.tables;
    const isValue = (symbol: CheckerSymbol): boolean =>
      !symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    const exports = module ? checker.getExportsOfModule(module) : [];
    const likely = exports.filter(({ name }) => name === declaration.name);
    return [...likely, ...exports].find((symbol) => isValue(symbol) && declarations.of(symbol) === declaration)?.name;
  }
}
