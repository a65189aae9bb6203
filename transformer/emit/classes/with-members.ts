import type ts from "typescript";
import type { FileContext } from "../file/file-context.js";
import { losesStaticThis } from "../file/this-value.js";
import { nameOfClass } from "./class.js";

/** `decorators` go last, so they are applied first. */
export function withMembers(
  file: FileContext,
  node: ts.ClassLikeDeclaration,
  members: readonly ts.ClassElement[],
  decorators: readonly ts.Decorator[],
): ts.ClassLikeDeclaration {
  const { ts } = file;
  const { f } = file.b;
  const original = ts.getOriginalNode(node) as ts.ClassLikeDeclaration;
  const needsName = !node.name && node !== original && losesStaticThis(file, original);
  if (members === node.members && !needsName) return node;
  const name = node.name ?? nameOfClass(file, original);
  const list = ts.setTextRange(f.createNodeArray(members), node.members);
  const modifiers = decorators.length
    ? node.modifiers?.toSpliced(node.modifiers.findLastIndex(ts.isDecorator) + 1, 0, ...decorators)
    : node.modifiers;
  return ts.isClassDeclaration(node)
    ? f.updateClassDeclaration(node, modifiers, name, node.typeParameters, node.heritageClauses, list)
    : f.updateClassExpression(node, modifiers, node.name, node.typeParameters, node.heritageClauses, list);
}
