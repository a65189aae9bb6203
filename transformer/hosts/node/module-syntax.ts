// What a file's syntax says about its module format.
import type ts from "typescript";
import { isModuleStatement } from "../../compiler/syntax.js";
import type { Toolchain } from "../../compiler/toolchain.js";

export interface ModuleSyntax {
  /** Node would take it for an ES module. */
  readonly isModule: boolean;
  /** It is a syntax error as CommonJS, even once `import` and `export` are compiled away. */
  readonly isOnlyModule: boolean;
  /** What it imports as it loads. */
  readonly imports: readonly string[];
}

/** The parameters of the function that Node wraps CommonJS in. */
const WRAPPER_PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

export function readModuleSyntax(ts: Toolchain, path: string, text: string): ModuleSyntax {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const isOnlyModule = hasImportMetaOrTopLevelAwait(ts, file) || redeclaresWrapperParameter(ts, file);
  const imports = file.statements.flatMap((statement) => {
    const from = (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) && statement.moduleSpecifier;
    return from && ts.isStringLiteral(from) ? [from.text] : [];
  });
  const assignsExports = file.statements.some((each) => ts.isExportAssignment(each) && each.isExportEquals);
  return {
    isModule: isOnlyModule || (!assignsExports && file.statements.some((each) => isModuleStatement(ts, each))),
    isOnlyModule,
    imports,
  };
}

function hasImportMetaOrTopLevelAwait(ts: Toolchain, file: ts.SourceFile): boolean {
  const awaits = (node: ts.Node): boolean =>
    ts.isAwaitExpression(node) ||
    (ts.isForOfStatement(node) && !!node.awaitModifier) ||
    (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.AwaitUsing);
  // A list and not recursion, since a long chain of calls is a deep tree.
  const pending: [node: ts.Node, isTopLevel: boolean][] = [[file, true]];
  for (const [node, isTopLevel] of pending) {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return true;
    if (isTopLevel && awaits(node)) return true;
    ts.forEachChild(node, (child) => void pending.push([child, isTopLevel && !ts.isFunctionLike(node)]));
  }
  return false;
}

function redeclaresWrapperParameter(ts: Toolchain, { statements }: ts.SourceFile): boolean {
  return statements.some(
    (statement) =>
      ts.isVariableStatement(statement) &&
      // An exported variable becomes a property, and a declared one is erased.
      !statement.modifiers &&
      !!(statement.declarationList.flags & ts.NodeFlags.BlockScoped) &&
      statement.declarationList.declarations.some(
        ({ name }) => ts.isIdentifier(name) && WRAPPER_PARAMETERS.includes(name.text),
      ),
  );
}
