// A body that around advice wraps is best hoisted to a function beside its class: made once, and easy to inline.
// One that would mean something else out there stays behind as a closure.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { decoratorsOf, isStatic } from "../compiler/syntax.js";
import type { Facts } from "./facts.js";

export function isStatementList(ts: Compiler, node: ts.Node | undefined): boolean {
  return !!node && (ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node));
}

/** `original` is the function as parsed. */
export function canHoist(ts: Compiler, original: ts.FunctionLikeDeclaration, facts: Facts): boolean {
  // A script is not strict outside its classes.
  if (facts.isTied || !ts.isExternalModule(original.getSourceFile())) return false;
  if (ts.isFunctionExpression(original) && original.name && facts.mentioned.has(original.name.text)) return false;
  const owner = ts.findAncestor(original, ts.isClassLike);
  if (!owner) return !(ts.isArrowFunction(original) && facts.usesThis);
  if (owner.name && facts.mentioned.has(owner.name.text) && !outerNameWorks(ts, owner)) return false;
  const isBarrier = (node: ts.Node): boolean => ts.isStatement(node) || ts.isFunctionLike(node) || ts.isClassLike(node);
  const anchor = ts.isClassDeclaration(owner) ? owner : ts.findAncestor(owner.parent, isBarrier);
  return (
    !!anchor &&
    ts.isStatement(anchor) &&
    !ts.isFunctionLike(anchor) &&
    !ts.isIterationStatement(anchor, false) &&
    isStatementList(ts, anchor.parent) &&
    (anchor === owner || !ts.isClassLike(anchor))
  );
}

/** Outside a class, its name is not bound until its static code and its decorators have run. */
function outerNameWorks(ts: Compiler, owner: ts.ClassLikeDeclaration): boolean {
  const runsEarly = (member: ts.ClassElement): boolean =>
    decoratorsOf(ts, member).length > 0 || (isStatic(ts, member) && !ts.isFunctionLike(member));
  return ts.isClassDeclaration(owner) && !decoratorsOf(ts, owner).length && !owner.members.some(runsEarly);
}
