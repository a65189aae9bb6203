// Puts woven parts back into their nodes, keeping all else: `factory.update*` is what preserves comments and maps.
import type ts from "typescript";
import type { FunctionWithBody } from "../compiler/syntax.js";
import { nameOfClass } from "./class.js";
import { splitDirectives, type WovenFunction } from "./execution.js";
import type { FileContext } from "./file-context.js";

export function withSignature({ ts, b: { f } }: FileContext, node: FunctionWithBody, woven: WovenFunction): ts.Node {
  const { body } = woven;
  const isSame =
    woven.parameters.length === node.parameters.length &&
    woven.parameters.every((each, index) => each === node.parameters[index]);
  const parameters = isSame ? node.parameters : woven.parameters;
  const { typeParameters, type, asteriskToken } = node;
  if (ts.isMethodDeclaration(node)) {
    return f.updateMethodDeclaration(
      node,
      node.modifiers,
      asteriskToken,
      node.name,
      node.questionToken,
      typeParameters,
      parameters,
      type,
      body,
    );
  }
  if (ts.isFunctionDeclaration(node))
    return f.updateFunctionDeclaration(
      node,
      node.modifiers,
      asteriskToken,
      node.name,
      typeParameters,
      parameters,
      type,
      body,
    );
  if (ts.isFunctionExpression(node))
    return f.updateFunctionExpression(
      node,
      node.modifiers,
      asteriskToken,
      node.name,
      typeParameters,
      parameters,
      type,
      body,
    );
  if (ts.isArrowFunction(node))
    return f.updateArrowFunction(
      node,
      node.modifiers,
      typeParameters,
      parameters,
      type,
      node.equalsGreaterThanToken,
      body,
    );
  if (ts.isGetAccessor(node))
    return f.updateGetAccessorDeclaration(node, node.modifiers, node.name, parameters, type, body);
  if (ts.isSetAccessor(node)) return f.updateSetAccessorDeclaration(node, node.modifiers, node.name, parameters, body);
  return f.updateConstructorDeclaration(node, node.modifiers, parameters, body);
}

/** `decorators` go last, so they are applied first. */
export function withMembers(
  file: FileContext,
  node: ts.ClassLikeDeclaration,
  members: readonly ts.ClassElement[],
  decorators: readonly ts.Decorator[],
): ts.ClassLikeDeclaration {
  if (members === node.members) return node;
  const { ts } = file;
  const { f } = file.b;
  const name = node.name ?? nameOfClass(file, ts.getOriginalNode(node) as ts.ClassLikeDeclaration);
  const list = ts.setTextRange(f.createNodeArray(members), node.members);
  const modifiers = decorators.length
    ? node.modifiers?.toSpliced(node.modifiers.findLastIndex(ts.isDecorator) + 1, 0, ...decorators)
    : node.modifiers;
  return ts.isClassDeclaration(node)
    ? f.updateClassDeclaration(node, modifiers, name, node.typeParameters, node.heritageClauses, list)
    : f.updateClassExpression(node, modifiers, node.name, node.typeParameters, node.heritageClauses, list);
}

/**
 * Our imports follow the file's own, so that whatever those set up is ready for the aspects. In a cycle they come
 * first, since one of the file's own may lead back to a function here while it loads; only a bare import of a package,
 * such as `import "reflect-metadata"`, stays ahead.
 */
export function withHeader(file: FileContext, source: ts.SourceFile): ts.SourceFile {
  const { ts, b, imports, declarations, helpers } = file;
  if (!imports.length && !declarations.length && !helpers.length) return source;
  const [directives, rest] = splitDirectives(file, source.statements);
  const [first] = rest;
  const isHoisted = first && first.pos < 0 && ts.isVariableStatement(first);
  const hoisted =
    isHoisted && !first.declarationList.declarations.some((each) => each.initializer) ? rest.splice(0, 1) : [];
  const leading = (test: (node: ts.ImportDeclaration) => boolean): ts.Statement[] => {
    const end = rest.findIndex((each) => !ts.isImportDeclaration(each) || !test(each));
    return rest.splice(0, end < 0 ? rest.length : end);
  };
  const isPackage = ({ importClause, moduleSpecifier }: ts.ImportDeclaration): boolean =>
    !importClause && ts.isStringLiteral(moduleSpecifier) && !moduleSpecifier.text.startsWith(".");
  const ahead = leading((node) => !file.plan.loadsInCycle || isPackage(node));
  // An ES module's imports all run before its declarations anyway, and read better together.
  const behind = leading(() => file.plan.format === "esm");
  const statements = [...directives, ...ahead, ...imports, ...behind, ...declarations, ...hoisted, ...rest, ...helpers];
  return b.f.updateSourceFile(source, ts.setTextRange(b.f.createNodeArray(statements), source.statements));
}
