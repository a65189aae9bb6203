// Each advised call or field access gets a function of its own, which holds the advice and does the real thing.
// The place of use only evaluates the operands, in their order, and passes them:
//
//   Math.random()   ->   Math$random$call(Math.random, Math)
//   camera.zoom     ->   Camera$zoom$get(camera)
import type ts from "typescript";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { needsThis } from "../../plan/layer-traits.js";
import { siteFor } from "../advice/sites.js";
import { expressionCore, Stages } from "../advice/stages.js";
import type { FrameArgument } from "../advice/values.js";
import type { FileContext } from "../file/file-context.js";
import { mapReturns } from "../functions/body.js";

/** Calls the helper: first with the operands that it was declared with, then the join point's arguments. */
export type Helper = (operands: readonly ts.Expression[], args: readonly ts.Expression[]) => ts.Expression;

export interface HelperShape {
  /** Among them `target`, if there is one. */
  readonly operands: readonly string[];
  readonly args: readonly FrameArgument[];
  /** The real thing. `named` gives an operand, or a variable of the helper's own. */
  perform(named: (wanted: string) => string, args: readonly ts.Expression[]): ts.Expression;
  /** For a write, which evaluates to this and not to what the advice returns. */
  readonly gives?: "value" | "stored";
}

export function declareHelper(file: FileContext, plan: ShadowPlan, place: ts.Node, shape: HelperShape): Helper {
  const { b } = file;
  const name = file.names.topLevel(`${plan.owner}$${plan.name}$${plan.kind}`);
  const names = file.names.scope(new Set());
  const passesThis = !plan.forwards && plan.layers.some(needsThis);
  const args = shape.args.map((arg) => ({ ...arg, name: names.get(arg.name) }));
  const declarations = (list: readonly FrameArgument[]): ts.ParameterDeclaration[] =>
    list.map((arg) => b.parameter(arg.name, arg.rest));
  const operation = b.mappedTo(
    place,
    shape.perform(
      names.get,
      args.map((arg) => (arg.rest ? b.spread(arg.name) : b.id(arg.name))),
    ),
  );

  const self = b.id(names.get(plan.forwards ? "target" : "self"));
  const stages = new Stages(file, {
    plan,
    names,
    place,
    frame: {
      self,
      target: shape.operands.includes("target") ? b.id(names.get("target")) : file.undefined,
      args,
    },
    site: () =>
      siteFor(file, plan, self, (make) => file.constant(`site ${plan.kind} ${plan.node}`, `${name}$site`, make)),
    core: (apart) => expressionCore(file, operation, { async: apart }),
    declare(role, list, kind, body) {
      const local = names.fresh(role);
      return { name: local, statements: [b.declare("const", local, b.arrow(declarations(list), body, kind))] };
    },
  }).build();

  const given = shape.gives && names.get(shape.gives);
  const body = given
    ? [...(shape.gives === "stored" ? [b.declare("let", given)] : []), ...withoutResult(file, stages), b.return(given)]
    : stages;
  file.helpers.push(
    b.function(
      name,
      [...(passesThis ? ["self"] : []), ...shape.operands]
        .map((each) => b.parameter(names.get(each)))
        .concat(declarations(args)),
      body,
    ),
  );
  return (operands, values) =>
    b.mappedTo(place, b.call(name, ...(passesThis ? [b.f.createThis()] : []), ...operands, ...values));
}

/** A write's stages return only as their last act, so the returns can simply be dropped. */
function withoutResult(file: FileContext, statements: readonly ts.Statement[]): ts.Statement[] {
  const { ts, b } = file;
  return mapReturns(file, statements, ({ expression }) => {
    const effect = expression && ts.isVoidExpression(expression) ? expression.expression : expression;
    return effect && !ts.isIdentifier(effect) ? b.statement(effect) : [];
  });
}
