// The functions that a program gives to a web framework to answer requests.
import type ts from "typescript";
import { type FunctionWithBody, parametersOf } from "../../compiler/syntax.js";
import { groupBy, once } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Evaluator } from "../values/evaluator.js";
import { type FoundFunction, FunctionValues } from "../values/function-values.js";
import { findRouteCalls, type RouteCall } from "./route-calls.js";

export interface Handler extends FoundFunction {
  readonly call: RouteCall;
}

/** One argument of a call that routes. */
export interface Registration {
  readonly call: RouteCall;
  readonly argument: ts.Expression;
  readonly values: FunctionValues;
}

/** Express tells its error middleware by this. */
const PARAMETERS_FOR_ERRORS = 4;

export function isExpress(packageName: string | undefined): boolean {
  return packageName === "express" || packageName === "express-serve-static-core";
}

export class Handlers {
  readonly registrations = once((): readonly Registration[] => {
    const { checked, evaluator } = this;
    const { ts, project, reliance } = checked;
    reliance.sought.routes = true;
    return findRouteCalls(checked, evaluator, project.sources).flatMap((call) =>
      call.given
        .filter((argument) => !ts.isLiteralExpression(argument))
        .map((argument) => ({ call, argument, values: new FunctionValues(checked, evaluator).add(argument, true) })),
    );
  });

  /** Of several calls, the farthest from a literal names it. */
  readonly #byCode = once(() => {
    const handlers = new Map<ts.Node, Handler>();
    for (const { call, values } of this.registrations()) {
      for (const found of values.functions) {
        const { code, distance } = found;
        const takesErrors =
          isExpress(call.packageName) && parametersOf(this.checked.ts, code).length === PARAMETERS_FOR_ERRORS;
        if (!takesErrors && distance > (handlers.get(code)?.distance ?? -1)) handlers.set(code, { ...found, call });
      }
    }
    return handlers;
  });

  readonly #byFile = once(() => {
    const codes = [...this.#byCode().values()].map(({ code }) => code);
    return groupBy(codes, (code) => code.getSourceFile());
  });

  constructor(
    private readonly checked: CheckedProgram,
    private readonly evaluator: Evaluator,
  ) {}

  of(code: ts.Node): Handler | undefined {
    return this.#byCode().get(code);
  }

  in(file: ts.SourceFile): readonly FunctionWithBody[] {
    return this.#byFile().get(file) ?? [];
  }
}
