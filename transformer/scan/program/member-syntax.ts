// What a member's declaration says by itself, before there is a model object for it.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { oneLine } from "../../compiler/one-line.js";
import {
  accessedName,
  dottedName,
  type FunctionWithBody,
  isAccess,
  isConst,
  isFunctionValue,
  isParameterProperty,
  isStatic,
  unwrap,
} from "../../compiler/syntax.js";
import type { CheckedProgram } from "./checked-program.js";

/** The function that runs for a declaration: itself, or the one that it holds. */
export function functionOf(checked: CheckedProgram, node: ts.Node): ts.SignatureDeclaration | undefined {
  const { ts } = checked;
  if (ts.isFunctionLike(node)) return node;
  const holds = ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node);
  const value = holds ? node.initializer : ts.isExportAssignment(node) ? node.expression : undefined;
  const held = value && checked.erased(value);
  return held && isFunctionValue(ts, held) ? held : undefined;
}

/** Whether `node` declares a function that is a join point. Callbacks and nested functions are not. */
export function isExecutable(checked: CheckedProgram, node: ts.Node): boolean {
  const { ts } = checked;
  if (!(functionOf(checked, node) as FunctionWithBody | undefined)?.body || ts.isExpression(node)) return false;
  if (ts.isClassElement(node)) return ts.isClassLike(node.parent);
  const holder = isConst(ts, node)
    ? node.parent.parent.parent
    : ts.isVariableDeclaration(node)
      ? undefined
      : node.parent;
  return !!holder && (ts.isSourceFile(holder) || ts.isModuleBlock(holder));
}

/** Of a symbol's declarations, the one with the body if there is one. */
export function implementationOf(
  { ts }: CheckedProgram,
  { declarations = [] }: Pick<CheckerSymbol, "declarations">,
): ts.Declaration | undefined {
  return (
    declarations.find((node) => ts.isFunctionLike(node) && (node as FunctionWithBody).body) ??
    declarations.find((node) => !ts.isModuleDeclaration(node) && !ts.isInterfaceDeclaration(node))
  );
}

/** Parameter properties are among them; overloads of a method with a body are not. */
export function instanceNodes(checked: CheckedProgram, members: readonly ts.NamedDeclaration[]): ts.Declaration[] {
  const { ts } = checked;
  const implemented = new Set(
    members.flatMap((node) =>
      ts.isMethodDeclaration(node) && node.body && !isStatic(ts, node) ? [memberName(checked, node)] : [],
    ),
  );
  return members.flatMap((node): readonly ts.Declaration[] => {
    if (ts.isConstructorDeclaration(node))
      return node.parameters.filter((parameter) => isParameterProperty(ts, parameter));
    const isOverload = ts.isMethodDeclaration(node) && !node.body && implemented.has(memberName(checked, node));
    return node.name && !isOverload && !isStatic(ts, node) ? [node] : [];
  });
}

export function memberName({ ts, checker }: CheckedProgram, node: ts.Node): string {
  if (ts.isConstructorDeclaration(node) || ts.isClassLike(node) || ts.isConstructSignatureDeclaration(node))
    return "new";
  // To TypeScript 7, the whole of `exports.name = …` is the declaration.
  if (ts.isBinaryExpression(node) && isAccess(ts, node.left)) return accessedName(ts, node.left) ?? "default";
  const { name } = node as ts.NamedDeclaration;
  if (!name) return "default";
  if (!ts.isComputedPropertyName(name)) return (name as Partial<ts.Identifier>).text ?? oneLine(ts, name);
  const written = unwrap(ts, name.expression);
  const key = checker.getTypeAtLocation(name.expression);
  if (key.isStringLiteral() || key.isNumberLiteral()) return String(key.value);
  return `[${dottedName(ts, written) ?? oneLine(ts, written)}]`;
}
