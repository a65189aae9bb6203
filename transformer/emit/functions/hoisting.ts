// A body that around advice wraps is best hoisted to a function beside its class or its top-level statement: made once, and easy to inline.
// One that would mean something else out there stays behind as a closure.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { seesLocal } from "../../compiler/scopes.js";
import { decoratorsOf, hasEffects, isFunctionValue, isStatic, isTypeOnly } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import type { Facts } from "./code-facts.js";

export function isStatementList(ts: Compiler, node: ts.Node | undefined): boolean {
  return !!node && (ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node));
}

/** `original` is the function as parsed. */
export function canHoist(ts: Compiler, original: ts.FunctionLikeDeclaration, facts: Facts): boolean {
  // A script is not strict outside its classes.
  if (facts.isTied || !ts.isExternalModule(original.getSourceFile())) return false;
  if (ts.isFunctionExpression(original) && original.name && facts.mentioned.has(original.name.text)) return false;
  const owner = ts.findAncestor(original, ts.isClassLike);
  if (!owner) return !(ts.isArrowFunction(original) && facts.usesThis) && !seesLocal(ts, original, facts.mentioned);
  if (!isMemberCode(ts, original)) return false;
  if (owner.name && facts.mentioned.has(owner.name.text) && !outerNameWorks(ts, owner)) return false;
  const isBarrier = (node: ts.Node): boolean => ts.isStatement(node) || ts.isFunctionLike(node) || ts.isClassLike(node);
  const anchor = ts.isClassDeclaration(owner) ? owner : ts.findAncestor(owner.parent, isBarrier);
  return (
    !!anchor &&
    ts.isStatement(anchor) &&
    !ts.isFunctionLike(anchor) &&
    !ts.isIterationStatement(anchor, false) &&
    !ts.isSwitchStatement(anchor) &&
    !ts.isEnumDeclaration(anchor) &&
    isStatementList(ts, anchor.parent) &&
    (anchor === owner || !ts.isClassLike(anchor))
  );
}

/** A member of a class, or a literal in a field's value. */
function isMemberCode(ts: Compiler, original: ts.Node): boolean {
  const around = ts.findAncestor(original.parent, (node) => ts.isFunctionLike(node) || ts.isClassElement(node));
  return ts.isClassLike(original.parent) || (!!around && ts.isPropertyDeclaration(around));
}

/** Outside a class, its name is not bound until its static code and its decorators have run. */
function outerNameWorks(ts: Compiler, owner: ts.ClassLikeDeclaration): boolean {
  const runsEarly = (member: ts.ClassElement): boolean =>
    decoratorsOf(ts, member).length > 0 || (isStatic(ts, member) && !ts.isFunctionLike(member));
  return ts.isClassDeclaration(owner) && !decoratorsOf(ts, owner).length && !owner.members.some(runsEarly);
}

/** Whether none of the program's own code can run while this statement does. */
export function isInert(ts: Compiler, node: ts.Node): boolean {
  const isPlain = (value: ts.Expression | undefined): boolean =>
    !value || ts.isLiteralExpression(value) || ts.isIdentifier(value) || isFunctionValue(ts, value);
  const isInertMember = (member: ts.ClassElement): boolean =>
    !ts.isClassStaticBlockDeclaration(member) &&
    !(member.name && ts.isComputedPropertyName(member.name) && hasEffects(ts, member.name)) &&
    !(ts.isPropertyDeclaration(member) && isStatic(ts, member) && !isPlain(member.initializer)) &&
    ![member, ...(ts.isFunctionLike(member) ? member.parameters : [])].some((each) => decoratorsOf(ts, each).length);
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.every(
      ({ name, initializer }) => ts.isIdentifier(name) && isPlain(initializer),
    );
  }
  if (ts.isClassDeclaration(node)) {
    const extendsByName = !node.heritageClauses?.some((clause) => hasEffects(ts, clause));
    return extendsByName && !decoratorsOf(ts, node).length && node.members.every(isInertMember);
  }
  return (
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    isTypeOnly(ts, node)
  );
}

/**
 * `statement`, with what was hoisted out of it. At the top of an ES module V8 takes a function declaration for a
 * variable that may change, and will not inline it into a twin: around advice costs twice as much. So there each
 * becomes a const, placed ahead of any code that could call it.
 */
export function withHoisted(
  file: FileContext,
  statement: ts.Statement,
  hoisted: readonly ts.Statement[],
): ts.Statement[] {
  const { ts, b, plan } = file;
  const { parent, pos } = ts.getOriginalNode(statement);
  if (plan.format === "cjs" || plan.loadsInCycle || !ts.isSourceFile(parent)) return [statement, ...hoisted];
  const others = hoisted.filter((each) => !ts.isFunctionDeclaration(each));
  const constants = hoisted
    .filter(ts.isFunctionDeclaration)
    .map((node) => b.declare("const", node.name as ts.Identifier, b.asExpression(node, ts.getModifiers(node))));
  if (!isInert(ts, statement)) return [...constants, statement, ...others];
  const firstToRun = ts.isFunctionDeclaration(statement)
    ? parent.statements.find((each) => !isInert(ts, each))
    : undefined;
  if (!firstToRun || firstToRun.pos > pos) return [statement, ...constants, ...others];
  file.declareFirst(constants);
  return [statement, ...others];
}
