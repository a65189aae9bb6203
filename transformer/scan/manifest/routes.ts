// The imports by which woven code might reach a file of a library on `aspectPath`.
import type ts from "typescript";
import { cached, once } from "../../model/collections.js";
import { findLibraryImports } from "../libraries.js";
import type { Scan } from "../scan.js";
import type { Format, Library } from "./locate.js";
import { Outputs, relativeSpecifier } from "./outputs.js";

export interface Route {
  readonly specifier: string;
  readonly module: ts.SourceFile;
}

export class Routes {
  readonly #byPackage = new Map<string, Route[]>();
  readonly #outputs = once(() => Outputs.own(this.scan.ts, this.scan.program, this.scan.project));
  readonly #importedFiles = once(() => {
    const { ts, options, project } = this.scan;
    return findLibraryImports(this.scan).flatMap(({ specifier, importer }) => {
      const { resolvedModule } = ts.resolveModuleName(specifier, project.absolute(importer.fileName), options, ts.sys);
      return resolvedModule?.resolvedFileName ?? [];
    });
  });

  constructor(
    private readonly scan: Scan,
    /** Whether woven code runs from the output folder, and not from where its source is. */
    private readonly runsFromOutput: boolean,
  ) {}

  /** Best first: a package's entry points, a path into the package, then a path to a referenced project's output. */
  to(library: Library, home: ts.SourceFile, importer: ts.SourceFile, format: Format): Route[] {
    const { program, project, imported } = this.scan;
    const declaration = project.absolute(home.fileName);
    const routes = cached(this.#byPackage, `${format} ${declaration}`, () =>
      imported.path.finder.imports(library, format, declaration).flatMap(({ specifier, file }) => {
        const module = program.getSourceFile(file);
        return module ? [{ specifier, module }] : [];
      }),
    );
    const script = library.project && this.#fileToLoad(library.project, declaration);
    if (!script) return routes;
    const source = project.absolute(importer.fileName);
    const path = relativeSpecifier((this.runsFromOutput && this.#outputs().of(source)?.script) || source, script);
    // An ES import is a URL.
    const specifier = format === "esm" && this.runsFromOutput ? path.replace(/[%#?]/g, encodeURIComponent) : path;
    return [...routes, { specifier, module: home }];
  }

  /** A bundler that is given a project's sources by the program's own imports must not get a second copy of them. */
  #fileToLoad(referenced: Outputs, declaration: string): string | undefined {
    const source = referenced.sourceOf(declaration);
    if (!source) return undefined;
    const loadsSources = !this.runsFromOutput && this.#importedFiles().some((file) => referenced.of(file));
    return loadsSources ? source : referenced.of(source)?.script;
  }
}
