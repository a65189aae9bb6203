// Nests a join point's layers around its core. Before and after advice is written inline. A layer that wraps
// (around, advisor, cflow) needs the rest as a function, so the layers are cut into stages there:
//
//   withdraw(amount) {                                   function Account$withdraw$body(amount) {
//     $Outer().before();                                   let result;
//     try {                                                …the body, with `return x` as `result = x`…
//       return $Inner()[around$direct](                    $Inner().returned(result);
//         Account$withdraw$body, this, site, amount);      return result;
//     } finally { $Outer().after(); }                    }
//   }
//
// stage-shape.ts shows the forms that a stage can take.
import type ts from "typescript";
import type { Layer, ShadowPlan } from "../../plan/file-plan.js";
import { needsArguments, runsOnExit, wraps } from "../../plan/layer-traits.js";
import type { FunctionKind } from "../file/builders.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import { AdviceCalls } from "./advice-calls.js";
import {
  endingOf,
  functionKindOf,
  type InlineLayer,
  isAwaited,
  type NextStage,
  stageOf,
  type StageShape,
} from "./stage-shape.js";
import { type Frame, type FrameArgument, Values } from "./values.js";

/** What runs inside all the layers of a stage. */
export interface Core {
  /** Declarations that it needs in scope. */
  readonly setup?: readonly ts.Statement[];
  /** It is an async body whose `return` may hand over a promise, which after advice must see settled. */
  readonly returnsThenable?: boolean;
  /** Whether it may change an argument, which after advice must see as it was. */
  readonly mayChange?: (argument: FrameArgument) => boolean;
  returning(): readonly ts.Statement[];
  assigning(result: string): readonly ts.Statement[];
}

/** One join point being woven: a function's execution, or the helper for a place of use. */
export interface Unit {
  readonly plan: ShadowPlan;
  readonly names: LocalNames;
  readonly frame: Frame;
  /** Where stack frames in advice calls point. */
  readonly place: ts.Node;
  /** The result is the new object, and so the target of after advice. */
  readonly isConstructor?: boolean;
  site(): ts.Expression;
  /** The innermost core. Where `apart`, its statements must not share a function with the layers. */
  core(apart: boolean): Core;
  /** Declares a function that takes `args` and is called with the target as `this`. */
  declare(role: Role, args: readonly FrameArgument[], kind: FunctionKind, body: readonly ts.Statement[]): Declared;
}

/** Puts more around all the layers, which leave their result in the variable `result`. */
export type Enclose = (layers: readonly ts.Statement[], result: string) => ts.Statement[];

export type Role = "body" | "inner" | "settled";

export interface Declared {
  readonly name: string;
  /** Empty if it was hoisted. */
  readonly statements: readonly ts.Statement[];
}

/** A core that is one expression, whose value is waited for or delegated to as the function's kind requires. */
export function expressionCore(
  { b }: FileContext,
  expression: ts.Expression,
  kind: FunctionKind,
  setup: readonly ts.Statement[] = [],
): Core {
  const value = kind.generator ? b.delegate(expression) : kind.async ? b.await(expression) : expression;
  return { setup, returning: () => [b.return(value)], assigning: (result) => [b.statement(b.assign(result, value))] };
}

export class Stages {
  readonly #calls: AdviceCalls;
  readonly #values: Values;

  constructor(
    private readonly file: FileContext,
    private readonly unit: Unit,
  ) {
    this.#calls = new AdviceCalls(file, () => unit.site(), unit.plan);
    this.#values = new Values(file, unit.names, unit.frame);
  }

  /** The statements of the woven function itself. */
  build(enclose?: Enclose): ts.Statement[] {
    return this.#stage(this.unit.plan.layers, functionKindOf(this.unit.plan.completion), enclose);
  }

  #stage(layers: readonly Layer[], outer: FunctionKind, enclose?: Enclose): ts.Statement[] {
    const { b } = this.file;
    const stage = stageOf(this.unit.plan, layers, outer);
    const isApart = stage.place === "asyncClosure";
    const core = stage.next ? this.#wrapper(stage.next, stage.kind) : this.unit.core(isApart);
    const statements = this.#inline(stage, core, enclose);
    return [...(core.setup ?? []), ...(isApart ? [b.return(b.call(b.arrow([], statements, stage.kind)))] : statements)];
  }

  #wrapper({ wrapper: layer, layers, kind: nextKind }: NextStage, kind: FunctionKind): Core {
    const { file, unit } = this;
    const role = layers.some(wraps) ? "inner" : "body";
    const next = unit.declare(role, unit.frame.args, nextKind, this.#stage(layers, nextKind));
    const wrapped = file.b.mappedTo(unit.place, this.#calls.wrapping(layer, this.#values, next.name));
    // Async advice hands over an async generator inside a promise.
    const mayPromise = layer.kind === "advisor" || (layer.kind === "around" && layer.returnsPromise !== "never");
    const call = kind.async && kind.generator && mayPromise ? file.b.await(wrapped) : wrapped;
    return expressionCore(
      file,
      unit.isConstructor ? file.b.orElse(call, file.b.f.createThis()) : call,
      kind,
      next.statements,
    );
  }

  #inline(stage: StageShape, core: Core, enclose: Enclose | undefined): ts.Statement[] {
    const { unit } = this;
    const { b } = this.file;
    const { inline: layers, kind } = stage;
    const onExit = layers.filter(runsOnExit);
    const [kept, values] = onExit.some(needsArguments) ? this.#keepArguments(core) : [[], this.#values];
    switch (enclose ? "keepsResult" : endingOf(unit.plan, stage, !!(core.returnsThenable || unit.isConstructor))) {
      case "returns":
        return [...kept, ...this.#nest(layers, core.returning(), values, !!kind.async)];
      case "keepsResult": {
        const result = unit.names.get("result");
        const nested = this.#nest(layers, core.assigning(result), values, !!kind.async);
        return [...kept, b.declare("let", result), ...(enclose?.(nested, result) ?? nested), b.return(result)];
      }
      case "settles": {
        const result = unit.names.get("result");
        const { declarations, handOver, pending } = this.#settling(onExit, values, result);
        const nested = this.#nest(layers, [...core.assigning(result), handOver], values, false, pending);
        return [...kept, ...declarations, b.declare("let", result), ...nested, b.return(result)];
      }
    }
  }

  /** The async copy of the after advice, and the statement that hands a promise over to it. */
  #settling(
    onExit: readonly InlineLayer[],
    values: Values,
    result: string,
  ): { declarations: ts.Statement[]; handOver: ts.Statement; pending: string | undefined } {
    const { file, unit } = this;
    const { b } = file;
    const args = onExit.some(needsArguments) ? values.frame.args : [];
    const body = [
      ...this.#nest(onExit, [b.statement(b.assign(result, b.await(result)))], values, true),
      b.return(result),
    ];
    const settled = unit.declare("settled", [{ name: result, rest: false }, ...args], { async: true }, body);
    const given = [values.frame.target, ...values.with({ args }).args];
    const call = file.runtime("promises", "settling", result, settled.name, ...given);

    const pending = onExit.some(({ kind }) => kind === "after") ? unit.names.get("pending") : undefined;
    // Async advice has to be waited for even if the function turns out to return no promise.
    const test = onExit.some(isAwaited)
      ? b.literal(true)
      : file.runtime("promises", unit.plan.promised ? "isThenable" : "isPromise", result);
    const handOver = b.if(pending ? b.assign(pending, test) : test, b.return(call));
    return {
      declarations: [...settled.statements, ...(pending ? [b.declare("let", pending, b.literal(false))] : [])],
      handOver,
      pending,
    };
  }

  #keepArguments({ mayChange }: Core): [ts.Statement[], Values] {
    const { b } = this.file;
    const statements: ts.Statement[] = [];
    const args = this.unit.frame.args.map(({ name, rest }) => {
      if (!mayChange?.({ name, rest })) return { name, rest };
      const kept = this.unit.names.get(`${name}$given`);
      statements.push(b.declare("const", kept, rest ? b.array([b.spread(name)]) : name));
      return { name: kept, rest };
    });
    return [statements, this.#values.with({ args })];
  }

  /** Each layer wraps only what is inside it. While `pending`, the async copy will run the after advice. */
  #nest(
    layers: readonly InlineLayer[],
    core: readonly ts.Statement[],
    values: Values,
    canWait: boolean,
    pending?: string,
  ): ts.Statement[] {
    const { file, unit } = this;
    const { b } = file;
    const run = (layer: InlineLayer, at: Values, guard?: ts.Expression): ts.Statement => {
      const call = b.mappedTo(unit.place, this.#calls.direct(layer, at));
      const waits = canWait && layer.kind !== "attach" && layer.returnsPromise !== "never";
      return b.if(b.and(guard, at.test(layer.test)), b.statement(waits ? b.await(call) : call));
    };
    const onExit = (): Values => {
      const made = b.id(unit.names.get("result"));
      return unit.isConstructor ? values.with({ self: made, target: made }) : values;
    };
    return layers.reduceRight<ts.Statement[]>(
      (inner, layer) => {
        switch (layer.kind) {
          case "afterReturning":
            return [...inner, run(layer, onExit().with({ outcome: unit.names.get("result") }))];
          case "afterThrowing": {
            const error = unit.names.get("error");
            const handler = b.block([
              run(layer, values.with({ outcome: error })),
              b.f.createThrowStatement(b.id(error)),
            ]);
            return [b.f.createTryStatement(b.block(inner), b.f.createCatchClause(error, handler), undefined)];
          }
          case "after": {
            const bindsObject =
              unit.isConstructor && layer.values.some(({ kind }) => kind === "this" || kind === "target");
            const guard = pending ? b.not(pending) : bindsObject ? b.id(unit.names.get("result")) : undefined;
            return [b.f.createTryStatement(b.block(inner), undefined, b.block([run(layer, onExit(), guard)]))];
          }
          case "attach":
            // Where the object does not exist yet, this follows `super()` in the body.
            return unit.isConstructor && !values.frame.made ? inner : [run(layer, values), ...inner];
          default:
            return [run(layer, values), ...inner];
        }
      },
      [...core],
    );
  }
}
