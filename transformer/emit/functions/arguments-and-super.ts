// Keeps `arguments` and `super` meaning the same once a body has moved into an inner function.
import type ts from "typescript";
import { accessKinds, isAccess, unwrap } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import { visitChildren } from "../file/visit-children.js";

type Replace = (node: ts.Node, visit: (node: ts.Expression) => ts.Expression) => ts.Node | undefined;

/** Visits the code that shares these statements' `this`. */
function mapLexical(file: FileContext, statements: readonly ts.Statement[], replace: Replace): ts.Statement[] {
  const { ts } = file;
  const visitKey = (node: ts.Node): ts.Node =>
    ts.isComputedPropertyName(node) || ts.isDecorator(node) ? visit(node) : node;
  const visit = (node: ts.Node): ts.Node => {
    const rebinds = ts.isClassElement(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));
    return (
      replace(node, (expression) => visit(expression) as ts.Expression) ??
      visitChildren(file, node, rebinds ? visitKey : visit)
    );
  };
  return statements.map((statement) => visit(statement) as ts.Statement);
}

/** Undefined if they do not use it. */
export function renameArguments(
  file: FileContext,
  statements: readonly ts.Statement[],
  name: () => string,
): ts.Statement[] | undefined {
  const { ts, b } = file;
  let used = false;
  const renamed = mapLexical(file, statements, (node) => {
    const isShorthand = ts.isShorthandPropertyAssignment(node);
    const word = isShorthand ? node.name : node;
    if (!ts.isIdentifier(word) || word.text !== "arguments") return undefined;
    const parent = word.parent as (ts.NamedDeclaration & { propertyName?: ts.Node }) | undefined;
    if (!isShorthand && (parent?.name === word || parent?.propertyName === word)) return undefined;
    used = true;
    return b.replacing(node, isShorthand ? b.f.createPropertyAssignment("arguments", b.id(name())) : b.id(name()));
  });
  return used ? renamed : undefined;
}

/**
 * There is no arrow form of a generator, so a moved one reaches `super` through closures left behind:
 *
 *   const readSuper = key => super[key];        …readSuper("items").call(this)…
 */
export function forwardSuper(
  file: FileContext,
  statements: readonly ts.Statement[],
  names: LocalNames,
): { setup: ts.Statement[]; statements: ts.Statement[] } {
  const { ts, b } = file;
  const closures = new Map<string, ts.Statement>();
  const closure = (wanted: string, ...parameters: string[]): string => {
    const name = names.get(wanted);
    const member = b.index(b.f.createSuper(), "key");
    closures.set(
      name,
      b.declare("const", name, b.arrow(parameters, parameters.length > 1 ? b.assign(member, "value") : member)),
    );
    return name;
  };
  const isSuperAccess = (node: ts.Node): node is ts.AccessExpression =>
    isAccess(ts, node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;

  const rewritten = mapLexical(file, statements, (node, visit) => {
    if (ts.isTaggedTemplateExpression(node) && isSuperAccess(unwrap(ts, node.tag))) {
      const tag = b.method(visit(node.tag), "bind", b.f.createThis());
      return b.f.updateTaggedTemplateExpression(node, tag, undefined, visit(node.template) as ts.TemplateLiteral);
    }
    if (ts.isCallExpression(node) && isSuperAccess(unwrap(ts, node.expression))) {
      const args = [b.f.createThis(), ...node.arguments.map(visit)];
      if (!node.questionDotToken) return b.replacing(node, b.method(visit(node.expression), "call", ...args));
      const call = b.f.createPropertyAccessChain(visit(node.expression), node.questionDotToken, "call");
      return b.replacing(node, b.f.createCallChain(call, undefined, undefined, args));
    }
    if (!isSuperAccess(node)) return undefined;
    const key = ts.isPropertyAccessExpression(node) ? b.literal(node.name.text) : visit(node.argumentExpression);
    const read = closure("readSuper", "key");
    if (!accessKinds(ts, ts.getOriginalNode(node) as ts.AccessExpression).includes("set"))
      return b.replacing(node, b.call(read, key));
    return b.member(file.runtime("syntax", "assignable", key, closure("writeSuper", "key", "value"), read), "value");
  });
  return { setup: [...closures.values()], statements: rewritten };
}
