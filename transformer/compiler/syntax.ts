// Questions about syntax that both scan and emit ask.
import type ts from "typescript";
import type { NodeId, Span } from "../model/source.js";
import type { Compiler } from "./api.js";

export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

export function idOf(node: ts.Node): NodeId {
  return `${node.pos}:${node.end}:${node.kind}`;
}

export function positionOf(id: NodeId): number {
  return Number.parseInt(id, 10);
}

export function endOf(id: NodeId): number {
  return Number(id.split(":")[1]);
}

export function encloses(outer: NodeId, inner: NodeId): boolean {
  return positionOf(outer) <= positionOf(inner) && endOf(inner) <= endOf(outer);
}

export function spanOf(node: ts.Node): Span {
  const file = node.getSourceFile();
  const start = node.getStart(file);
  return { file: file.fileName, start, length: node.end - start };
}

/** In JavaScript, TypeScript 7 makes types and modifiers of what JSDoc says, where 6 makes none. */
export function isFromComment(ts: Compiler, node: ts.Node): boolean {
  return !!(node.flags & ((ts.NodeFlags as { Reparsed?: number }).Reparsed ?? 0));
}

/** The type annotation of a declaration. */
export function writtenTypeOf(
  ts: Compiler,
  node: { readonly type?: ts.TypeNode } | undefined,
): ts.TypeNode | undefined {
  const type = node?.type;
  return type && !isFromComment(ts, type) ? type : undefined;
}

/** `declare global`. */
export function isGlobalAugmentation(ts: Compiler, node: ts.Node): boolean {
  if (!ts.isModuleDeclaration(node) || !ts.isIdentifier(node.name) || node.name.text !== "global") return false;
  // `namespace global` has a keyword of its own before the name.
  return node.name.pos === (node.modifiers?.end ?? node.pos);
}

export function hasModifier(ts: Compiler, node: ts.Node, kind: ts.SyntaxKind): boolean {
  const isIt = (modifier: ts.Node): boolean => modifier.kind === kind && !isFromComment(ts, modifier);
  return ts.canHaveModifiers(node) && itemsOf(node.modifiers).some(isIt);
}

/** The methods of arrays take a slow path over one of TypeScript 7's lists, whose items are getters. */
export function itemsOf<T extends ts.Node>(list: readonly T[] | undefined): T[] {
  const items: T[] = [];
  for (let index = 0; list && index < list.length; index++) items.push(list.at(index) as T);
  return items;
}

export function isStatic(ts: Compiler, member: ts.Node): boolean {
  return ts.isClassStaticBlockDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.StaticKeyword);
}

export function isConst(ts: Compiler, node: ts.Node): node is ts.VariableDeclaration {
  return ts.isVariableDeclaration(node) && (node.parent.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
}

export function isAmbient(ts: Compiler, node: ts.Node): boolean {
  const isDeclared = (each: ts.Node): boolean => hasModifier(ts, each, ts.SyntaxKind.DeclareKeyword);
  return node.getSourceFile().isDeclarationFile || !!ts.findAncestor(node, isDeclared);
}

export function decoratorsOf(ts: Compiler, node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

/** Parentheses and type syntax, which change nothing at run time. */
export function isWrapper(ts: Compiler, node: ts.Node): node is ts.Expression & { readonly expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isExpressionWithTypeArguments(node)
  );
}

export function unwrap(ts: Compiler, expression: ts.Expression): ts.Expression {
  return isWrapper(ts, expression) ? unwrap(ts, expression.expression) : expression;
}

/** "Symbol.iterator" for a name or a chain of members of one, however it is written. Undefined for all else. */
export function dottedName(ts: Compiler, expression: ts.Expression): string | undefined {
  const members: string[] = [];
  let node = unwrap(ts, expression);
  for (; isAccess(ts, node); node = unwrap(ts, node.expression)) {
    const member = accessedName(ts, node);
    if (member === undefined) return undefined;
    members.unshift(member);
  }
  return ts.isIdentifier(node) ? [node.text, ...members].join(".") : undefined;
}

/** The `b` of `a.b` and of `a["b"]`. */
export function accessedName(ts: Compiler, access: ts.AccessExpression): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  const key = unwrap(ts, access.argumentExpression);
  return ts.isStringLiteralLike(key) ? key.text : undefined;
}

/** The `b` of `b` and of `a.b`. */
export function lastName(ts: Compiler, written: ts.Node): string | undefined {
  const node = unwrap(ts, written as ts.Expression);
  return ts.isIdentifier(node) ? node.text : isAccess(ts, node) ? accessedName(ts, node) : undefined;
}

/** `node` with the wrappers around it. */
export function outermost(ts: Compiler, node: ts.Node): ts.Node {
  return isWrapper(ts, node.parent) ? outermost(ts, node.parent) : node;
}

export function hasBody(ts: Compiler, node: ts.Node): node is FunctionWithBody {
  return ts.isFunctionLike(node) && !!(node as Partial<FunctionWithBody>).body;
}

export function isFunctionValue(ts: Compiler, node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

/** A function or a class that takes its `name` from whatever it is assigned to. */
export function isNameless(ts: Compiler, value: ts.Expression): boolean {
  const held = unwrap(ts, value);
  return (isFunctionValue(ts, held) || ts.isClassExpression(held)) && !held.name;
}

export function isAccess(ts: Compiler, node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isNameOrAccess(ts: Compiler, node: ts.Node): node is ts.Identifier | ts.AccessExpression {
  return ts.isIdentifier(node) || isAccess(ts, node);
}

export function isAssignmentOperator(ts: Compiler, kind: ts.SyntaxKind): boolean {
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(ts: Compiler, node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** Syntax that leaves nothing in the output. `extends Base<T>` is a type node too, but `Base` is a value. */
export function isTypeOnly(ts: Compiler, node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  return (
    (node.kind >= ts.SyntaxKind.FirstTypeNode && node.kind <= ts.SyntaxKind.LastTypeNode) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isTypeParameterDeclaration(node)
  );
}

/** Whether any node from `root` down passes `test`, without going into those that `skip` names. */
export function contains(
  ts: Compiler,
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  skip?: (node: ts.Node) => boolean,
): boolean {
  let found = false;
  walk(ts, root, (node) => !(found ||= test(node)) && !skip?.(node));
  return found;
}

/** Visits in source order, going into each node for which `enter` is true. Generated code can be too deep to recurse. */
export function walk(ts: Compiler, root: ts.Node, enter: (node: ts.Node) => boolean): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!enter(node)) continue;
    ts.forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** What `pick` makes of each node from `root` down, going into those for which `enter` is true. */
export function gather<T>(
  ts: Compiler,
  root: ts.Node,
  pick: (node: ts.Node) => T | false | undefined,
  enter: (node: ts.Node) => boolean = () => true,
): T[] {
  const found: T[] = [];
  walk(ts, root, (node) => {
    const picked = pick(node);
    if (picked) found.push(picked);
    return enter(node);
  });
  return found;
}

/** The expressions that a function with this body returns. */
export function returnedBy(ts: Compiler, body: ts.ConciseBody): ts.Expression[] {
  if (!ts.isBlock(body)) return [body];
  const isOwn = (node: ts.Node): boolean => !ts.isFunctionLike(node) && !ts.isExpression(node);
  return gather(ts, body, (node) => ts.isReturnStatement(node) && node.expression, isOwn);
}

/** `a ? b : c ?? d` may have the value of b, c or d. */
export function choicesOf(ts: Compiler, expression: ts.Expression): ts.Expression[] {
  const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
  const choices: ts.Expression[] = [];
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unwrap(ts, next);
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.kind : undefined;
    const { left, right } = node as ts.BinaryExpression;
    if (ts.isConditionalExpression(node)) pending.push(node.whenFalse, node.whenTrue);
    else if (operator === BarBarToken || operator === QuestionQuestionToken) pending.push(right, left);
    else if (operator === AmpersandAmpersandToken || operator === CommaToken) pending.push(right);
    else choices.push(node);
  }
  return choices;
}

/** `left = right`, and no other assignment. */
export function isPlainAssignment(ts: Compiler, node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** `=`, `??=`, `||=` or `&&=`: the left side may get the right one as it is. */
export function isStoringAssignment(ts: Compiler, node: ts.Node): node is ts.BinaryExpression {
  const { AmpersandAmpersandEqualsToken, BarBarEqualsToken, EqualsToken, QuestionQuestionEqualsToken } = ts.SyntaxKind;
  const operator = ts.isBinaryExpression(node) && node.operatorToken.kind;
  return (
    operator === EqualsToken ||
    operator === QuestionQuestionEqualsToken ||
    operator === BarBarEqualsToken ||
    operator === AmpersandAmpersandEqualsToken
  );
}

/** Node reads the names in `module.exports = { a, b }` from the text, so that literal must stay in its place. */
export function isAssignedToExports(ts: Compiler, node: ts.Node): boolean {
  const { parent } = outermost(ts, node);
  return isPlainAssignment(ts, parent) && dottedName(ts, parent.left) === "module.exports";
}

/** Whether evaluating it can call anything or change anything. Making a function does neither. */
export function hasEffects(ts: Compiler, expression: ts.Node): boolean {
  const isEffect = (node: ts.Node): boolean =>
    ts.isCallExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isTaggedTemplateExpression(node) ||
    ts.isDeleteExpression(node) ||
    isIncrement(ts, node) ||
    (ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind));
  return contains(ts, expression, isEffect, ts.isFunctionLike);
}

export function baseOf(ts: Compiler, node: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}

export function isDerived(ts: Compiler, node: ts.ClassLikeDeclaration): boolean {
  return !!node.heritageClauses?.some((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword);
}

export function isThisParameter(ts: Compiler, { name }: ts.ParameterDeclaration): boolean {
  return ts.isIdentifier(name) && name.text === "this";
}

/** Without `this`. */
export function parametersOf(ts: Compiler, code: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return itemsOf(code.parameters).filter((each, index) => index || !isThisParameter(ts, each));
}

export function isParameterProperty(ts: Compiler, parameter: ts.ParameterDeclaration): boolean {
  return !!parameter.modifiers?.some((modifier) => !ts.isDecorator(modifier));
}

/** Whether an access reads its member, writes it, or both. */
export function accessKinds(ts: Compiler, node: ts.AccessExpression | ts.Identifier): ("get" | "set")[] {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isDeleteExpression(parent)) return [];
  const isUpdated =
    ts.isBinaryExpression(parent) && parent.left === outer && isAssignmentOperator(ts, parent.operatorToken.kind);
  if (isIncrement(ts, parent) || (isUpdated && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken))
    return ["get", "set"];
  return isAssignmentTarget(ts, node) ? ["set"] : ["get"];
}

export function isAssignmentTarget(ts: Compiler, node: ts.Node): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent))
    return parent.left === outer && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === outer;
  if (ts.isArrayLiteralExpression(parent)) return isAssignmentTarget(ts, parent);
  const isElement = ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent) || ts.isPropertyAssignment(parent);
  return isElement && isAssignmentTarget(ts, parent.parent);
}

export function boundNames(ts: Compiler, name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return (name.elements as readonly ts.ArrayBindingElement[]).flatMap((element) =>
    ts.isBindingElement(element) ? boundNames(ts, element.name) : [],
  );
}

/** The names that an import gives. Empty for any other statement. */
export function importedNames(ts: Compiler, statement: ts.Statement): ts.Identifier[] {
  if (ts.isImportEqualsDeclaration(statement)) return [statement.name];
  if (!ts.isImportDeclaration(statement) || !statement.importClause) return [];
  const { name, namedBindings } = statement.importClause;
  const bindings =
    namedBindings && ts.isNamedImports(namedBindings) ? itemsOf(namedBindings.elements) : [namedBindings];
  return [name, ...bindings.map((binding) => binding?.name)].filter((each) => each !== undefined);
}

/** The compiler counts `import a = require()` and `export =` too, which are CommonJS. */
export function isModuleStatement(ts: Compiler, node: ts.Statement): boolean {
  if (ts.isExportAssignment(node)) return !node.isExportEquals;
  return (
    ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || hasModifier(ts, node, ts.SyntaxKind.ExportKeyword)
  );
}

/** The directives, such as "use strict", and the statements after them. */
export function splitDirectives(ts: Compiler, statements: readonly ts.Statement[]): [ts.Statement[], ts.Statement[]] {
  const all = itemsOf(statements);
  const end = all.findIndex((each) => !ts.isExpressionStatement(each) || !ts.isStringLiteral(each.expression));
  return end < 0 ? [all, []] : [all.slice(0, end), all.slice(end)];
}

/** The class names that `emitDecoratorMetadata` writes out for the declaration under a decorator. */
export function metadataNames(ts: Compiler, decorator: ts.Decorator): ts.Identifier[] {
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
