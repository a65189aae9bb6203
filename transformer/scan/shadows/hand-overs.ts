// The calls that are handed functions, for `callback()`.
import type ts from "typescript";
import type { CheckerType } from "../../compiler/checker.js";
import { oneLine } from "../../compiler/one-line.js";
import { accessedName, isAccess, itemsOf, spanOf, unwrap, walk } from "../../compiler/syntax.js";
import { once } from "../../model/collections.js";
import type { HandedFunction, HandOver, UntracedFunction } from "../../model/functions.js";
import { matchesName, type NamePattern } from "../../model/name-pattern.js";
import type { Argument, Shadow } from "../../model/shadows.js";
import { declarationsIn } from "../program/declarations.js";
import { type Invocation, isInvocation, nameByCall } from "../program/function-places.js";
import type { WithMembers } from "../program/members.js";
import { isArrayMethodCall, isCallable } from "../program/wrapped-function.js";
import type { Evaluator } from "../values/evaluator.js";
import { FunctionValues, type LostFunction } from "../values/function-values.js";
import { valuesEscapingAt } from "./escaping-values.js";
import type { Executions } from "./execution-index.js";
import { argumentsOf } from "./passed-arguments.js";
import { hasPath } from "./route-calls.js";
import type { ShadowTables } from "./shadow.js";
import { UseFinder } from "./use-finder.js";

export interface HandOverReaders extends ShadowTables, WithMembers {
  readonly evaluator: Evaluator;
  readonly executions: Executions;
}

export function findHandOvers(readers: HandOverReaders, root: ts.Node, name: NamePattern): HandOver[] {
  const { ts, checker, reliance, executions } = readers;
  const calls: Invocation[] = [];
  const passedOn: ts.Expression[] = [];
  const mayBeNamed = (node: ts.Expression): boolean =>
    ts.isPropertyAccessExpression(node)
      ? matchesName(name, node.name.text)
      : isAccess(ts, node) || ts.isIdentifier(node);
  walk(ts, root, (node) => {
    if (!readers.isRunningCode(node)) return false;
    if (readers.isAnnotateCall(node)) return true;
    if (isInvocation(ts, node) && itemsOf(node.arguments).some((each) => !ts.isLiteralExpression(each)))
      calls.push(node);
    passedOn.push(...valuesEscapingAt(readers, node).filter(mayBeNamed));
    return true;
  });
  checker.askAhead?.symbolsAt([...calls.map(({ expression }) => unwrap(ts, expression)), ...passedOn]);

  const finder = new UseFinder(readers, executions, [{ kind: "call", name }], readers.evaluator);
  const receivers: ts.Node[] = [];
  const direct = calls.flatMap((node) => {
    const shadows = finder.callsAt(node);
    const callee = unwrap(ts, node.expression);
    if (shadows.length && isAccess(ts, callee)) receivers.push(callee.expression);
    const isUntyped =
      ts.isCallExpression(node) &&
      isAccess(ts, callee) &&
      mayBeNamed(callee) &&
      !shadows.length &&
      checker.getTypeAtLocation(callee).flags & ts.TypeFlags.Any &&
      hasPath(ts, readers.evaluator, node);
    if (isUntyped) reliance.found.push(node);
    return (isUntyped ? [undefined] : shadows).map((call) => new ScannedHandOver(readers, call, node));
  });
  checker.askAhead?.typesAt([...receivers, ...passedOn]);
  const indirect = passedOn.flatMap((node) =>
    finder.callsThrough(node).map((call) => new ScannedHandOver(readers, call, node, true)),
  );
  return [...direct, ...indirect];
}

/** Its arguments are followed only if a pointcut matches its call. */
class ScannedHandOver implements HandOver {
  readonly #calls = once((): { nodes: readonly Invocation[]; isLost: boolean } => {
    if (!this.isPassedOn) return { nodes: [this.node as Invocation], isLost: false };
    if (!this.#takesFunctions()) return { nodes: [], isLost: false };
    const { calls, escapes } = this.readers.evaluator.flowOf(this.node);
    return { nodes: calls.items.map(({ node }) => node), isLost: escapes.items.length > 0 };
  });

  readonly #values = once(() =>
    this.#calls().nodes.map((node) => {
      const { readers } = this;
      const { ts } = readers;
      const values = new FunctionValues(readers, readers.evaluator);
      // `routes.forEach(app.route, app)` hands it each item.
      const callee =
        this.isPassedOn && ts.isCallExpression(node) && isArrayMethodCall(readers, node) && unwrap(ts, node.expression);
      for (const argument of callee && isAccess(ts, callee) ? [callee.expression] : itemsOf(node.arguments))
        values.add(argument, true);
      return { node, values };
    }),
  );

  /** `node` is the call or, for a function that `isPassedOn` as in `router.get.bind(router)`, that function. */
  constructor(
    private readonly readers: HandOverReaders,
    readonly call: Shadow | undefined,
    private readonly node: ts.Expression,
    private readonly isPassedOn = false,
  ) {}

  get span(): HandOver["span"] {
    const { ts } = this.readers;
    return spanOf(isInvocation(ts, this.node) ? this.node.expression : this.node);
  }

  get isLost(): boolean {
    return this.#calls().isLost;
  }

  get functions(): HandedFunction[] {
    const { readers } = this;
    const own = this.isPassedOn ? this.call?.member.name : undefined;
    return this.#values().flatMap(({ node, values }) =>
      values.functions.map((found) => ({
        distance: found.distance,
        shadow: readers.executions.handedTo(found, () => nameByCall(readers, node, found.code, own)),
      })),
    );
  }

  get untraced(): UntracedFunction[] {
    return this.#values().flatMap(({ values }) => values.lost.map((each) => this.#untraced(each)));
  }

  #untraced({ place, types, access }: LostFunction): UntracedFunction {
    const { readers } = this;
    const { ts } = readers;
    return {
      name: oneLine(ts, place),
      isParameter: ts.isIdentifier(place) && !!readers.symbolAt(place)?.declarations?.some(ts.isParameter),
      span: spanOf(place),
      get signatures(): Argument[][] {
        return types.flatMap((type) => type.getCallSignatures()).map((each) => argumentsOf(readers, each));
      },
      method: access && {
        name: accessedName(ts, access) ?? "",
        receivers: declarationsIn(readers.types.at(access.expression)),
      },
    };
  }

  #takesFunctions(): boolean {
    const { ts, checker } = this.readers;
    const mayHold = (type: CheckerType, depth: number): boolean => {
      if (type.isUnion()) return type.types.some((each) => mayHold(each, depth));
      if (type.flags & ts.TypeFlags.Any || isCallable(type.getConstraint() ?? type)) return true;
      const item = type.flags & ts.TypeFlags.Object ? type.getNumberIndexType() : undefined;
      const held = item
        ? [item]
        : type.flags & ts.TypeFlags.Object
          ? type
              .getProperties()
              .filter(({ flags }) => !(flags & ts.SymbolFlags.Method))
              .map((each) => checker.getTypeOfSymbol(each))
          : [];
      return depth > 0 && held.some((each) => mayHold(each, depth - 1));
    };
    const signatures = checker.getTypeAtLocation(this.node).getCallSignatures();
    return signatures.some(({ parameters }) => parameters.some((each) => mayHold(checker.getTypeOfSymbol(each), 1)));
  }
}
