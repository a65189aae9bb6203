// Which declaration a name refers to within its file, by syntax alone.
import type ts from "typescript";
import { cached, type NameSet } from "../model/collections.js";
import type { Compiler } from "./api.js";
import { boundNames, contains, gather, isDerived, isStatic } from "./syntax.js";

const scopes = new WeakMap<ts.Node, ReadonlyMap<string, ts.Node>>();

export function isTopLevel(ts: Compiler, scope: ts.Node): boolean {
  return ts.isSourceFile(scope) || ts.isModuleBlock(scope);
}

export interface Declared {
  readonly declaration: ts.Node;
  readonly scope: ts.Node;
}

/** Undefined for an import or a global. */
export function lookUp(ts: Compiler, name: ts.Identifier): Declared | undefined {
  const scope = scopeDeclaring(ts, name.parent, name.text);
  return scope && { scope, declaration: declaredIn(ts, scope).get(name.text) as ts.Node };
}

/** The nearest one, from `node` outwards. */
export function scopeDeclaring(ts: Compiler, node: ts.Node, name: string): ts.Node | undefined {
  return ts.findAncestor(node, (each) => declaredIn(ts, each).has(name));
}

/** Whether any of `names` is declared between `node` and the top of its file or namespace. */
export function seesLocal(ts: Compiler, node: ts.Node, names: NameSet): boolean {
  for (let scope = node.parent; !isTopLevel(ts, scope); scope = scope.parent) {
    for (const name of declaredIn(ts, scope).keys()) if (names.has(name)) return true;
  }
  return false;
}

/** Whether the code may be evaluated more than once. */
export function mayRepeat(ts: Compiler, node: ts.Node): boolean {
  const repeats = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) ||
    ts.isIterationStatement(each, false) ||
    (ts.isPropertyDeclaration(each) && !isStatic(ts, each));
  return !!ts.findAncestor(node.parent, repeats);
}

/** The class member or function that gives `this` its meaning at `node`. Undefined where reading it could throw. */
export function holderOfThis(ts: Compiler, node: ts.Node): ts.Node | undefined {
  const rebindsThis = (each: ts.Node): boolean =>
    ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each));
  const holder = ts.findAncestor(node, rebindsThis);
  const isOutside = (each: ts.Node): boolean => ts.isComputedPropertyName(each) || ts.isDecorator(each);
  if (!holder || ts.findAncestor(node, (each) => each === holder || isOutside(each)) !== holder) return undefined;
  if (!ts.isConstructorDeclaration(holder) || !isDerived(ts, holder.parent) || ts.isParameter(node)) return holder;
  const isFinishedSuperCall = (each: ts.Node): boolean =>
    ts.isCallExpression(each) && each.expression.kind === ts.SyntaxKind.SuperKeyword && each.end <= node.pos;
  return contains(ts, holder, isFinishedSuperCall) ? holder : undefined;
}

function declaredIn(ts: Compiler, scope: ts.Node): ReadonlyMap<string, ts.Node> {
  return cached(scopes, scope, () => {
    const entries = declarationsOf(ts, scope).flatMap((node) => {
      const { name } = node as ts.NamedDeclaration;
      return name && ts.isBindingName(name) ? boundNames(ts, name).map((each) => [each, node] as const) : [];
    });
    // The last of a function's overloads has its body.
    return new Map(entries);
  });
}

function declarationsOf(ts: Compiler, scope: ts.Node): readonly ts.Node[] {
  const inStatement = (node: ts.Node): readonly ts.Node[] => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations;
    return ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isEnumDeclaration(node) ? [node] : [];
  };
  if (ts.isFunctionLike(scope)) {
    const { body } = scope as Partial<ts.FunctionLikeDeclaration>;
    return [...(ts.isFunctionExpression(scope) ? [scope] : []), ...scope.parameters, ...(body ? varsIn(ts, body) : [])];
  }
  if (ts.isBlock(scope) || ts.isSourceFile(scope) || ts.isModuleBlock(scope))
    return scope.statements.flatMap(inStatement);
  if (scope.kind === ts.SyntaxKind.CaseBlock)
    return (scope as ts.CaseBlock).clauses.flatMap(({ statements }) => statements.flatMap(inStatement));
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? [scope.variableDeclaration] : [];
  if (ts.isEnumDeclaration(scope)) return scope.members;
  if (ts.isClassExpression(scope)) return [scope];
  const { initializer } = ts.isIterationStatement(scope, false) ? (scope as Partial<ts.ForStatement>) : {};
  return initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
}

function varsIn(ts: Compiler, body: ts.Node): ts.Node[] {
  const isInScope = (node: ts.Node): boolean =>
    !ts.isVariableDeclarationList(node) && !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
  const lists = gather(ts, body, (node) => ts.isVariableDeclarationList(node) && node, isInScope);
  return lists.flatMap(({ flags, declarations }) => (flags & ts.NodeFlags.BlockScoped ? [] : [...declarations]));
}
