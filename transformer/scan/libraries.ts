// The modules that the program imports from outside itself.
import type ts from "typescript";
import type { Scan } from "./scan.js";

export interface LibraryImport {
  readonly importer: ts.SourceFile;
  readonly specifier: string;
  readonly module: ts.Symbol;
  /** The exports that some file imports by name. */
  readonly names: Set<string>;
}

export function findLibraryImports(scan: Scan): LibraryImport[] {
  const { ts, checker, project } = scan;
  const found = new Map<ts.Symbol, LibraryImport>();
  for (const importer of project.sources) {
    for (const statement of importer.statements) {
      const required =
        ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)
          ? statement.moduleReference.expression
          : undefined;
      const specifier =
        ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? statement.moduleSpecifier : required;
      const module = specifier && checker.getSymbolAtLocation(specifier);
      if (
        !module ||
        !ts.isStringLiteral(specifier) ||
        module.declarations?.some((node) => ts.isSourceFile(node) && project.isOwn(node))
      )
        continue;
      const library = found.get(module) ?? { importer, specifier: specifier.text, module, names: new Set<string>() };
      found.set(module, library);
      const bindings = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : undefined;
      if (bindings && ts.isNamedImports(bindings))
        for (const each of bindings.elements) library.names.add((each.propertyName ?? each.name).text);
    }
  }
  return [...found.values()];
}

/** What `export = …` assigns, if the module has one. */
export function assignedExport(scan: Scan, module: ts.Symbol): ts.Symbol | undefined {
  const assigned = module.exports?.get(scan.ts.InternalSymbolName.ExportEquals);
  return assigned && scan.unalias(assigned);
}
