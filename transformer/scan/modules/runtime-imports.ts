// Which of the program's files a module loads at run time.
import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import {
  boundNames,
  gather,
  hasModifier,
  importedNames,
  isTypeOnly,
  metadataNames,
  spanOf,
  walk,
} from "../../compiler/syntax.js";
import { searchFor, searchOnce } from "../../compiler/word-search.js";
import { cached, once } from "../../model/collections.js";
import type { Opening, SourceModule } from "../../model/world.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { loadsEnvironment } from "./shared-state.js";

const IMPORT = searchFor(["import"]);

/** An import or an export of one of the program's files. */
interface Dependency {
  readonly file: string;
  /** It is in the output if one of these is a value. Undefined if it always is. */
  readonly names: readonly ts.Node[] | undefined;
}

/** For each of the program's files, those that survive in its output as imports. */
export function runtimeImports(checked: CheckedProgram): Map<ts.SourceFile, string[]> {
  const { ts, checker, program, project } = checked;
  const values = new Map<string, ReadonlySet<string>>();
  // Most imports name a class or a function that the file itself declares, which takes no checker to see.
  const settled = (dependency: Dependency): Dependency => {
    const { file, names = [] } = dependency;
    const exported = cached(values, file, () => valuesExportedBy(ts, program.getSourceFile(file) as ts.SourceFile));
    const isDeclared = ({ parent }: ts.Node): boolean => {
      if (parent.kind === ts.SyntaxKind.NamespaceImport) return exported.size > 0;
      const { propertyName, name } = parent as ts.ImportSpecifier;
      const isNamed = ts.isNamedImports(parent.parent) || ts.isNamedExports(parent.parent);
      return isNamed && exported.has((propertyName ?? name).text);
    };
    return names.some(isDeclared) ? { file, names: undefined } : dependency;
  };
  const written = project.sources.map((file) => [file, dependenciesOf(checked, file).map(settled)] as const);
  checker.askAhead?.symbolsAt(written.flatMap(([, all]) => all.flatMap(({ names }) => names?.[0] ?? [])));
  const isValue = (name: ts.Node): boolean => !!((checked.symbolAt(name)?.flags ?? 0) & ts.SymbolFlags.Value);
  const kept = ({ file, names }: Dependency): string[] => (!names || names.some(isValue) ? [file] : []);
  return new Map(written.map(([file, all]) => [file, all.flatMap(kept)]));
}

function valuesExportedBy(ts: Compiler, file: ts.SourceFile): Set<string> {
  const namesOf = (node: ts.Statement): string[] => {
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name));
    const isValue = ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isEnumDeclaration(node);
    return isValue && node.name && !hasModifier(ts, node, ts.SyntaxKind.DefaultKeyword) ? [node.name.text] : [];
  };
  return new Set(file.statements.filter((node) => hasModifier(ts, node, ts.SyntaxKind.ExportKeyword)).flatMap(namesOf));
}

function dependenciesOf(checked: CheckedProgram, source: ts.SourceFile): Dependency[] {
  const { ts, options } = checked;
  const used = once(() => namesUsedIn(checked, source));
  const on = (specifier: ts.Expression | undefined, names?: () => readonly ts.Node[]): Dependency[] => {
    const file = specifier && ownFileOf(checked, specifier);
    return file ? [{ file, names: options.verbatimModuleSyntax ? undefined : names?.() }] : [];
  };
  const inStatement = (statement: ts.Statement): Dependency[] => {
    if (ts.isImportEqualsDeclaration(statement)) {
      const { isTypeOnly: typesOnly, moduleReference: reference } = statement;
      return !typesOnly && ts.isExternalModuleReference(reference) ? on(reference.expression) : [];
    }
    if (ts.isExportDeclaration(statement)) {
      const { exportClause: clause, isTypeOnly: typesOnly, moduleSpecifier } = statement;
      if (typesOnly) return [];
      if (!clause || !ts.isNamedExports(clause)) return on(moduleSpecifier);
      return on(moduleSpecifier, () => clause.elements.flatMap((each) => (each.isTypeOnly ? [] : [each.name])));
    }
    if (!ts.isImportDeclaration(statement)) return [];
    const { importClause: clause, moduleSpecifier } = statement;
    if (!clause) return on(moduleSpecifier);
    if (ts.isTypeOnlyImportDeclaration(clause)) return [];
    return on(moduleSpecifier, () => importedNames(ts, statement).filter(({ text }) => used().has(text)));
  };
  return [...source.statements.flatMap(inStatement), ...requiredAtLoad(checked, source).flatMap((each) => on(each))];
}

/** Those of its imports that a file uses as values, among other names. */
export function namesUsedIn({ ts, options }: CheckedProgram, file: ts.SourceFile): Set<string> {
  const used = new Set<string>();
  const imported = file.statements.flatMap((statement) => importedNames(ts, statement).map(({ text }) => text));
  const mentions = searchOnce(file, [...imported, ...(options.emitDecoratorMetadata ? ["@"] : [])], used);
  walk(ts, file, (node) => {
    if (!mentions(node)) return false;
    if (ts.isIdentifier(node)) used.add(node.text);
    // Decorator metadata turns types into values.
    if (options.emitDecoratorMetadata && ts.isDecorator(node))
      for (const name of metadataNames(ts, node)) used.add(name.text);
    return !isTypeOnly(ts, node) && !ts.isImportDeclaration(node);
  });
  return used;
}

/** What a module's first statements import, and whether it goes on to set anything up. */
export function openingOf(checked: CheckedProgram, module: SourceModule, file: ts.SourceFile): Opening {
  const { ts } = checked;
  const imports = file.statements.filter(ts.isImportDeclaration);
  const filesOf = (nodes: readonly ts.ImportDeclaration[]): string[] =>
    nodes.flatMap(({ moduleSpecifier }) => ownFileOf(checked, moduleSpecifier) ?? []);
  const specifiers = imports
    .filter(({ importClause }) => !importClause || !ts.isTypeOnlyImportDeclaration(importClause))
    .map(({ moduleSpecifier }) => moduleSpecifier as ts.StringLiteral);
  const isCommand = (node: ts.Statement): boolean =>
    (ts.isExpressionStatement(node) && !ts.isStringLiteral(node.expression)) ||
    ts.isIfStatement(node) ||
    ts.isTryStatement(node) ||
    ts.isIterationStatement(node, false);
  const firstCommand = file.statements.find(isCommand);
  return {
    maySetUp: !!firstCommand || specifiers.some(({ text }) => loadsEnvironment(text)),
    get leadingImports() {
      const isLate = ({ pos }: ts.Node): boolean => module.format === "cjs" && pos > (firstCommand?.pos ?? Infinity);
      const late = filesOf(imports.filter(isLate));
      return module.imports.filter((each) => !late.includes(each));
    },
    get leadingBareImports() {
      const first = imports.find((each) => each.importClause && module.imports.includes(filesOf([each])[0] ?? ""));
      return filesOf(imports.filter(({ importClause, pos }) => !importClause && pos < (first?.pos ?? Infinity)));
    },
    get packages() {
      const isPackage = (specifier: ts.StringLiteral): boolean =>
        !/^(\.|heddle($|\/))/.test(specifier.text) && !isBuiltin(specifier.text) && !ownFileOf(checked, specifier);
      return specifiers.filter(isPackage).map(({ text }) => text);
    },
  };
}

export function awaitedImports(checked: CheckedProgram, source: ts.SourceFile): SourceModule["awaitedImports"] {
  const { ts } = checked;
  const found: SourceModule["awaitedImports"][number][] = [];
  const mayImport = IMPORT(source);
  walk(ts, source, (node) => {
    const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = isImport && ts.findAncestor(node, ts.isAwaitExpression) ? node.arguments[0] : undefined;
    const file = specifier && ownFileOf(checked, specifier);
    if (file) found.push({ file, span: spanOf(node) });
    return mayImport(node) && !ts.isFunctionLike(node) && !isTypeOnly(ts, node);
  });
  return found;
}

function ownFileOf({ ts, checker, project }: CheckedProgram, specifier: ts.Expression): string | undefined {
  const module = checker.getSymbolAtLocation(specifier);
  const imported = module?.isOnlyDeclared ? undefined : module?.declarations?.find(ts.isSourceFile);
  return imported && project.isOwn(imported) ? imported.fileName : undefined;
}

/** Only in JavaScript does the checker follow `require("…")`. */
function requiredAtLoad({ ts }: CheckedProgram, file: ts.SourceFile): ts.Expression[] {
  const isRequire = (node: ts.Node): node is ts.CallExpression =>
    ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require";
  const runsAtLoad = (node: ts.Node): boolean =>
    !!(node.flags & ts.NodeFlags.JavaScriptFile) && !ts.isFunctionLike(node);
  return gather(ts, file, (node) => isRequire(node) && [...node.arguments], runsAtLoad).flat();
}
