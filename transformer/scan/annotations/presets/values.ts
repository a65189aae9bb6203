// What the expressions in a preset stand for, so far as the build can tell without running them.
import type ts from "typescript";
import type { CheckerSymbol } from "../../../compiler/checker.js";
import {
  accessedName,
  accessKinds,
  contains,
  type FunctionWithBody,
  hasModifier,
  isAccess,
  isAssignmentTarget,
  isConst,
  isStatic,
  isThisParameter,
  outermost,
  returnedBy,
  unwrap,
  walk,
} from "../../../compiler/syntax.js";
import type { ScannedDeclaration } from "../../program/declarations.js";
import type { Tables } from "../../program/tables.js";
import { alwaysReaches } from "./control-flow.js";

/** By the declaration of a parameter or a loop's variable. */
export type Scope = ReadonlyMap<ts.Node, Value>;

export type Value =
  | { readonly kind: "written"; readonly node: ts.Node; readonly scope: Scope }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  /** In a list: any number of these. */
  | { readonly kind: "some"; readonly of: Value }
  /** What a decorator is applied with: the target, then its key or context. With `rest`, all of them from there on. */
  | { readonly kind: "applied"; readonly index: number; readonly rest: boolean }
  /** What another project will pass to an exported preset. With `rest`, each argument from there on. */
  | { readonly kind: "argument"; readonly index: number; readonly rest: boolean }
  /** The counter of a loop over a list, on its turn for `item`. */
  | { readonly kind: "counter"; readonly item: Value }
  | { readonly kind: "unknown" };

export const UNKNOWN: Value = { kind: "unknown" };
const ANY_NUMBER: Value = { kind: "some", of: UNKNOWN };

export const written = (node: ts.Node, scope: Scope): Value => ({ kind: "written", node, scope });

/** A name on the way to a value. */
export interface Named {
  readonly reference: ts.Expression;
  readonly declaration: ScannedDeclaration;
}

export interface Resolved {
  readonly value: Value;
  /** Parameters are not among them. */
  readonly names: readonly Named[];
}

/** Functions that call themselves, or each other twice over, must not hang the build. */
const MOST_STEPS = 5_000;
const MOST_NESTED = 100;

const KEEPS_ITEMS = new Set(["reverse", "toReversed", "slice", "flat"]);
const REMOVES_ITEMS = new Set(["pop", "shift", "splice", "fill", "copyWithin"]);

export class Values {
  /** The code that has been looked into, and the names in it that are accounted for. */
  readonly entered = new Set<ts.Node>();
  readonly followed = new Set<ts.Node>();
  #steps = 0;
  #depth = 0;

  constructor(private readonly tables: Tables) {}

  /** Undefined once past the limits. */
  limited<T>(work: () => T): T | undefined {
    if (this.#steps++ > MOST_STEPS || this.#depth > MOST_NESTED) return undefined;
    this.#depth++;
    const result = work();
    this.#depth--;
    return result;
  }

  /** The syntax of a value, without parentheses or types. */
  syntaxOf(value: Value): ts.Node | undefined {
    return value.kind === "written" ? unwrap(this.tables.ts, value.node as ts.Expression) : undefined;
  }

  /** Follows names to the value behind them. */
  resolve(start: Value): Resolved {
    const { ts } = this.tables;
    const names: Named[] = [];
    let value = start;
    for (let node = this.syntaxOf(value); node && value.kind === "written"; node = this.syntaxOf(value)) {
      if (!ts.isIdentifier(node) && !isAccess(ts, node)) break;
      const [reference, { scope }] = [node, value];
      value = this.limited(() => this.#held(reference, scope, names)) ?? UNKNOWN;
    }
    return { value, names };
  }

  /** What calling `callee`, which has been resolved, gives. Unknown unless it always returns the same expression. */
  result(callee: Value, args: readonly Value[]): Value {
    const { ts } = this.tables;
    const node = this.syntaxOf(callee);
    if (node && callee.kind === "written" && ts.isCallExpression(node))
      return this.limited(() => this.result(this.resolve(this.#called(node, callee.scope)).value, args)) ?? UNKNOWN;
    const entered = this.enter(callee, args);
    const [returned, ...others] = entered ? returnedBy(ts, entered.body) : [];
    const isSure = entered && returned && !others.length && alwaysReaches(ts, entered.body, [returned]);
    return isSure ? written(returned, entered.scope) : UNKNOWN;
  }

  /** The body of a function that runs straight through, with its parameters bound to `args`. */
  enter(callee: Value, args: readonly Value[]): { readonly body: ts.ConciseBody; readonly scope: Scope } | undefined {
    const { ts } = this.tables;
    const node = this.syntaxOf(callee);
    if (!node || callee.kind !== "written" || !ts.isFunctionLike(node)) return undefined;
    const { body, parameters, asteriskToken } = node as FunctionWithBody;
    this.entered.add(body);
    this.tables.reliance.read.push(node);
    if (asteriskToken || hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword)) return undefined;
    const scope = new Map(callee.scope);
    parameters
      .filter((parameter) => !isThisParameter(ts, parameter))
      .forEach((parameter, index) => {
        const { dotDotDotToken, initializer } = parameter;
        const given = dotDotDotToken ? restOf(args, index) : argumentAt(args, index);
        if (initializer && (!given || given.kind === "argument")) this.entered.add(initializer);
        scope.set(parameter, given ?? (initializer ? written(initializer, scope) : UNKNOWN));
      });
    return { body, scope };
  }

  /** The values of a call's arguments or an array's elements, with spreads opened. */
  spread(nodes: readonly ts.Expression[], scope: Scope): Value[] {
    const { ts } = this.tables;
    return nodes.flatMap((node) =>
      ts.isSpreadElement(node) ? this.items(written(node.expression, scope)) : [written(node, scope)],
    );
  }

  items(list: Value): readonly Value[] {
    return this.limited(() => this.#items(list)) ?? [ANY_NUMBER];
  }

  #items(list: Value): readonly Value[] {
    const { ts } = this.tables;
    if (list.kind === "list") return list.items;
    const node = this.syntaxOf(list);
    if (!node || list.kind !== "written") return [ANY_NUMBER];
    const { scope } = list;
    if (ts.isArrayLiteralExpression(node)) return this.spread(node.elements, scope);
    if (ts.isCallExpression(node)) return this.#derivedItems(node, scope) ?? this.items(this.#called(node, scope));
    if (!ts.isIdentifier(node) && !isAccess(ts, node)) return [ANY_NUMBER];
    const added = ts.isIdentifier(node) ? this.#addedTo(node, scope) : [];
    return added ? [...this.items(this.#held(node, scope, [])), ...added] : [ANY_NUMBER];
  }

  #called({ expression, arguments: args }: ts.CallExpression, scope: Scope): Value {
    return this.result(this.resolve(written(expression, scope)).value, this.spread(args, scope));
  }

  /** For the array methods whose result can be told from the array. */
  #derivedItems(call: ts.CallExpression, scope: Scope): readonly Value[] | undefined {
    const { ts, checker } = this.tables;
    const callee = unwrap(ts, call.expression);
    if (!ts.isPropertyAccessExpression(callee)) return undefined;
    const method = callee.name.text;
    const first = call.arguments[0] && unwrap(ts, call.arguments[0]);
    const items = (): readonly Value[] => this.items(written(callee.expression, scope));
    if (!first) return KEEPS_ITEMS.has(method) ? items() : undefined;
    if (method === "filter" && ts.isIdentifier(first) && first.text === "Boolean") return items();
    if (method === "concat") {
      const isList = (node: ts.Expression): boolean => checker.isArrayLikeType(checker.getTypeAtLocation(node));
      const added = (node: ts.Expression): readonly Value[] =>
        ts.isSpreadElement(node) || !isList(node) ? this.spread([node], scope) : this.items(written(node, scope));
      return [...items(), ...call.arguments.flatMap(added)];
    }
    if (method !== "map" || !ts.isFunctionLike(first)) return undefined;
    const mapped = (item: Value): Value =>
      item.kind === "some" ? { kind: "some", of: mapped(item.of) } : this.result(written(first, scope), [item]);
    return items().map(mapped);
  }

  /** What is pushed onto the array of this name. Undefined if items may also be taken out. */
  #addedTo(name: ts.Identifier, scope: Scope): Value[] | undefined {
    const { ts } = this.tables;
    const symbol = this.tables.symbolAt(name);
    const holder = ts.findAncestor(
      symbol?.valueDeclaration,
      (node) => ts.isBlock(node) || ts.isSourceFile(node) || ts.isFunctionLike(node),
    );
    const body = holder && ts.isFunctionLike(holder) ? (holder as FunctionWithBody).body : holder;
    if (!body) return [];
    this.tables.reliance.read.push(body);
    const added: Value[] = [];
    let isIntact = true;
    walk(ts, body, (node) => {
      if (!ts.isIdentifier(node) || node.text !== name.text || this.tables.symbolAt(node) !== symbol) return true;
      const access = outermost(ts, node).parent;
      const method = ts.isPropertyAccessExpression(access) ? access.name.text : "";
      const isAssigned = isAssignmentTarget(ts, isAccess(ts, access) ? access : node);
      isIntact &&= !isAssigned && !REMOVES_ITEMS.has(method);
      const call = outermost(ts, access).parent;
      if ((method !== "push" && method !== "unshift") || !ts.isCallExpression(call)) return false;
      this.entered.add(call);
      this.followed.add(node);
      added.push(...(alwaysReaches(ts, body, [call]) ? this.spread(call.arguments, scope) : [ANY_NUMBER]));
      return false;
    });
    return isIntact ? added : undefined;
  }

  #isReassigned({ name, parent }: ts.Node & { readonly name?: ts.Node }): boolean {
    const { ts } = this.tables;
    if (!name || !ts.isIdentifier(name) || !ts.isFunctionLike(parent)) return false;
    return contains(
      ts,
      parent,
      (node) => ts.isIdentifier(node) && node.text === name.text && accessKinds(ts, node).includes("set"),
    );
  }

  #held(reference: ts.Identifier | ts.AccessExpression, scope: Scope, names: Named[]): Value {
    const { tables } = this;
    const { ts, declarations } = tables;
    const key = ts.isElementAccessExpression(reference) ? unwrap(ts, reference.argumentExpression) : undefined;
    const symbol = memberOfLiteral(tables, reference) ?? tables.symbolAt(key ?? reference);
    const declaration = symbol && declarations.of(symbol);
    const bound = declaration && scope.get(declaration.syntax);
    if (key && !ts.isStringLiteralLike(key)) return bound?.kind === "counter" ? bound.item : UNKNOWN;
    if (!declaration || (bound && this.#isReassigned(declaration.syntax))) return UNKNOWN;
    if (bound) return bound;
    this.followed.add(reference);
    names.push({ reference, declaration });

    const code = codeOf(tables, declaration);
    if (!code) return UNKNOWN;
    const { syntax } = declaration;
    if (ts.isGetAccessor(syntax)) return this.result(written(syntax, scope), []);
    const mayBeReplaced = ts.isVariableDeclaration(syntax)
      ? !isConst(ts, syntax)
      : ts.isClassLike(syntax.parent) && !isStatic(ts, syntax);
    // A function is entered only if it is called.
    if (mayBeReplaced || !ts.isFunctionLike(unwrap(ts, code as ts.Expression))) this.entered.add(code);
    return mayBeReplaced ? UNKNOWN : written(code, scope);
  }
}

/** For `presets.admin`, the member of the constant's own object literal, which a declared type would hide. */
export function memberOfLiteral(tables: Tables, reference: ts.Expression): CheckerSymbol | undefined {
  const { ts, checker } = tables;
  const name = isAccess(ts, reference) ? accessedName(ts, reference) : undefined;
  if (name === undefined) return undefined;
  const receiver = unwrap(ts, (reference as ts.AccessExpression).expression);
  const holder = (memberOfLiteral(tables, receiver) ?? tables.symbolAt(receiver))?.valueDeclaration;
  const value = holder && (isConst(ts, holder) || ts.isPropertyAssignment(holder)) ? holder.initializer : undefined;
  const literal = value && unwrap(ts, value);
  return literal && ts.isObjectLiteralExpression(literal)
    ? checker.getTypeAtLocation(literal).getProperty(name)
    : undefined;
}

/** The function or the initializer behind a declaration of the program's own. */
export function codeOf(tables: Tables, declaration: ScannedDeclaration): ts.Node | undefined {
  const { ts, members, project } = tables;
  const { syntax } = declaration;
  if (!project.isOwn(syntax.getSourceFile())) return undefined;
  if (ts.isExportAssignment(syntax)) return syntax.expression;
  if (ts.isGetAccessor(syntax)) return syntax.body && syntax;
  // `Auth.admin = …`, on a function.
  const assignment = isAccess(ts, syntax) ? syntax.parent : syntax;
  if (ts.isBinaryExpression(assignment)) return assignment.right;
  if (ts.isVariableDeclaration(syntax) || ts.isPropertyAssignment(syntax) || ts.isPropertyDeclaration(syntax))
    return syntax.initializer;
  if (!ts.isFunctionDeclaration(syntax) && !ts.isMethodDeclaration(syntax)) return undefined;
  const symbol = syntax.body ? undefined : declaration.symbol;
  const implementation = (symbol && members.implementationOf(symbol)) ?? syntax;
  return (implementation as Partial<FunctionWithBody>).body && implementation;
}

/** Undefined if the call is known to have no such argument. */
export function argumentAt(args: readonly Value[], index: number): Value | undefined {
  const open = args.findIndex(standsForMany);
  if (open < 0 || index < open) return args[index];
  const many = args[open] as Value;
  const from = many.kind === "some" ? many.of : many;
  return "rest" in from && from.rest ? { ...from, index: from.index + index - open, rest: false } : UNKNOWN;
}

export function restOf(args: readonly Value[], index: number): Value & { kind: "list" } {
  const open = args.findIndex(standsForMany);
  if (open < 0 || index <= open) return { kind: "list", items: args.slice(index) };
  const first = argumentAt(args, index) as Value;
  if (first.kind === "applied") return { kind: "list", items: [{ ...first, rest: true }] };
  return {
    kind: "list",
    items: [first.kind === "argument" ? { kind: "some", of: { ...first, rest: true } } : ANY_NUMBER],
  };
}

function standsForMany(value: Value): boolean {
  return value.kind === "some" || (value.kind === "applied" && value.rest);
}
