// Only its declaration can make a #private field, so an initializer that moves into the constructor finds them all there.
import type ts from "typescript";
import { accessedName, contains, gather, isAccess, unwrap } from "../../compiler/syntax.js";
import { reachable } from "../../model/collections.js";
import type { FileContext } from "../file/file-context.js";

/** Whether an initializer tests for, or uses, one of `fields` that the plain build has yet to make. */
export function seesLaterPrivate(
  { ts }: FileContext,
  owner: ts.ClassLikeDeclaration,
  fields: readonly ts.PropertyDeclaration[],
): boolean {
  const written = ts.getOriginalNode(owner) as ts.ClassLikeDeclaration;
  const nameOf = ({ name }: ts.ClassElement): string | undefined => (name as ts.Identifier | undefined)?.text;
  const isThis = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword;
  const ownUse = (node: ts.Node): ts.AccessExpression | false =>
    isAccess(ts, node) && isThis(unwrap(ts, node.expression)) && node;
  const ownUsesIn = (code: ts.Node): ts.AccessExpression[] =>
    gather(ts, code, ownUse, (node) => !ts.isFunctionLike(node));
  const usesBehind = (use: ts.AccessExpression): ts.AccessExpression[] => {
    const isCalled = ts.isCallExpression(use.parent) && use.parent.expression === use;
    return written.members.flatMap((member) => {
      const runs = nameOf(member) === accessedName(ts, use) && (isCalled || ts.isAccessor(member));
      const body = runs && (member as Partial<ts.MethodDeclaration>).body;
      return body ? ownUsesIn(body) : [];
    });
  };

  return fields.some((field, index) => {
    const { initializer } = ts.getOriginalNode(field) as ts.PropertyDeclaration;
    if (!initializer || !contains(ts, initializer, isThis) || ts.isFunctionLike(unwrap(ts, initializer))) return false;
    const later = new Set(fields.slice(index).flatMap(({ name }) => (ts.isPrivateIdentifier(name) ? [name.text] : [])));
    if (!later.size) return false;
    // `#id in value` never throws, so it counts wherever it is.
    const isTest = (node: ts.Node): boolean =>
      ts.isBinaryExpression(node) && ts.isPrivateIdentifier(node.left) && later.has(node.left.text);
    const uses = [...reachable(ownUsesIn(initializer), usesBehind)];
    return uses.some((use) => later.has(accessedName(ts, use) ?? "")) || contains(ts, written, isTest);
  });
}
