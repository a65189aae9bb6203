// The imports by which woven code might reach a file of a library on `aspectPath`.
import type ts from "typescript";
import { cached, once } from "../../model/collections.js";
import type { ModuleImport } from "../../scan/libraries.js";
import type { CheckedProgram } from "../../scan/program/checked-program.js";
import { findPackageImports } from "../../scan/program/package-imports.js";
import { Outputs, relativeSpecifier } from "../output-paths.js";
import type { AspectPath } from "./aspect-path.js";
import type { Format, Library } from "./library-finder.js";

export class ImportSpecifiers {
  readonly #byPackage = new Map<string, ModuleImport[]>();
  readonly #outputs = once(() => Outputs.own(this.path.ts, this.checked.program, this.checked.project));
  readonly #importedFiles = once(() => {
    const { ts } = this.path;
    const { options, project } = this.checked;
    return findPackageImports(this.checked).flatMap(({ specifier, importer }) => {
      const { resolvedModule } = ts.resolveModuleName(specifier, project.absolute(importer.fileName), options, ts.sys);
      return resolvedModule?.resolvedFileName ?? [];
    });
  });

  constructor(
    private readonly checked: CheckedProgram,
    private readonly path: AspectPath,
    /** Whether woven code runs from the output folder, and not from where its source is. */
    private readonly runsFromOutput: boolean,
  ) {}

  /** Best first: a package's entry points, a path into the package, then a path to a referenced project's output. */
  to(library: Library, home: ts.SourceFile, importer: ts.SourceFile, format: Format): ModuleImport[] {
    const { program, project } = this.checked;
    const declaration = project.absolute(home.fileName);
    const byPackage = cached(this.#byPackage, `${format} ${declaration}`, () =>
      this.path.finder.imports(library, format, declaration).flatMap(({ specifier, file }) => {
        const module = program.getSourceFile(file);
        return module ? [{ specifier, module }] : [];
      }),
    );
    const script = library.project && this.#fileToLoad(library.project, declaration);
    if (!script) return byPackage;
    const source = project.absolute(importer.fileName);
    const path = relativeSpecifier((this.runsFromOutput && this.#outputs().of(source)?.script) || source, script);
    // An ES import is a URL.
    const specifier = format === "esm" && this.runsFromOutput ? path.replace(/[%#?]/g, encodeURIComponent) : path;
    return [...byPackage, { specifier, module: home }];
  }

  /** A bundler that is given a project's sources by the program's own imports must not get a second copy of them. */
  #fileToLoad(referenced: Outputs, declaration: string): string | undefined {
    const source = referenced.sourceOf(declaration);
    if (!source) return undefined;
    const loadsSources = !this.runsFromOutput && this.#importedFiles().some((file) => referenced.of(file));
    return loadsSources ? source : referenced.of(source)?.script;
  }
}
