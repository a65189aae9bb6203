// The code of an advice or an interceptor, with its join point compiled away:
//
//   pjp.proceed()  →  proceed.apply(target, args)        pjp.signature  →  site.signature
import type ts from "typescript";
import { gather, parametersOf, splitDirectives } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import { visitChildren } from "../file/visit-children.js";

export class TwinCode {
  readonly names: LocalNames;
  readonly target: string;
  readonly site: string;
  readonly args: string;
  readonly #joinPoint: string;

  constructor(
    private readonly file: FileContext,
    private readonly code: ts.MethodDeclaration | ts.ArrowFunction,
  ) {
    const { ts } = file;
    this.#joinPoint = (parametersOf(ts, code)[0]?.name as ts.Identifier).text;
    const isKept = (node: ts.Node): boolean => !this.#isMember(node) && !ts.isDecorator(node);
    const stillMentioned = new Set(gather(ts, code, (node) => ts.isIdentifier(node) && node.text, isKept));
    const names = (this.names = file.names.scope(stillMentioned));
    [this.target, this.site, this.args] = [names.get("target"), names.get("site"), names.get("args")];
  }

  /** `(…leading, target, site, …bound, ...args)` */
  parameters(leading: readonly string[], bound: readonly ts.ParameterDeclaration[] = []): ts.ParameterDeclaration[] {
    const { b } = this.file;
    return [
      ...[...leading, this.target, this.site].map((name) => b.parameter(name)),
      ...bound,
      b.parameter(this.args, true),
    ];
  }

  /** The directives that it may keep, and its other statements. */
  statements(): [ts.Statement[], readonly ts.Statement[]] {
    const { ts, b } = this.file;
    const body = this.code.body as ts.ConciseBody;
    if (!ts.isBlock(body)) return [[], [b.replacing(body, b.return(body))]];
    const [directives, statements] = splitDirectives(ts, body.statements);
    // "use strict" is not allowed beside a rest parameter.
    const isUseStrict = (directive: ts.Statement): boolean =>
      ((directive as ts.ExpressionStatement).expression as ts.StringLiteral).text === "use strict";
    return [directives.filter((each) => !isUseStrict(each)), statements];
  }

  /** With `proceeded`, that takes the place of each `pjp.proceed()`, and nothing is awaited. */
  compiled<T extends ts.Node>(part: T, proceeded?: () => ts.Expression): T {
    const { file, code } = this;
    const { ts, b } = file;
    const visit = (node: ts.Node): ts.Node => {
      if (ts.isCallExpression(node) && this.#isMember(node.expression)) {
        const [given] = node.arguments;
        return b.replacing(node, proceeded?.() ?? this.#proceedWith(given && (visit(given) as ts.Expression)));
      }
      const isDropped =
        proceeded &&
        ts.isAwaitExpression(node) &&
        ts.findAncestor(ts.getOriginalNode(node), ts.isFunctionLike) === ts.getOriginalNode(code);
      if (isDropped) return visit(node.expression);
      if (!this.#isMember(node)) return visitChildren(file, node, visit);
      const { text } = node.name;
      return b.replacing(node, text === "target" || text === "args" ? b.id(this[text]) : b.member(this.site, text));
    };
    return visit(part) as T;
  }

  #proceedWith(given: ts.Expression | undefined): ts.Expression {
    const { ts, b } = this.file;
    const proceed = this.names.get("proceed");
    if (given && ts.isArrayLiteralExpression(given) && !given.elements.some(ts.isOmittedExpression))
      return b.method(proceed, "call", this.target, ...given.elements);
    return b.method(proceed, "apply", this.target, given ? b.orElse(given, this.args) : this.args);
  }

  #isMember(node: ts.Node): node is ts.PropertyAccessExpression {
    const { ts } = this.file;
    return (
      ts.isPropertyAccessExpression(node) &&
      ts.isIdentifier(node.expression) &&
      node.expression.text === this.#joinPoint
    );
  }
}
