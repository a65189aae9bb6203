// Advised reads and writes of fields. Every operand is evaluated once, in the order that the language gives.
//
//   a.zoom = v     ->   set(a, v)                   a.zoom ??= v   ->   (_b = get(_a = a), _b ??= set(_a, v))
//   a.zoom += v    ->   set(_a = a, get(_a) + v)    [a.zoom] = …   ->   [assignable(a, set).value] = …
import type ts from "typescript";
import { definesFields } from "../../compiler/options.js";
import {
  decoratorsOf,
  hasModifier,
  isAccess,
  isAssignmentOperator,
  isAssignmentTarget,
  isIncrement,
  unwrap,
} from "../../compiler/syntax.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { thisAt } from "../file/this-value.js";
import { declareHelper } from "./helpers.js";
import type { UseContext } from "./use-context.js";

/** A field's object and, for `object[key]`, its key. */
export type Operands = readonly [ts.Expression, ...ts.Expression[]];

export class Fields {
  constructor(private readonly uses: UseContext) {}

  /** The woven form of an expression that writes to a field, if `node` is one. */
  write(node: ts.Node): ts.Expression | undefined {
    const { uses } = this;
    const { ts, b } = uses.file;
    const isAssignment = ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind);
    // In `[a.b = 1] = list`, the `=` gives a default and assigns nothing by itself.
    if (isAssignment && isAssignmentTarget(ts, ts.getOriginalNode(node))) return undefined;
    const written = isAssignment ? node.left : isIncrement(ts, node) ? node.operand : node;
    const access = ts.isExpression(written) ? unwrap(ts, written) : written;
    if (
      !isAccess(ts, access) ||
      !(uses.has("set", access) || (access !== node && written !== node && uses.has("get", access)))
    )
      return undefined;

    const operands = this.operandsOf(access, uses.visit(access.expression));
    // Parentheses around the field may hold a line break, which must not come to follow a `return`.
    const inPlace = (woven: ts.Expression): ts.Expression =>
      b.replacing(node, written === access ? woven : b.f.createParenthesizedExpression(woven));
    if (isIncrement(ts, node)) return inPlace(this.#increment(node, access, operands));
    if (isAssignment) return inPlace(this.#assignment(node, access, operands));
    const [first, again] = [
      b.array(operands),
      operands.map((_, index) => b.index("field", index)) as unknown as Operands,
    ];
    return b.member(
      uses.file.runtime(
        "syntax",
        "assignable",
        first,
        b.arrow(["field", "value"], this.#set(access, again, b.id("value"))),
      ),
      "value",
    );
  }

  operandsOf(access: ts.AccessExpression, object: ts.Expression): Operands {
    return this.uses.file.ts.isElementAccessExpression(access)
      ? [object, this.uses.visit(access.argumentExpression)]
      : [object];
  }

  /** Reads the member, through its helper if the read is advised. */
  get(access: ts.AccessExpression, operands: Operands): ts.Expression {
    const plan = this.uses.take("get", access);
    return plan ? this.#helper(plan, access, this.#nameOf(access), operands, []) : this.#plain(access, operands);
  }

  /** `const { zoom } = camera` reads from a view whose getters do the real reads, so the pattern keeps its order. */
  view(
    elements: readonly (ts.BindingElement | ts.ObjectLiteralElementLike)[],
    source: () => ts.Expression,
  ): ts.Expression | undefined {
    const { uses } = this;
    const { ts, b } = uses.file;
    if (!elements.some((element) => uses.has("get", element))) return undefined;
    const getters = elements.map((element) => {
      const { text } = ((ts.isBindingElement(element) && element.propertyName) || element.name) as ts.Identifier;
      const plan = uses.take("get", element);
      return [text, plan ? this.#helper(plan, element, text, [b.id("source")], []) : b.member("source", text)] as const;
    });
    const reads = b.object(getters.map(([key, read]) => [key, b.arrow(["source"], read)]));
    return uses.file.runtime("syntax", "view", source(), reads);
  }

  /** The write of a field's first value. The field is not there yet, so the helper hands back what to store. */
  initializer(field: ts.PropertyDeclaration, plan: ShadowPlan, value: ts.Expression): ts.Expression {
    const { file } = this.uses;
    const { ts, b, options } = file;
    const isPlain =
      !ts.isPrivateIdentifier(field.name) &&
      !ts.isComputedPropertyName(field.name) &&
      !decoratorsOf(ts, field).length &&
      !hasModifier(ts, field, ts.SyntaxKind.AccessorKeyword);
    const helper = declareHelper(file, plan, field.name, {
      operands: ["target"],
      args: [{ name: "value", rest: false }],
      gives: "stored",
      // Where it can, it also stores the value at once, for after advice to find.
      perform(named, [stored = file.undefined]) {
        const kept = b.assign(named("stored"), stored);
        if (!isPlain) return b.f.createVoidExpression(kept);
        const define = file.defining(b.id(named("target")), plan.name, kept);
        return b.f.createVoidExpression(
          definesFields(ts, options) ? define : b.assign(b.member(named("target"), plan.name), kept),
        );
      },
    });
    // Passed as an argument, a function would lose the name that its field gives it.
    const given = definesFields(ts, options) ? b.named(plan.name, value) : value;
    return helper([thisAt(file, ts.getOriginalNode(field))], [given]);
  }

  parameterProperty(parameter: ts.ParameterDeclaration): ts.Expression | undefined {
    const { b } = this.uses.file;
    const plan = this.uses.take("set", parameter);
    return plan && this.#helper(plan, parameter, plan.name, [b.f.createThis()], [b.id(plan.name)]);
  }

  #set(access: ts.AccessExpression, operands: Operands, value: ts.Expression): ts.Expression {
    const plan = this.uses.take("set", access);
    return plan
      ? this.#helper(plan, access, this.#nameOf(access), operands, [value])
      : this.uses.file.b.assign(this.#plain(access, operands), value);
  }

  #assignment(
    { operatorToken: { kind }, right }: ts.BinaryExpression,
    access: ts.AccessExpression,
    operands: Operands,
  ): ts.Expression {
    const { ts, b } = this.uses.file;
    if (kind === ts.SyntaxKind.EqualsToken) return this.#set(access, operands, this.uses.visit(right));
    const [first, again] = this.#twice(operands);
    const symbol = ts.tokenToString(kind)?.slice(0, -1);
    const value = b.f.createParenthesizedExpression(this.uses.visit(right));
    if (symbol === "&&" || symbol === "||" || symbol === "??") {
      const current = this.uses.temporary();
      const read = b.assign(current, this.get(access, first));
      return b.f.createParenthesizedExpression(
        b.f.createComma(read, b.binary(current, kind, this.#set(access, again, value))),
      );
    }
    return this.#set(access, first, b.binary(this.get(access, again), binaryOperator(this.uses, symbol), value));
  }

  /** `++` on a variable does the arithmetic, so that strings and bigints come out as they would have. */
  #increment(
    node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
    access: ts.AccessExpression,
    operands: Operands,
  ): ts.Expression {
    const { ts, b } = this.uses.file;
    const { f } = b;
    const [first, again] = this.#twice(operands);
    const current = this.uses.temporary();
    const read = b.assign(current, this.get(access, again));
    if (ts.isPrefixUnaryExpression(node))
      return this.#set(access, first, f.createComma(read, f.createPrefixUnaryExpression(node.operator, current)));
    const previous = this.uses.temporary();
    const stepped = f.createComma(
      f.createComma(read, b.assign(previous, f.createPostfixUnaryExpression(current, node.operator))),
      current,
    );
    return f.createParenthesizedExpression(f.createComma(this.#set(access, first, stepped), previous));
  }

  #twice(operands: Operands): [Operands, Operands] {
    const pairs = operands.map((operand) => this.uses.twice(operand));
    return [0, 1].map((use) => pairs.map((pair) => pair[use])) as unknown as [Operands, Operands];
  }

  #nameOf(access: ts.AccessExpression): string | undefined {
    return this.uses.file.ts.isPropertyAccessExpression(access) ? access.name.text : undefined;
  }

  #plain(access: ts.AccessExpression, [object, key]: Operands): ts.Expression {
    const { b } = this.uses.file;
    return b.mappedTo(
      access,
      key
        ? b.index(object, key)
        : b.f.createPropertyAccessExpression(object, (access as ts.PropertyAccessExpression).name),
    );
  }

  /** `value` is empty for a read. A #private field can be reached only from its class, so a closure goes along. */
  #helper(
    plan: ShadowPlan,
    place: ts.Node,
    name: string | undefined,
    operands: Operands,
    value: readonly ts.Expression[],
  ): ts.Expression {
    const { file } = this.uses;
    const { ts, b } = file;
    const isPrivate = ts.isPropertyAccessExpression(place) && ts.isPrivateIdentifier(place.name);
    const operate = (member: ts.Expression, [assigned]: readonly ts.Expression[]): ts.Expression =>
      assigned ? b.f.createVoidExpression(b.assign(member, assigned)) : member;
    const helper = declareHelper(file, plan, place, {
      operands: ["target", ...(isPrivate ? ["access"] : name === undefined ? ["key"] : [])],
      args: value.map(() => ({ name: "value", rest: false })),
      ...(value.length > 0 && { gives: "value" }),
      perform: (named, args) =>
        isPrivate
          ? b.call(named("access"), named("target"), ...args)
          : operate(
              name === undefined ? b.index(named("target"), named("key")) : b.member(named("target"), name),
              args,
            ),
    });
    const closure = isPrivate
      ? [
          b.arrow(
            ["target", ...value.map(() => "value")],
            operate(
              this.#plain(place, [b.id("target")]),
              value.map(() => b.id("value")),
            ),
          ),
        ]
      : [];
    return helper([...operands, ...closure], value);
  }
}

function binaryOperator({ file: { ts } }: UseContext, symbol: string | undefined): ts.BinaryOperator {
  let kind = ts.SyntaxKind.FirstBinaryOperator;
  while (ts.tokenToString(kind) !== symbol) kind++;
  return kind as ts.BinaryOperator;
}
