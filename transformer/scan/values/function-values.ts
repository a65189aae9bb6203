// The functions of the program that an argument stands for. They are its values, with one difference: a call that is
// given a function stands for that function. It stands for the one that it returns only if that is no mere wrapper.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import {
  accessedName,
  type FunctionWithBody,
  isAccess,
  isFunctionValue,
  outermost,
  unwrap,
} from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import {
  handsOnTo,
  isArrayMethodCall,
  isCallable,
  isRouter,
  isWrapperCall,
  wrappedArguments,
} from "../program/wrapped-function.js";
import type { Evaluator } from "./evaluator.js";
import { type Cell, isOpaque, isWithin, type Value } from "./values.js";

export interface FoundFunction {
  readonly code: FunctionWithBody;
  /** The number of wrappers around a literal, or Infinity for a function that was reached through a name. */
  readonly distance: number;
  /** The argument, item or member whose value it is. */
  readonly written: ts.Expression;
  readonly isWrapped: boolean;
  /** It came through a parameter, or was made by a call, so the argument is only one of its uses. */
  readonly isShared: boolean;
}

/** What may be a function of the program, though the build cannot tell which. */
export interface LostFunction {
  /** The argument, or a part of it. */
  readonly place: ts.Node;
  /** The types that it may be called as. */
  readonly types: readonly CheckerType[];
  /** Where it is read from an object that cannot be followed. */
  readonly access: ts.AccessExpression | undefined;
}

interface Trail extends Omit<FoundFunction, "code"> {
  readonly argument: ts.Expression;
  /** The last expression on the way. */
  readonly last: ts.Expression;
  /** Whether the members of an object count, as they do in a call's options. */
  readonly opensObjects: boolean;
  /** The next expression is an item or a member. */
  readonly isInside?: boolean;
}

export class FunctionValues {
  readonly functions: FoundFunction[] = [];
  readonly lost: LostFunction[] = [];
  /** Some wrapper is given several functions, any of which may be the one that it wraps. */
  isAmbiguous = false;
  readonly #seen = new Set<Cell>();
  /** The functions that an argument may be, or also hold. Many unknown values can lead to one. */
  readonly #wanted = new Map<ts.Node, CheckerType[]>();
  readonly #wantedInside = new Map<ts.Node, CheckerType[]>();
  readonly #pending: [Cell, Trail][] = [];

  constructor(
    private readonly checked: CheckedProgram,
    private readonly evaluator: Evaluator,
  ) {}

  add(argument: ts.Expression, opensObjects: boolean): this {
    const { ts } = this.checked;
    const written = ts.isSpreadElement(argument) ? argument.expression : argument;
    if (this.#isData(written)) return this;
    const trail = { argument, written, last: written, opensObjects, distance: 0, isWrapped: false, isShared: false };
    this.#pending.push([this.evaluator.evaluate(written), trail]);
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) this.#visit(...next);
    return this;
  }

  #isData(written: ts.Expression): boolean {
    const { ts, checker } = this.checked;
    const { StringLike, NumberLike, BooleanLike, BigIntLike } = ts.TypeFlags;
    const node = unwrap(ts, written);
    if (isFunctionValue(ts, node) || ts.isObjectLiteralExpression(node)) return false;
    if (ts.isLiteralExpression(node) || ts.isTemplateExpression(node)) return true;
    return !!(checker.getTypeAtLocation(node).flags & (StringLike | NumberLike | BooleanLike | BigIntLike));
  }

  #follow(cells: readonly Cell[], trail: Trail): void {
    for (let index = cells.length - 1; index >= 0; index--) this.#pending.push([cells[index] as Cell, trail]);
  }

  #visit(cell: Cell, outer: Trail): void {
    const { ts } = this.checked;
    const { node, role } = cell;
    const isCall = ts.isCallExpression(node) && (role === "expression" || role === "mapped");
    if (this.#seen.has(cell) || (!isCall && cell.items.every(({ kind }) => kind === "primitive"))) return;
    this.#seen.add(cell);
    const last = node as ts.Expression;
    let trail =
      role === "expression"
        ? { ...outer, last, written: outer.isInside ? last : outer.written, isInside: false }
        : outer;
    const given = isCall ? this.#givenTo(cell, node) : undefined;
    if (given) {
      this.#follow(given, { ...trail, distance: trail.distance + 1, isWrapped: true, opensObjects: false });
      if (role !== "expression" || !this.#worksByItself(cell, node as ts.CallExpression)) return;
    }
    const isOfCallback = ts.isParameter(node) && ts.isCallExpression(outermost(ts, node.parent).parent);
    if (isCall || (ts.isParameter(node) && !isOfCallback)) trail = { ...trail, isShared: true };
    this.#follow(cell.sources, trail);
    for (const value of cell.own) this.#value(value, cell, trail);
  }

  #value(value: Value, cell: Cell, trail: Trail): void {
    const { argument, distance, written, isWrapped, isShared, opensObjects } = trail;
    if (value.kind === "function" || value.kind === "bound") {
      const code = value.kind === "bound" ? value.target.node : value.node;
      this.functions.push({
        code,
        distance: isWithin(code, argument) ? distance : Infinity,
        written,
        isWrapped,
        isShared,
      });
    } else if (value.kind === "list" || (opensObjects && (value.kind === "object" || value.kind === "module")))
      this.#follow([this.evaluator.member(value)], { ...trail, isInside: true });
    else if (value.kind === "unknown") this.#lose(cell, trail);
  }

  /** The functions that a call stands for. Undefined if it stands for what it returns. */
  #givenTo({ scope, role }: Cell, call: ts.CallExpression): Cell[] | undefined {
    const { checked, evaluator } = this;
    const { ts } = checked;
    const valuesOf = (node: ts.Expression): Cell =>
      evaluator.evaluate(ts.isSpreadElement(node) ? node.expression : node, scope);
    const callee = unwrap(ts, call.expression);
    if (isAccess(ts, callee) && accessedName(ts, callee) === "bind") return [valuesOf(callee.expression)];
    if (call.arguments.every((each) => ts.isLiteralExpression(each))) return undefined;
    if (role === "mapped") {
      // In `handlers.map(guarded)`, each function is inside a wrapper.
      const isNamed = !isFunctionValue(ts, unwrap(ts, call.arguments[0] as ts.Expression));
      const wraps =
        isNamed && isAccess(ts, callee) && this.#isListOfFunctions(callee.expression) && this.#isListOfFunctions(call);
      return wraps ? [valuesOf(callee.expression)] : undefined;
    }
    const isWrapper =
      isWrapperCall(checked, call) || (this.#isListOfFunctions(call) && !isArrayMethodCall(checked, call));
    const wrapped = isWrapper ? wrappedArguments(checked, call).map(valuesOf) : [];
    // A factory may be given a package's function, such as a database client, and make a handler of its own.
    const own = wrapped.filter(({ items }) => items.some(({ kind }) => kind !== "foreign" && kind !== "primitive"));
    this.isAmbiguous ||= own.length > 1;
    return own.length || (wrapped.length && valuesOf(callee).items.every(isOpaque)) ? own : undefined;
  }

  /** What the call returns is the program's, and more than a wrapper. */
  #worksByItself({ items }: Cell, call: ts.CallExpression): boolean {
    const { checked } = this;
    const wrapped =
      items.length && items.every(({ kind }) => kind === "function") ? wrappedArguments(checked, call) : [];
    return wrapped.length > 0 && !wrapped.some((each) => handsOnTo(checked, call, each));
  }

  #isListOfFunctions(node: ts.Node): boolean {
    const item = this.checked.checker.getTypeAtLocation(node).getNumberIndexType();
    return !!item && isCallable(item);
  }

  #lose({ node, role }: Cell, { argument, written, last, opensObjects }: Trail): void {
    const { ts, checker } = this.checked;
    const isVague = ({ flags }: CheckerType): boolean => !!(flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown));
    // A member that is unknown has the type of its holder here, and one that was cast has none.
    const types = cached(opensObjects ? this.#wantedInside : this.#wanted, written, () => {
      const declared = checker.getTypeAtLocation(outermost(ts, written));
      const wanted = isVague(declared) ? checker.getContextualType(outermost(ts, written) as ts.Expression) : declared;
      return wanted ? this.#functionsIn(wanted, opensObjects) : [];
    });
    if (!types.length) return;
    const own = checker.getTypeAtLocation(last);
    if (!isVague(own) && !this.#functionsIn(own, opensObjects).length) return;
    const place = [last, written].find((each) => isWithin(each, argument)) ?? argument;
    this.lost.push({ place, types, access: role === "expression" && isAccess(ts, node) ? node : undefined });
  }

  /** The types of the functions that a value of `type` is, or holds. A router is a package's, though it can be called. */
  #functionsIn(type: CheckerType, opensObjects: boolean): CheckerType[] {
    const { ts, checker } = this.checked;
    const isFunction = (each: CheckerType): boolean => isCallable(each) && !isRouter(each);
    const isHandler = ({ flags }: CheckerSymbol): boolean =>
      !(flags & (ts.SymbolFlags.Optional | ts.SymbolFlags.Method));
    const opened = (each: CheckerType): readonly CheckerType[] => (each.isUnion() ? each.types : [each]);
    return opened(type).flatMap((each) => {
      const item = each.getNumberIndexType();
      if (item || isCallable(each)) return opened(item ?? each).filter(isFunction);
      const isOptions =
        opensObjects && each.flags & ts.TypeFlags.Object && !((each.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class);
      const members = isOptions && !isRouter(each) ? each.getProperties().filter(isHandler) : [];
      return members.map((member) => checker.getTypeOfSymbol(member)).filter(isFunction);
    });
  }
}
