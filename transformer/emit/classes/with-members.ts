import type ts from "typescript";
import type { FileContext } from "../file/file-context.js";
import { losesStaticThis } from "../file/this-value.js";
import { withDecorators } from "../functions/parameter-types.js";
import { nameOfClass } from "./class.js";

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
  const modifiers = withDecorators(file, node.modifiers, decorators);
  return ts.isClassDeclaration(node)
    ? f.updateClassDeclaration(node, modifiers, name, node.typeParameters, node.heritageClauses, list)
    : f.updateClassExpression(node, modifiers, node.name, node.typeParameters, node.heritageClauses, list);
}
