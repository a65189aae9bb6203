// Where a module's exports go.
import type ts from "typescript";
import { itemsOf } from "../../compiler/syntax.js";
import type { Traveller } from "./traveller.js";

/** `module` is the file itself or, if it `isAssigned`, the value of its `module.exports`. */
export function followImports(module: Traveller, file: ts.SourceFile, isAssigned = false): void {
  const { references, checked } = module.engine;
  const { ts } = checked;
  const bind = (value: Traveller, name: ts.Identifier): void =>
    references.to(name).forEach((each) => value.arrive(each));
  for (const { parent } of references.specifiersOf(file)) {
    const importer = parent.getSourceFile();
    if (ts.isCallExpression(parent)) module.arrive(parent);
    else if (ts.isExternalModuleReference(parent)) bind(module, parent.parent.name);
    else if (ts.isExportDeclaration(parent)) {
      const { exportClause: clause } = parent;
      if (!clause) module.readers.add(undefined, (value, key) => value.heldIn(importer, key));
      else if (!ts.isNamedExports(clause)) module.heldIn(importer, clause.name.text);
      else
        for (const { name, propertyName = name } of itemsOf(clause.elements))
          module.readers.add(propertyName.text, (value) => value.heldIn(importer, name.text));
    } else if (ts.isImportDeclaration(parent) && parent.importClause) {
      const { name: whole, namedBindings: bindings } = parent.importClause;
      if (whole) module.readers.add("default", (value) => bind(value, whole));
      if (whole && isAssigned) bind(module, whole);
      if (bindings && !ts.isNamedImports(bindings)) bind(module, bindings.name);
      else
        for (const { name, propertyName = name } of itemsOf(bindings?.elements))
          module.readers.add(propertyName.text, (value) => bind(value, name));
    }
  }
}
