// Says in a manifest's terms which declaration a name stood for.
import { relative } from "../../compiler/paths.js";
import { once } from "../../model/collections.js";
import type { TypeDeclaration } from "../../model/types.js";
import { scanned } from "../../scan/program/declarations.js";
import { pathWithinFile, ProgramNames } from "../../scan/program/name-index.js";
import { findPackageImports, type PackageImport } from "../../scan/program/package-imports.js";
import type { Scan } from "../../scan/scan.js";
import type { ManifestReference } from "../format/manifest.js";
import type { Exported } from "./exported.js";
import type { OmittedDeclarations } from "./omitted-declarations.js";

export class References {
  readonly #packages = once(() =>
    [...findPackageImports(this.scan.tables), ...this.scan.libraries.imports].filter(
      ({ specifier }) => !specifier.startsWith("."),
    ),
  );

  constructor(
    private readonly scan: Scan,
    private readonly exported: Exported,
    private readonly omitted: OmittedDeclarations,
  ) {}

  /** A source file's declaration file, or any other file itself, from the manifest's folder. */
  fileOf(file: string): string {
    const path = this.scan.tables.project.absolute(file);
    const outputs = this.exported.outputs();
    return relative(outputs.manifestFolder, outputs.of(path)?.declaration ?? path);
  }

  /** `written` is the name that led to it. */
  to(declaration: TypeDeclaration, written = declaration.name): ManifestReference {
    const { project } = this.scan.tables;
    if (declaration.origin === "global") return { name: declaration.qualifiedName };
    const file = scanned(declaration).syntax.getSourceFile();
    const name = declaration.kind === "module" ? "" : pathWithinFile(declaration);
    if (project.isOwn(file)) this.omitted.name(name.split(".")[0] ?? "", file);
    else {
      const segments = written.split(".");
      const paths = [name, ...segments.map((_, index) => segments.slice(index).join(".")), "default", ""];
      for (const path of paths) {
        const from = this.#packages().find((each) => this.#leadsTo(each, path, declaration));
        if (from) return { package: from.specifier, name: path };
      }
    }
    return { file: this.fileOf(file.fileName), name };
  }

  #leadsTo(from: PackageImport, path: string, declaration: TypeDeclaration): boolean {
    const names = new ProgramNames(this.scan.tables, [], () => [{ ...from, specifier: "_" }]);
    return names.inLibraries(["_", ...(path ? path.split(".") : [])]).includes(declaration);
  }
}
