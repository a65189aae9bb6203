// Short names for the compiler's factory, so that code that emits reads like the code it emits.
// A string where an expression goes is a generated name. Users' text goes in only through `literal` and `member`.
import type ts from "typescript";
import type { Compiler, Factory } from "../../compiler/api.js";
import { isNameless } from "../../compiler/syntax.js";
import type { Constant } from "../../model/source.js";

export type Expr = ts.Expression | string;

export interface FunctionKind {
  readonly async?: boolean;
  readonly generator?: boolean;
}

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export class Builders {
  constructor(
    readonly ts: Compiler,
    readonly f: Factory,
  ) {}

  id(value: Expr): ts.Expression {
    return typeof value === "string" ? this.f.createIdentifier(value) : value;
  }

  literal(value: Constant): ts.Expression {
    const { f } = this;
    if (typeof value === "string") return f.createStringLiteral(value);
    if (typeof value !== "number") return value === null ? f.createNull() : value ? f.createTrue() : f.createFalse();
    return value < 0 ? f.createPrefixMinus(f.createNumericLiteral(-value)) : f.createNumericLiteral(value);
  }

  literals(values: readonly Constant[]): ts.Expression {
    return this.array(values.map((value) => this.literal(value)));
  }

  /** `object.name`, or `object["any other name"]`. */
  member(object: Expr, ...path: readonly string[]): ts.Expression {
    const step = (left: ts.Expression, name: string): ts.Expression =>
      IDENTIFIER.test(name) ? this.f.createPropertyAccessExpression(left, name) : this.index(left, this.literal(name));
    return path.reduce(step, this.id(object));
  }

  index(object: Expr, key: Expr | number): ts.Expression {
    return this.f.createElementAccessExpression(this.id(object), typeof key === "number" ? key : this.id(key));
  }

  call(callee: Expr, ...args: readonly Expr[]): ts.Expression {
    return this.f.createCallExpression(
      this.id(callee),
      undefined,
      args.map((arg) => this.id(arg)),
    );
  }

  /** The function that a declaration makes, with no name and no types. */
  asExpression(node: ts.FunctionDeclaration, modifiers: readonly ts.Modifier[] | undefined): ts.Expression {
    const { asteriskToken: star, parameters, body } = node;
    return this.f.createFunctionExpression(
      modifiers,
      star,
      undefined,
      undefined,
      parameters,
      undefined,
      body as ts.Block,
    );
  }

  method(object: Expr, name: string, ...args: readonly Expr[]): ts.Expression {
    return this.call(this.member(object, name), ...args);
  }

  array(elements: readonly Expr[]): ts.Expression {
    return this.f.createArrayLiteralExpression(elements.map((element) => this.id(element)));
  }

  object(entries: readonly (readonly [string, Expr])[]): ts.Expression {
    return this.f.createObjectLiteralExpression(
      entries.map(([key, value]) => this.f.createPropertyAssignment(this.key(key), this.id(value))),
    );
  }

  /** Written plainly, `__proto__` would set the prototype. */
  key(name: string): ts.PropertyName {
    const isPlain = IDENTIFIER.test(name) && name !== "__proto__";
    return isPlain ? this.f.createIdentifier(name) : this.f.createComputedPropertyName(this.literal(name));
  }

  spread(value: Expr): ts.Expression {
    return this.f.createSpreadElement(this.id(value));
  }

  binary(left: Expr, operator: ts.BinaryOperator, right: Expr): ts.Expression {
    return this.f.createBinaryExpression(this.id(left), operator, this.id(right));
  }

  /** A variable of ours gives the value no name. */
  assign(target: Expr, value: Expr): ts.Expression {
    const isVariable = typeof target === "string" || this.ts.isIdentifier(target);
    return this.binary(target, this.ts.SyntaxKind.EqualsToken, isVariable ? this.unnamed(value) : value);
  }

  /** `(0, () => {})`, which takes no name from where it stands. Any other value is left as it is. */
  unnamed(value: Expr): ts.Expression {
    if (typeof value === "string" || !isNameless(this.ts, value)) return this.id(value);
    return this.f.createParenthesizedExpression(this.f.createComma(this.literal(0), value));
  }

  /** `{ name: () => {} }.name`, which has that name wherever it stands. Any other value is left as it is. */
  named(name: string, value: ts.Expression): ts.Expression {
    return isNameless(this.ts, value) ? this.member(this.object([[name, value]]), name) : value;
  }

  /** `left ?? right` */
  orElse(left: Expr, right: Expr): ts.Expression {
    return this.binary(left, this.ts.SyntaxKind.QuestionQuestionToken, right);
  }

  /** `(name ??= value)` */
  lazily(name: string, value: Expr): ts.Expression {
    return this.f.createParenthesizedExpression(
      this.binary(name, this.ts.SyntaxKind.QuestionQuestionEqualsToken, value),
    );
  }

  is(left: Expr, right: Expr): ts.Expression {
    return this.f.createStrictEquality(this.id(left), this.id(right));
  }

  /** `value != null` */
  present(value: Expr): ts.Expression {
    return this.binary(value, this.ts.SyntaxKind.ExclamationEqualsToken, this.f.createNull());
  }

  not(value: Expr): ts.Expression {
    return this.f.createLogicalNot(this.id(value));
  }

  /** Undefined stands for true. */
  and(...tests: readonly (ts.Expression | undefined)[]): ts.Expression | undefined {
    return tests.reduce(
      (left, right) => (left && right ? this.f.createLogicalAnd(left, right) : (left ?? right)),
      undefined,
    );
  }

  choose(test: Expr, then: Expr, otherwise: Expr): ts.Expression {
    return this.f.createConditionalExpression(this.id(test), undefined, this.id(then), undefined, this.id(otherwise));
  }

  await(value: Expr): ts.Expression {
    return this.f.createAwaitExpression(this.id(value));
  }

  /** `yield* value` */
  delegate(value: Expr): ts.Expression {
    return this.f.createYieldExpression(this.f.createToken(this.ts.SyntaxKind.AsteriskToken), this.id(value));
  }

  parameter(name: string | ts.BindingName, rest = false, initializer?: ts.Expression): ts.ParameterDeclaration {
    const dots = rest ? this.f.createToken(this.ts.SyntaxKind.DotDotDotToken) : undefined;
    return this.f.createParameterDeclaration(undefined, dots, name, undefined, undefined, initializer);
  }

  arrow(
    parameters: readonly (string | ts.ParameterDeclaration)[],
    body: Expr | readonly ts.Statement[],
    kind: FunctionKind = {},
  ): ts.ArrowFunction {
    const concise = isList(body) ? this.block(body) : this.id(body);
    return this.f.createArrowFunction(
      this.#modifiers(kind),
      undefined,
      this.#parameters(parameters),
      undefined,
      undefined,
      concise,
    );
  }

  function(
    name: string,
    parameters: readonly (string | ts.ParameterDeclaration)[],
    body: readonly ts.Statement[],
    kind: FunctionKind = {},
  ): ts.Statement {
    return this.f.createFunctionDeclaration(
      this.#modifiers(kind),
      this.#star(kind),
      name,
      undefined,
      this.#parameters(parameters),
      undefined,
      this.block(body),
    );
  }

  /** `function (…) {…}` */
  functionValue(parameters: readonly ts.ParameterDeclaration[], body: readonly ts.Statement[]): ts.Expression {
    return this.f.createFunctionExpression(
      undefined,
      undefined,
      undefined,
      undefined,
      parameters,
      undefined,
      this.block(body),
    );
  }

  /** `[key](…) {…}` */
  methodAt(
    key: ts.Expression,
    parameters: readonly ts.ParameterDeclaration[],
    body: readonly ts.Statement[],
    kind: FunctionKind = {},
  ): ts.MethodDeclaration {
    return this.f.createMethodDeclaration(
      this.#modifiers(kind),
      this.#star(kind),
      this.f.createComputedPropertyName(key),
      undefined,
      undefined,
      parameters,
      undefined,
      this.block(body),
    );
  }

  statement(value: Expr): ts.Statement {
    return this.f.createExpressionStatement(this.id(value));
  }

  block(statements: readonly ts.Statement[]): ts.Block {
    return this.f.createBlock(statements, true);
  }

  /** With no test, the statement itself. */
  if(test: ts.Expression | undefined, then: ts.Statement): ts.Statement {
    return test ? this.f.createIfStatement(test, then) : then;
  }

  return(value: Expr): ts.Statement {
    return this.f.createReturnStatement(this.id(value));
  }

  declare(keyword: "const" | "let" | "var", name: string | ts.BindingName, value?: Expr): ts.Statement {
    const { f, ts } = this;
    const flags = { const: ts.NodeFlags.Const, let: ts.NodeFlags.Let, var: ts.NodeFlags.None }[keyword];
    const declaration = f.createVariableDeclaration(
      name,
      undefined,
      undefined,
      value === undefined ? value : this.id(value),
    );
    return f.createVariableStatement(undefined, f.createVariableDeclarationList([declaration], flags));
  }

  /** Gives a new node the comments and the source position of the one that it replaces. */
  replacing<T extends ts.Node>(original: ts.Node, replacement: T): T {
    return this.ts.setTextRange(replacement, original);
  }

  /** Makes stack frames in a new node point at `place`. */
  mappedTo<T extends ts.Node>(place: ts.Node, node: T): T {
    return this.ts.setSourceMapRange(node, { pos: place.pos, end: place.end });
  }

  #modifiers({ async }: FunctionKind): ts.Modifier[] | undefined {
    return async ? [this.f.createModifier(this.ts.SyntaxKind.AsyncKeyword)] : undefined;
  }

  #star({ generator }: FunctionKind): ts.AsteriskToken | undefined {
    return generator ? this.f.createToken(this.ts.SyntaxKind.AsteriskToken) : undefined;
  }

  #parameters(parameters: readonly (string | ts.ParameterDeclaration)[]): ts.ParameterDeclaration[] {
    return parameters.map((parameter) => (typeof parameter === "string" ? this.parameter(parameter) : parameter));
  }
}

function isList(body: Expr | readonly ts.Statement[]): body is readonly ts.Statement[] {
  return Array.isArray(body);
}
