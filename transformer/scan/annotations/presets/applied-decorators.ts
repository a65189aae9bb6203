// The decorators that a hand-written decorator is sure to apply to its own target:
//
//   (target, key, descriptor) => { Audit("x")(target, key, descriptor); }
//   (...args) => { for (const each of decorators) each(...args); }
import type ts from "typescript";
import { isFunctionValue, unwrap, walk } from "../../../compiler/syntax.js";
import { cached } from "../../../model/collections.js";
import type { CheckedProgram } from "../../program/checked-program.js";
import { alwaysReaches, mayStopEarly } from "../../values/control-flow.js";
import type { Scope } from "../../values/values.js";
import type { PresetWalk } from "./preset-walk.js";
import { argumentAt, type Term, UNKNOWN, written } from "./terms.js";

/** A loop, or an array method that is one. */
interface Loop {
  readonly list: ts.Expression;
  turn(item: Term): { readonly body: ts.Node; readonly scope: Scope } | undefined;
}

export class Applications {
  constructor(
    private readonly checked: CheckedProgram,
    private readonly preset: PresetWalk,
  ) {}

  /** In source order. Empty unless `decorator` is a function of the program. */
  by(decorator: Term): Term[] {
    const entered = this.preset.enter(decorator, [{ kind: "applied", index: 0, rest: true }]);
    return entered ? this.#in(entered.body, entered.scope) : [];
  }

  #in(body: ts.Node, scope: Scope): Term[] {
    const { ts } = this.checked;
    // Calls of one variable are taken together, since each branch of an `if` may have its own.
    const steps = new Map<string | ts.Node, { nodes: ts.Node[]; applies: () => Term[] }>();
    walk(ts, body, (node) => {
      if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
      const loop = this.#loop(node, scope);
      const callee = !loop && ts.isCallExpression(node) ? this.#appliedBy(node, scope) : undefined;
      if (loop) steps.set(node, { nodes: [node], applies: () => this.#turns(loop, scope) });
      else if (callee) {
        const key = ts.isIdentifier(callee) ? callee.text : node;
        // The first of them answers for the rest.
        if (steps.has(key)) this.preset.followed.add(callee);
        cached(steps, key, () => ({ nodes: [], applies: () => [written(callee, scope)] })).nodes.push(node);
      }
      return !ts.isIterationStatement(node, false);
    });
    return [...steps.values()].flatMap(({ nodes, applies }) => (alwaysReaches(ts, body, nodes) ? applies() : []));
  }

  #turns(loop: Loop, scope: Scope): Term[] {
    const turn = (item: Term): Term[] => {
      if (item.kind === "some") return turn(item.of).map((of) => ({ kind: "some", of }));
      const entered = loop.turn(item);
      return (entered && this.preset.limited(() => this.#in(entered.body, entered.scope))) ?? [];
    };
    return this.preset.items(written(loop.list, scope)).flatMap(turn);
  }

  #loop(node: ts.Node, scope: Scope): Loop | undefined {
    const { ts } = this.checked;
    if (ts.isCallExpression(node)) return this.#arrayMethod(node, scope);
    if (!ts.isForOfStatement(node) && !ts.isForStatement(node)) return undefined;
    const { initializer, statement: body } = node;
    const variable = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations[0] : undefined;
    const list = ts.isForOfStatement(node) ? node.expression : variable && this.#counted(node, variable);
    if (!variable || !list || mayStopEarly(ts, body)) return undefined;
    const valueOf = (item: Term): Term => (ts.isForOfStatement(node) ? item : { kind: "counter", item });
    return { list, turn: (item) => ({ body, scope: this.preset.scopeWith(node, scope, [[variable, valueOf(item)]]) }) };
  }

  /** The `list` of `for (let i = 0; i < list.length; i++)`, or of the same backwards. */
  #counted(
    { condition, incrementor }: ts.ForStatement,
    { initializer }: ts.VariableDeclaration,
  ): ts.Expression | undefined {
    const { ts } = this.checked;
    const { LessThanToken, GreaterThanEqualsToken, MinusToken } = ts.SyntaxKind;
    const operands = (node: ts.Expression | undefined, operator: ts.SyntaxKind): ts.Expression[] => {
      const binary = node && unwrap(ts, node);
      return binary && ts.isBinaryExpression(binary) && binary.operatorToken.kind === operator
        ? [unwrap(ts, binary.left), unwrap(ts, binary.right)]
        : [];
    };
    const is = (node: ts.Expression | undefined, text: string): boolean => {
      const value = node && unwrap(ts, node);
      return !!value && ts.isNumericLiteral(value) && value.text === text;
    };
    const step = incrementor && unwrap(ts, incrementor);
    if (!step || !(ts.isPostfixUnaryExpression(step) || ts.isPrefixUnaryExpression(step))) return undefined;
    const [top, one] = operands(initializer, MinusToken);
    const backwards = is(one, "1") && is(operands(condition, GreaterThanEqualsToken)[1], "0") ? top : undefined;
    const length = is(initializer, "0") ? operands(condition, LessThanToken)[1] : backwards;
    return length && ts.isPropertyAccessExpression(length) && length.name.text === "length"
      ? length.expression
      : undefined;
  }

  #arrayMethod({ expression, arguments: [first, initial] }: ts.CallExpression, scope: Scope): Loop | undefined {
    const { ts } = this.checked;
    const [callee, callback] = [unwrap(ts, expression), first && unwrap(ts, first)];
    if (!ts.isPropertyAccessExpression(callee) || !callback || !isFunctionValue(ts, callback)) return undefined;
    const method = callee.name.text;
    const reduces = (method === "reduce" || method === "reduceRight") && !!initial;
    if (!reduces && method !== "forEach" && method !== "map") return undefined;
    const before = reduces ? [written(initial, scope)] : [];
    return { list: callee.expression, turn: (item) => this.preset.enter(written(callback, scope), [...before, item]) };
  }

  /** The decorator that a call applies to the same declaration, also through `call` and `apply`. */
  #appliedBy(call: ts.CallExpression, scope: Scope): ts.Expression | undefined {
    const { ts } = this.checked;
    const callee = unwrap(ts, call.expression);
    const method = ts.isPropertyAccessExpression(callee) ? callee.name.text : undefined;
    const isIndirect = method === "call" || method === "apply";
    const given = call.arguments.slice(isIndirect ? 1 : 0);
    const args =
      method === "apply"
        ? this.preset.items(given[0] ? written(given[0], scope) : UNKNOWN)
        : this.preset.spread(given, scope);
    const [target, key] = [argumentAt(args, 0), argumentAt(args, 1)];
    if (!target || !this.#isApplied(target, 0) || (key && !this.#isApplied(key, 1))) return undefined;
    return isIndirect ? unwrap(ts, (callee as ts.PropertyAccessExpression).expression) : callee;
  }

  /** Whether a value is what the decorator got at `index`, or what an earlier decorator has made of its target. */
  #isApplied(value: Term, index: number): boolean {
    const { ts } = this.checked;
    const node = this.preset.syntaxOf(value);
    if (!node || value.kind !== "written") return value.kind === "applied" && value.index === index;
    const { scope } = value;
    const isSame = (other: Term | undefined): boolean =>
      !!other && !!this.preset.limited(() => this.#isApplied(other, index));
    if (ts.isBinaryExpression(node)) return isSame(written(node.right, scope));
    if (ts.isCallExpression(node)) return index === 0 && !!this.#appliedBy(node, scope);
    if (ts.isElementAccessExpression(node)) {
      const position = unwrap(ts, node.argumentExpression);
      if (!ts.isNumericLiteral(position)) return false;
      return isSame(argumentAt(this.preset.items(written(node.expression, scope)), Number(position.text)));
    }
    const declaration = ts.isIdentifier(node) ? this.checked.symbolAt(node)?.valueDeclaration : undefined;
    if (!declaration) return false;
    const givenTo = (holder: ts.Node): Term | undefined => {
      const { initializer } = holder as Partial<ts.VariableDeclaration>;
      return this.preset.givenTo(holder, scope) ?? (initializer && written(initializer, scope));
    };
    if (!ts.isBindingElement(declaration) || !ts.isArrayBindingPattern(declaration.parent))
      return isSame(givenTo(declaration));
    const { elements, parent } = declaration.parent;
    const list = givenTo(parent);
    return !!list && isSame(argumentAt(this.preset.items(list), elements.indexOf(declaration)));
  }
}
