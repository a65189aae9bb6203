// Says in a manifest's terms which declaration a name stood for.
import { once } from "../../model/collections.js";
import type { ManifestReference } from "../../model/manifest.js";
import type { TypeDeclaration } from "../../model/types.js";
import { findLibraryImports, type LibraryImport } from "../libraries.js";
import { Names, pathWithinFile } from "../names.js";
import { relative } from "../project.js";
import type { Scan } from "../scan.js";
import type { DroppedDeclarations } from "./dropped.js";
import type { Exported } from "./exported.js";

export class References {
  readonly #packages = once(() =>
    [...findLibraryImports(this.scan), ...this.scan.imported.imports].filter(
      ({ specifier }) => !specifier.startsWith("."),
    ),
  );

  constructor(
    private readonly scan: Scan,
    private readonly exported: Exported,
    private readonly dropped: DroppedDeclarations,
  ) {}

  /** A source file's declaration file, or any other file itself, from the manifest's folder. */
  fileOf(file: string): string {
    const path = this.scan.project.absolute(file);
    const outputs = this.exported.outputs();
    return relative(outputs.manifestFolder, outputs.of(path)?.declaration ?? path);
  }

  /** `written` is the name that led to it. */
  to(declaration: TypeDeclaration, written = declaration.name): ManifestReference {
    const { declarations, project } = this.scan;
    if (declaration.origin === "global") return { name: declaration.qualifiedName };
    const file = declarations.scanned(declaration).syntax.getSourceFile();
    const name = declaration.kind === "module" ? "" : pathWithinFile(declaration);
    if (project.isOwn(file)) this.dropped.name(name.split(".")[0] ?? "", file);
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

  #leadsTo(from: LibraryImport, path: string, declaration: TypeDeclaration): boolean {
    const names = new Names(this.scan, [], () => [{ ...from, specifier: "_" }]);
    return names.inLibraries(["_", ...(path ? path.split(".") : [])]).includes(declaration);
  }
}
