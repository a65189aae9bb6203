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
import { parametersOf, splitDirectives, walk } from "../../compiler/syntax.js";
import { twinKey } from "../advice/advice-calls.js";
import type { FileContext } from "../file/file-context.js";
import { visitChildren } from "../file/visit-children.js";
import { aheadKey } from "../functions/ahead.js";

/** An `ahead` twin returns a sign in place of proceeding. See ../functions/ahead.ts. */
export type TwinForm = "direct" | "ahead";

/** `original` names the variable that holds the advice's function. */
export function twinOf(
  file: FileContext,
  advice: ts.MethodDeclaration,
  method: string,
  original: string,
  form: TwinForm,
): ts.MethodDeclaration {
  const { ts, b } = file;
  const body = advice.body as ts.Block;
  const [joinPoint, ...bound] = parametersOf(ts, advice);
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

  const isAhead = form === "ahead";
  const leading = isAhead ? [names.get("woven"), names.get("depth")] : [proceed];

  const proceedWith = (given: ts.Expression | undefined): ts.Expression => {
    if (isAhead) return file.helper("ahead", "PROCEED");
    if (given && ts.isArrayLiteralExpression(given) && !given.elements.some(ts.isOmittedExpression))
      return b.method(proceed, "call", target, ...given.elements);
    return b.method(proceed, "apply", target, given ? b.orElse(given, args) : args);
  };
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isCallExpression(node) && isMember(node.expression)) {
      const [given] = node.arguments;
      return b.replacing(node, proceedWith(given && (visit(given) as ts.Expression)));
    }
    const isLastAwait =
      isAhead &&
      ts.isAwaitExpression(node) &&
      ts.findAncestor(ts.getOriginalNode(node), ts.isFunctionLike) === ts.getOriginalNode(advice);
    if (isLastAwait) return visit(node.expression);
    if (!isMember(node)) return visitChildren(file, node, visit);
    const { text } = node.name;
    return b.replacing(node, text === "target" ? b.id(target) : text === "args" ? b.id(args) : b.member(site, text));
  };

  const boundNames = bound.map(({ name }) => (name as ts.Identifier).text);
  const self = b.f.createThis();
  const general = isAhead
    ? file.runtime("ahead", "replaced", self, b.literal(method), ...leading, site, target, b.array(boundNames), args)
    : b.method(self, method, file.runtime("core", "proceeding", site, proceed, target, args), ...boundNames);
  const declare = (
    { modifiers, asteriskToken }: Partial<ts.MethodDeclaration>,
    parameters: readonly ts.ParameterDeclaration[],
    statements: readonly ts.Statement[],
  ): ts.MethodDeclaration =>
    b.f.createMethodDeclaration(
      modifiers?.filter(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword),
      asteriskToken,
      b.f.createComputedPropertyName((isAhead ? aheadKey : twinKey)(file, method)),
      undefined,
      undefined,
      [...[...leading, target, site].map((name) => b.parameter(name)), ...parameters, b.parameter(args, true)],
      undefined,
      b.block(statements),
    );
  // Coverage would count a copy as more code, and the advice itself as never run.
  if (file.settings.coverage)
    return declare(
      {},
      boundNames.map((name) => b.parameter(name)),
      [b.return(general)],
    );

  const delegated = advice.asteriskToken ? b.delegate(general) : general;
  const isReplaced = b.f.createStrictInequality(b.member(self, method), b.id(original));
  const isReentered = (): ts.Expression => b.member(file.helper("ahead", "reentry"), "skips");
  const guard = b.if(
    isAhead ? b.binary(isReentered(), ts.SyntaxKind.BarBarToken, isReplaced) : isReplaced,
    b.return(delegated),
  );
  const [directives, statements] = splitDirectives(ts, (visit(body) as ts.Block).statements);
  const isUseStrict = (directive: ts.Statement): boolean =>
    ((directive as ts.ExpressionStatement).expression as ts.StringLiteral).text === "use strict";
  const twin = declare(
    isAhead ? {} : advice,
    bound.map((each) => visit(each) as ts.ParameterDeclaration),
    // A class is strict already, and "use strict" is not allowed beside a rest parameter.
    [...directives.filter((each) => !isUseStrict(each)), guard, ...statements],
  );
  // The compiler asks the original whether `super` needs help in a lowered async generator.
  return isAhead ? twin : ts.setOriginalNode(twin, advice);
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
