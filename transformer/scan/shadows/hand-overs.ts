// The calls that are handed functions, for `callback()`.
import type ts from "typescript";
import { oneLine } from "../../compiler/one-line.js";
import { accessedName, spanOf, walk } from "../../compiler/syntax.js";
import { once } from "../../model/collections.js";
import type { HandedFunction, HandOver } from "../../model/functions.js";
import type { NamePattern } from "../../model/name-pattern.js";
import type { Shadow } from "../../model/shadows.js";
import { declarationsIn } from "../program/declarations.js";
import { type Invocation, isInvocation, nameByCall } from "../program/function-places.js";
import { FunctionValues } from "../program/function-values.js";
import type { Tables } from "../program/tables.js";
import type { Executions } from "./execution-index.js";
import { isRunningCode, UseFinder } from "./use-finder.js";

export function findHandOvers(tables: Tables, executions: Executions, root: ts.Node, name: NamePattern): HandOver[] {
  const { ts } = tables;
  const finder = new UseFinder(tables, executions, [{ kind: "call", name }]);
  const found: HandOver[] = [];
  walk(ts, root, (node) => {
    const mayHandOver = isInvocation(ts, node) && node.arguments?.some((each) => !ts.isLiteralExpression(each));
    if (mayHandOver && !tables.isAnnotateCall(node))
      found.push(...finder.callsAt(node).map((call) => new ScannedHandOver(tables, executions, call, node)));
    return isRunningCode(tables, node);
  });
  return found;
}

/** Its arguments are followed only if a pointcut matches its call. */
class ScannedHandOver implements HandOver {
  readonly #values = once(() => {
    const values = new FunctionValues(this.tables);
    for (const argument of this.node.arguments ?? []) values.add(argument, true);
    return values;
  });

  constructor(
    private readonly tables: Tables,
    private readonly executions: Executions,
    readonly call: Shadow,
    private readonly node: Invocation,
  ) {}

  get functions(): HandedFunction[] {
    const { tables, executions, node } = this;
    return this.#values().functions.map(({ code, distance, key }) => ({
      distance,
      shadow: distance < Infinity ? executions.handedTo(code, nameByCall(tables, node, key)) : executions.of(code),
    }));
  }

  get methods(): HandOver["methods"] {
    const { ts, types } = this.tables;
    return this.#values().methods.map((access) => ({
      name: accessedName(ts, access) ?? "",
      receivers: declarationsIn(types.at(access.expression)),
      span: spanOf(access),
    }));
  }

  get untraced(): HandOver["untraced"] {
    return [...this.#values().untraced].map((node) => ({ name: oneLine(this.tables.ts, node), span: spanOf(node) }));
  }
}
