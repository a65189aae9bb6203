// Which of the program's files a module loads at run time.
import type ts from "typescript";
import { isTypeOnly, spanOf, walk } from "../compiler/syntax.js";
import type { SourceModule } from "../model/world.js";
import type { Scan } from "./scan.js";

/** The program's files that survive in `file`'s output as imports. */
export function runtimeImports(scan: Scan, file: ts.SourceFile): string[] {
  const { ts, options } = scan;
  const used = new Set<string>();
  walk(ts, file, (node) => {
    if (ts.isIdentifier(node)) used.add(node.text);
    // Decorator metadata turns types into values.
    if (options.emitDecoratorMetadata && ts.isDecorator(node))
      for (const name of metadataNames(scan, node)) used.add(name.text);
    return !isTypeOnly(ts, node) && !ts.isImportDeclaration(node);
  });
  const isValue = (name: ts.Node): boolean => !!((scan.symbolAt(name)?.flags ?? 0) & ts.SymbolFlags.Value);
  const isKept = (name: ts.Identifier | undefined): boolean => !!name && used.has(name.text) && isValue(name);

  const specifierOf = (statement: ts.Statement): ts.Expression | undefined | false => {
    if (ts.isImportEqualsDeclaration(statement)) {
      return (
        !statement.isTypeOnly &&
        ts.isExternalModuleReference(statement.moduleReference) &&
        statement.moduleReference.expression
      );
    }
    if (ts.isExportDeclaration(statement)) {
      const { exportClause: clause, isTypeOnly: typesOnly, moduleSpecifier } = statement;
      const hasValue =
        !clause || !ts.isNamedExports(clause) || clause.elements.some((each) => !each.isTypeOnly && isValue(each.name));
      return !typesOnly && (hasValue || options.verbatimModuleSyntax) && moduleSpecifier;
    }
    if (!ts.isImportDeclaration(statement)) return undefined;
    const { importClause: clause, moduleSpecifier } = statement;
    if (!clause || (options.verbatimModuleSyntax && !ts.isTypeOnlyImportDeclaration(clause))) return moduleSpecifier;
    const bindings = clause.namedBindings;
    const names =
      bindings && ts.isNamedImports(bindings) ? bindings.elements.map(({ name }) => name) : [bindings?.name];
    return !ts.isTypeOnlyImportDeclaration(clause) && [clause.name, ...names].some(isKept) && moduleSpecifier;
  };
  const specifiers = [...file.statements.map(specifierOf), ...requiredAtLoad(scan, file)];
  return specifiers.flatMap((specifier) => (specifier && ownFileOf(scan, specifier)) || []);
}

export function awaitedImports(scan: Scan, source: ts.SourceFile): SourceModule["awaitedImports"] {
  const { ts } = scan;
  const found: SourceModule["awaitedImports"][number][] = [];
  walk(ts, source, (node) => {
    const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = isImport && ts.findAncestor(node, ts.isAwaitExpression) ? node.arguments[0] : undefined;
    const file = specifier && ownFileOf(scan, specifier);
    if (file) found.push({ file, span: spanOf(node) });
    return !ts.isFunctionLike(node) && !isTypeOnly(ts, node);
  });
  return found;
}

function ownFileOf({ ts, checker, project }: Scan, specifier: ts.Expression): string | undefined {
  const imported = checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
  return imported && project.isOwn(imported) ? imported.fileName : undefined;
}

/** Only in JavaScript does the checker follow `require("…")`. */
function requiredAtLoad({ ts }: Scan, file: ts.SourceFile): ts.Expression[] {
  const specifiers: ts.Expression[] = [];
  walk(ts, file, (node) => {
    const isRequire =
      ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require";
    if (isRequire) specifiers.push(...node.arguments);
    return !!(node.flags & ts.NodeFlags.JavaScriptFile) && !ts.isFunctionLike(node);
  });
  return specifiers;
}

/** The class names that `emitDecoratorMetadata` writes out for the declaration under a decorator. */
export function metadataNames({ ts }: Scan, decorator: ts.Decorator): ts.Identifier[] {
  const holder = ts.isParameter(decorator.parent) ? decorator.parent.parent : decorator.parent;
  const described = ts.isClassLike(holder) ? holder.members.find(ts.isConstructorDeclaration) : holder;
  const { type, parameters = [] } = (described ?? {}) as {
    type?: ts.TypeNode;
    parameters?: readonly ts.ParameterDeclaration[];
  };
  return [type, ...parameters.map((parameter) => parameter.type)].flatMap((node) =>
    node && ts.isTypeReferenceNode(node) && ts.isIdentifier(node.typeName) ? [node.typeName] : [],
  );
}
