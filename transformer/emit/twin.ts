// A twin is a copy of an around advice with its join point compiled away. It sits in the same class, so it keeps
// the advice's scope and private members, and it has a symbol for a name, so frameworks that scan do not see it.
//
//   time(pjp) { …pjp.proceed()… }
//   [time$direct](proceed, target, site, ...args) {
//     if (this.time !== time$original) return this.time(heddle.proceeding(site, proceed, target, args));
//     …proceed.apply(target, args)…
//   }
//
// The first line covers what the build cannot see: a stub in a test, or a subclass from another program.
import type ts from "typescript";
import { isThisParameter, walk } from "../compiler/syntax.js";
import { twinKey } from "./advice-calls.js";
import { splitDirectives } from "./execution.js";
import type { FileContext } from "./file-context.js";

/** `original` names the variable that holds the advice's function. */
export function twinOf(
  file: FileContext,
  advice: ts.MethodDeclaration,
  method: string,
  original: string,
): ts.MethodDeclaration {
  const { ts, b, context } = file;
  const body = advice.body as ts.Block;
  const [joinPoint, ...bound] = advice.parameters.filter((parameter) => !isThisParameter(ts, parameter));
  const isMember = (node: ts.Node): node is ts.PropertyAccessExpression =>
    ts.isPropertyAccessExpression(node) &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === (joinPoint?.name as ts.Identifier).text;
  const names = file.names.scope(freeNames(file, advice, isMember));
  const [proceed, target, site, args] = [
    names.get("proceed"),
    names.get("target"),
    names.get("site"),
    names.get("args"),
  ];

  const proceedWith = (given: ts.Expression | undefined): ts.Expression => {
    if (given && ts.isArrayLiteralExpression(given) && !given.elements.some(ts.isOmittedExpression))
      return b.method(proceed, "call", target, ...given.elements);
    return b.method(proceed, "apply", target, given ? b.orElse(given, args) : args);
  };
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isCallExpression(node) && isMember(node.expression)) {
      const [given] = node.arguments;
      return b.replacing(node, proceedWith(given && (visit(given) as ts.Expression)));
    }
    if (!isMember(node)) return ts.visitEachChild(node, visit, context);
    const { text } = node.name;
    return b.replacing(node, text === "target" ? b.id(target) : text === "args" ? b.id(args) : b.member(site, text));
  };

  const self = b.f.createThis();
  const general = b.method(
    self,
    method,
    file.runtime("core", "proceeding", site, proceed, target, args),
    ...bound.map(({ name }) => (name as ts.Identifier).text),
  );
  const delegated = advice.asteriskToken ? b.f.createYieldExpression(advice.asteriskToken, general) : general;
  const guard = b.if(b.f.createStrictInequality(b.member(self, method), b.id(original)), b.return(delegated));
  const [directives, statements] = splitDirectives(file, (visit(body) as ts.Block).statements);
  const twin = b.f.createMethodDeclaration(
    advice.modifiers?.filter(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword),
    advice.asteriskToken,
    b.f.createComputedPropertyName(twinKey(file, method)),
    undefined,
    undefined,
    [
      ...[proceed, target, site].map((name) => b.parameter(name)),
      ...bound.map((each) => visit(each) as ts.ParameterDeclaration),
      b.parameter(args, true),
    ],
    undefined,
    // A class is strict already, and "use strict" is not allowed beside a rest parameter.
    b.block([...directives.filter((each) => !each.getText().includes("use strict")), guard, ...statements]),
  );
  // The compiler asks the original whether `super` needs help in a lowered async generator.
  return ts.setOriginalNode(twin, advice);
}

/** The names that the twin will still mention. */
function freeNames(
  { ts }: FileContext,
  advice: ts.MethodDeclaration,
  isMember: (node: ts.Node) => boolean,
): Set<string> {
  const names = new Set<string>();
  walk(ts, advice, (node) => {
    if (ts.isIdentifier(node)) names.add(node.text);
    return !isMember(node) && !ts.isDecorator(node);
  });
  return names;
}
