// Puts woven parts back into their function, keeping all else: `factory.update*` is what preserves comments and maps.
import type ts from "typescript";
import type { FunctionWithBody } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import type { WovenFunction } from "./execution.js";
import { parameterTypesAsWritten, withDecorators } from "./parameter-types.js";

export function withSignature(
  file: FileContext,
  node: FunctionWithBody,
  woven: WovenFunction,
): ts.FunctionLikeDeclaration {
  const { ts } = file;
  const { f } = file.b;
  const { body } = woven;
  const isSame =
    woven.parameters.length === node.parameters.length &&
    woven.parameters.every((each, index) => each === node.parameters[index]);
  const parameters = isSame ? node.parameters : woven.parameters;
  const { type, asteriskToken } = node;
  const signature = [node.typeParameters, parameters, type] as const;
  if (ts.isMethodDeclaration(node)) {
    const modifiers = withDecorators(
      file,
      node.modifiers,
      parameterTypesAsWritten(file, node, node.parameters, parameters),
    );
    return f.updateMethodDeclaration(node, modifiers, asteriskToken, node.name, node.questionToken, ...signature, body);
  }
  if (ts.isFunctionDeclaration(node))
    return f.updateFunctionDeclaration(node, node.modifiers, asteriskToken, node.name, ...signature, body);
  if (ts.isFunctionExpression(node))
    return f.updateFunctionExpression(node, node.modifiers, asteriskToken, node.name, ...signature, body);
  if (ts.isArrowFunction(node))
    return f.updateArrowFunction(node, node.modifiers, ...signature, node.equalsGreaterThanToken, body);
  if (ts.isGetAccessor(node))
    return f.updateGetAccessorDeclaration(node, node.modifiers, node.name, parameters, type, body);
  if (ts.isSetAccessor(node)) return f.updateSetAccessorDeclaration(node, node.modifiers, node.name, parameters, body);
  return f.updateConstructorDeclaration(node, node.modifiers, parameters, body);
}
