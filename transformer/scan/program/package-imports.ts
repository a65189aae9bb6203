// The modules that the program imports from outside itself.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import type { CheckedProgram } from "./checked-program.js";

export interface PackageImport {
  readonly importer: ts.SourceFile;
  readonly specifier: string;
  readonly module: CheckerSymbol;
  /** The exports that some file imports by name. */
  readonly names: Set<string>;
}

export function findPackageImports(checked: CheckedProgram): PackageImport[] {
  const { ts, checker, project } = checked;
  const found = new Map<CheckerSymbol, PackageImport>();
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
export function assignedExport(checked: CheckedProgram, module: CheckerSymbol): CheckerSymbol | undefined {
  const assigned = module.exports?.get(checked.ts.InternalSymbolName.ExportEquals);
  return assigned && checked.unalias(assigned);
}
