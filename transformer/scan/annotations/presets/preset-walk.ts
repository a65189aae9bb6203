// Goes through a preset as running it would, one call and one item at a time. It goes on only where there is one way.
import type ts from "typescript";
import {
  accessedName,
  type FunctionWithBody,
  hasBody,
  hasModifier,
  isAccess,
  isNameOrAccess,
  parametersOf,
  returnedBy,
  unwrap,
} from "../../../compiler/syntax.js";
import type { ScannedDeclaration, WithDeclarations } from "../../program/declarations.js";
import { alwaysReaches } from "../../values/control-flow.js";
import type { Evaluator } from "../../values/evaluator.js";
import { scopeWith } from "../../values/scopes.js";
import { type Cell, type Scope, scopeAround, UNDEFINED, type Value } from "../../values/values.js";
import { codeBehind, declarationNamed, type Reference, stepFrom } from "./names.js";
import { ANY_NUMBER, argumentAt, restOf, type Term, UNKNOWN, written } from "./terms.js";

/** A name on the way to a value. */
export interface Named {
  readonly reference: ts.Expression;
  readonly declaration: ScannedDeclaration;
}

export interface Resolved {
  readonly term: Term;
  /** Parameters are not among them. */
  readonly names: readonly Named[];
}

/** Functions that call themselves, or each other twice over, must not hang the build. Past these, a part is a doubt. */
const MOST_STEPS = 20_000;
const MOST_NESTED = 100;

const KEEPS_ITEMS = new Set(["reverse", "toReversed", "slice", "flat"]);

export class PresetWalk {
  /** The code that has been looked into, and the names in it that are accounted for. */
  readonly entered = new Set<ts.Node>();
  readonly followed = new Set<ts.Node>();
  /** To the evaluator, each of these terms is an unknown value of its own. */
  readonly #standIns = new Map<Value, Term>();
  #steps = 0;
  #depth = 0;

  constructor(
    private readonly tables: WithDeclarations,
    private readonly evaluator: Evaluator,
  ) {}

  /** Undefined once past the limits. */
  limited<T>(work: () => T): T | undefined {
    if (this.#steps++ > MOST_STEPS || this.#depth > MOST_NESTED) return undefined;
    this.#depth++;
    const result = work();
    this.#depth--;
    return result;
  }

  /** The syntax of a term, without parentheses or types. */
  syntaxOf(term: Term): ts.Node | undefined {
    return term.kind === "written" ? unwrap(this.tables.ts, term.node as ts.Expression) : undefined;
  }

  /** Follows names to what is behind them. `visit` is told of each, a parameter too. */
  resolve(start: Term, visit?: (reference: Reference, scope: Scope) => void): Resolved {
    const { tables, evaluator } = this;
    const names: Named[] = [];
    const seen = new Set<Cell>();
    let term = start;
    for (
      let node = this.syntaxOf(term);
      node && term.kind === "written" && isNameOrAccess(tables.ts, node);
      node = this.syntaxOf(term)
    ) {
      const cell = evaluator.evaluate(node, term.scope);
      if (seen.has(cell)) return { term: UNKNOWN, names };
      seen.add(cell);
      visit?.(node, term.scope);
      term = this.#counted(node, term.scope) ?? this.#step(node, cell, names);
    }
    return { term, names };
  }

  /** `list[index]`, in a loop that counts through the list. */
  #counted(node: Reference, scope: Scope): Term | undefined {
    const key = this.tables.ts.isElementAccessExpression(node)
      ? this.evaluator.evaluate(node.argumentExpression, scope)
      : undefined;
    const counter = key?.items.map((each) => this.#standIns.get(each)).find((each) => each?.kind === "counter");
    return counter?.item;
  }

  #step(reference: Reference, cell: Cell, names: Named[]): Term {
    const { tables } = this;
    const { ts } = tables;
    const next = stepFrom(tables, cell);
    if (!next) {
      for (const code of codeBehind(tables, cell)) this.entered.add(code);
      return UNKNOWN;
    }
    const declaration = declarationNamed(tables, this.evaluator, reference, cell.scope);
    const isGiven =
      declaration && (ts.isParameter(declaration.syntax) || cell.onlySource?.scope.given?.has(declaration.syntax));
    if (declaration && !isGiven) {
      this.followed.add(reference);
      names.push({ reference, declaration });
    }
    if (next === cell || next.role === "inner" || (next.role === "declaration" && !ts.isFunctionLike(next.node)))
      return this.#standIns.get(next.own[0] as Value) ?? UNKNOWN;
    // A function is entered only if it is called.
    if (!ts.isFunctionLike(next.node)) this.entered.add(next.node);
    return written(next.node, next.scope);
  }

  /** What calling `callee`, which has been resolved, gives. Unknown unless it always returns the same expression. */
  result(callee: Term, args: readonly Term[]): Term {
    const { ts } = this.tables;
    const node = this.syntaxOf(callee);
    if (node && callee.kind === "written" && ts.isCallExpression(node))
      return this.limited(() => this.result(this.resolve(this.#called(node, callee.scope)).term, args)) ?? UNKNOWN;
    const entered = this.enter(callee, args);
    const [returned, ...others] = entered ? returnedBy(ts, entered.body) : [];
    const isSure = entered && returned && !others.length && alwaysReaches(ts, entered.body, [returned]);
    return isSure ? written(returned, entered.scope) : UNKNOWN;
  }

  /** The body of a function that runs straight through, with its parameters bound to `args`. */
  enter(callee: Term, args: readonly Term[]): { readonly body: ts.ConciseBody; readonly scope: Scope } | undefined {
    const { ts, reliance } = this.tables;
    const node = this.syntaxOf(callee);
    if (!node || callee.kind !== "written" || !hasBody(ts, node)) return undefined;
    const { body, asteriskToken } = node;
    this.entered.add(body);
    reliance.read.push(node);
    if (asteriskToken || hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword)) return undefined;
    const given = parametersOf(ts, node).map((parameter, index): [ts.Node, Term | undefined] => {
      const { dotDotDotToken, initializer } = parameter;
      const term = dotDotDotToken ? { ...restOf(args, index), holder: parameter } : argumentAt(args, index);
      if (initializer && term?.kind === "argument") this.entered.add(initializer);
      return [parameter, term];
    });
    return { body, scope: this.scopeWith(node, callee.scope, given) };
  }

  /** A scope inside `code`, in which each declaration has its term, or none. */
  scopeWith(code: ts.Node, outer: Scope, terms: readonly (readonly [ts.Node, Term | undefined])[]): Scope {
    const { evaluator } = this;
    const cellFor = (node: ts.Node, term: Term | undefined): Cell => {
      if (term?.kind === "written") return evaluator.evaluate(term.node as ts.Expression, term.scope);
      const value: Value = term ? { kind: "unknown" } : UNDEFINED;
      if (term) this.#standIns.set(value, term);
      return evaluator.holding(node, value);
    };
    return scopeWith(code, outer, new Map(terms.map(([node, term]) => [node, cellFor(node, term)])));
  }

  /** What a parameter, or a loop's variable, was first given. */
  givenTo(declaration: ts.Node, scope: Scope): Term | undefined {
    const cell = scopeAround(declaration, scope).given?.get(declaration);
    return cell?.role === "expression"
      ? written(cell.node, cell.scope)
      : cell && this.#standIns.get(cell.own[0] as Value);
  }

  /** The terms of a call's arguments or an array's elements, with spreads opened. */
  spread(nodes: readonly ts.Expression[], scope: Scope): Term[] {
    const { ts } = this.tables;
    return nodes.flatMap((node) =>
      ts.isSpreadElement(node) ? this.items(written(node.expression, scope)) : [written(node, scope)],
    );
  }

  items(list: Term): readonly Term[] {
    return this.limited(() => this.#items(list)) ?? [ANY_NUMBER];
  }

  #items(list: Term): readonly Term[] {
    const { ts } = this.tables;
    const scopes = new Map<ts.Node | undefined, Scope>();
    const { term } = this.resolve(list, (name, scope) => scopes.set(this.#variableOf(name), scope));
    const node = term.kind === "list" ? term.holder : this.syntaxOf(term);
    const added = node ? this.#addedTo(node, scopes) : [];
    if (!added) return [ANY_NUMBER];
    if (term.kind === "list") return [...term.items, ...added];
    if (!node || term.kind !== "written") return [ANY_NUMBER];
    const { scope } = term;
    if (ts.isArrayLiteralExpression(node)) return [...this.spread(node.elements, scope), ...added];
    if (!ts.isCallExpression(node)) return [ANY_NUMBER];
    return [...(this.#derivedItems(node, scope) ?? this.items(this.#called(node, scope))), ...added];
  }

  #variableOf(node: ts.Expression): ts.Node | undefined {
    const name = unwrap(this.tables.ts, node);
    return this.tables.ts.isIdentifier(name) ? this.tables.symbolAt(name)?.valueDeclaration : undefined;
  }

  #called({ expression, arguments: args }: ts.CallExpression, scope: Scope): Term {
    return this.result(this.resolve(written(expression, scope)).term, this.spread(args, scope));
  }

  /** For the array methods whose result can be told from the array. */
  #derivedItems(call: ts.CallExpression, scope: Scope): readonly Term[] | undefined {
    const { ts, checker } = this.tables;
    const callee = unwrap(ts, call.expression);
    if (!ts.isPropertyAccessExpression(callee)) return undefined;
    const method = callee.name.text;
    const first = call.arguments[0] && unwrap(ts, call.arguments[0]);
    const items = (): readonly Term[] => this.items(written(callee.expression, scope));
    if (!first) return KEEPS_ITEMS.has(method) ? items() : undefined;
    if (method === "filter" && ts.isIdentifier(first) && first.text === "Boolean") return items();
    if (method === "concat") {
      const isList = (node: ts.Expression): boolean => checker.isArrayLikeType(checker.getTypeAtLocation(node));
      const added = (node: ts.Expression): readonly Term[] =>
        ts.isSpreadElement(node) || !isList(node) ? this.spread([node], scope) : this.items(written(node, scope));
      return [...items(), ...call.arguments.flatMap(added)];
    }
    if (method !== "map" || !ts.isFunctionLike(first)) return undefined;
    const mapped = (item: Term): Term =>
      item.kind === "some" ? { kind: "some", of: mapped(item.of) } : this.result(written(first, scope), [item]);
    return items().map(mapped);
  }

  /**
   * What is pushed onto the list that `origin` makes. Undefined if it is changed in any other way. `scopes` are those of
   * the variables that led to it.
   */
  #addedTo(origin: ts.Node, scopes: ReadonlyMap<ts.Node | undefined, Scope>): Term[] | undefined {
    const { ts } = this.tables;
    const writes = this.evaluator.flowOf(origin).writes.all.items.map(([, write]) => write);
    const added: Term[] = [];
    let isIntact = true;
    for (const { holder, call } of writes.sort((left, right) => left.holder.pos - right.holder.pos)) {
      const callee = call && unwrap(ts, call.expression);
      const method = callee && isAccess(ts, callee) ? accessedName(ts, callee) : undefined;
      if (method === "reverse" || method === "sort") continue;
      this.entered.add(ts.findAncestor(holder, ts.isStatement) ?? holder);
      isIntact &&= method === "push" || method === "unshift";
      const variable = this.#variableOf(holder);
      const scope = variable && scopes.get(variable);
      const around = ts.findAncestor(
        variable,
        (node) => ts.isBlock(node) || ts.isSourceFile(node) || ts.isFunctionLike(node),
      );
      const body = around && ts.isFunctionLike(around) ? (around as FunctionWithBody).body : around;
      this.followed.add(unwrap(ts, holder));
      added.push(
        ...(call && scope && body && alwaysReaches(ts, body, [call])
          ? this.spread(call.arguments, scope)
          : [ANY_NUMBER]),
      );
    }
    return isIntact ? added : undefined;
  }
}
