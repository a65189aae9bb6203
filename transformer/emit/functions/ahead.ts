// An async function would need a second promise to hand its body to around advice. Advice that only proceeds last runs
// ahead of the body instead, through a twin that says whether to go on:
//
//   async add(a, b) {
//     const answer = $Guard()[check$ahead](Sum$add$woven, 1, this, undefined, a, b);
//     if (answer !== heddle$ahead.PROCEED) return await answer;
//     return a + b;
//   }
//
// Advice that awaits the body is cut in two there, and takes a turn around it:
//
//   async add(a, b) {
//     let result;
//     const time = heddle$ahead.turn($Timing()[time$ahead](Sum$add$woven, 1, this, undefined, a, b));
//     if (time.proceeds) try { result = a + b; } catch (error) { time.fail(error); }
//     result = time.finish(result);
//     return result;
//   }
//
// If the advice has been replaced, its `proceed` calls the function again. So the function needs a name for itself, and
// binding its parameters must have no effects.
import type ts from "typescript";
import { mayRepeat } from "../../compiler/scopes.js";
import {
  boundNames,
  contains,
  decoratorsOf,
  type FunctionWithBody,
  idOf,
  isConst,
  outermost,
} from "../../compiler/syntax.js";
import type { AdviceLayer, AdvisorLayer, ShadowPlan } from "../../plan/file-plan.js";
import { wraps } from "../../plan/layer-traits.js";
import { labelOf } from "../advice/interceptors.js";
import type { Enclose, Unit } from "../advice/stages.js";
import { Values } from "../advice/values.js";
import type { FileContext } from "../file/file-context.js";
import type { Facts } from "./code-facts.js";
import { variableOf } from "./to-string.js";

export type AheadLayer = AdviceLayer | AdvisorLayer;

/** `plan` without the layers that run ahead, and those. */
export function splitAhead(
  file: FileContext,
  plan: ShadowPlan,
  original: ts.Node,
  facts: Facts,
): [ShadowPlan, AheadLayer[]] {
  const ahead = plan.layers.filter((layer): layer is AheadLayer => "ahead" in layer);
  // Coverage would count a function that is entered twice.
  const fits = ahead.length > 0 && !file.settings.coverage && canReenter(file, original as FunctionWithBody, facts);
  return fits ? [{ ...plan, layers: plan.layers.slice(ahead.length) }, ahead] : [plan, []];
}

function canReenter(file: FileContext, original: FunctionWithBody, { declared, mentioned }: Facts): boolean {
  const { ts, options } = file;
  const names = original.parameters.flatMap(({ name }) => boundNames(ts, name));
  const hasEffect = (node: ts.Node): boolean => {
    const { initializer } = node as Partial<ts.BindingElement>;
    return ts.isComputedPropertyName(node) || (!!initializer && !ts.isLiteralExpression(initializer));
  };
  if (original.parameters.some((each) => contains(ts, each, hasEffect, ts.isDecorator))) return false;
  if (names.some((name) => declared.has(name))) return false;
  if (mentioned.has("arguments") || mentioned.has("eval") || mayRepeat(ts, original)) return false;
  if (ts.isMethodDeclaration(original)) {
    const mayBeReplaced =
      !options.experimentalDecorators &&
      decoratorsOf(ts, original).some((each) => !file.plan.erasures.includes(idOf(each)));
    return (
      ts.isClassDeclaration(original.parent) &&
      !!original.parent.name &&
      ts.isIdentifier(original.name) &&
      !mayBeReplaced
    );
  }
  // In JavaScript a function declaration can be assigned to.
  const isFixed = ts.isFunctionDeclaration(original)
    ? !(original.flags & ts.NodeFlags.JavaScriptFile)
    : isConst(ts, outermost(ts, original).parent);
  const variable = variableOf(file, original);
  return isFixed && !!variable && !declared.has(variable) && !names.includes(variable);
}

/** `inner` builds the statements of the other layers and the body. */
export function aheadStatements(
  file: FileContext,
  layers: readonly AheadLayer[],
  original: ts.Node,
  unit: Unit,
  inner: (enclose?: Enclose) => readonly ts.Statement[],
): ts.Statement[] {
  const { b } = file;
  const { names, plan } = unit;
  const callOf = (layer: AheadLayer): ts.Expression =>
    aheadCall(file, layer, layers.indexOf(layer) + 1, original, unit);
  const firstTurn = layers.findIndex(({ ahead }) => ahead?.resumesAt !== undefined);
  const [leading, turns] = firstTurn < 0 ? [layers, []] : [layers.slice(0, firstTurn), layers.slice(firstTurn)];

  const enclose: Enclose = (core, result) => {
    // The types may not tell of a promise, and the advice must see it settled all the same.
    const settle = (): ts.Statement =>
      b.if(file.runtime("ahead", "isThenable", result), b.statement(b.assign(result, b.await(result))));
    const isSettled = plan.returnsThenable || plan.layers.some(wraps);
    const around = ([layer, ...others]: readonly AheadLayer[]): ts.Statement[] => {
      if (!layer) return [...core];
      const turn = names.fresh(`${"field" in layer ? layer.field : layer.method}$turn`);
      const error = names.get("error");
      const attempt = b.f.createTryStatement(
        b.block([...around(others), ...(isSettled && !others.length ? [] : [settle()])]),
        b.f.createCatchClause(error, b.block([b.statement(b.method(turn, "fail", error))])),
        undefined,
      );
      return [
        b.declare("const", turn, file.runtime("ahead", "turn", callOf(layer))),
        b.if(b.member(turn, "proceeds"), b.block([attempt])),
        b.statement(b.assign(result, b.mappedTo(unit.place, b.method(turn, "finish", result)))),
      ];
    };
    return around(turns);
  };
  const rest = inner(turns.length ? enclose : undefined);
  const first = leading.flatMap((layer) => {
    const answer = names.fresh("answer");
    const hasAnswered = b.f.createStrictInequality(b.id(answer), file.helper("ahead", "PROCEED"));
    return [b.declare("const", answer, callOf(layer)), b.if(hasAnswered, b.return(b.await(answer)))];
  });
  return [...first, ...rest];
}

function aheadCall(file: FileContext, layer: AheadLayer, depth: number, original: ts.Node, unit: Unit): ts.Expression {
  const { ts, b } = file;
  const { names, frame, place, plan } = unit;
  const values = new Values(file, names, frame);
  const woven = ts.isMethodDeclaration(original)
    ? file.nameWovenMethod(original, `${plan.owner}$${plan.name}$woven`)
    : (variableOf(file, original) as string);
  const given = [woven, b.literal(depth), frame.target];
  const aspect = values.aspect(layer.aspect);
  if (layer.kind === "advisor") {
    const held = [b.member(aspect, layer.field), b.literal(labelOf(layer))];
    return b.mappedTo(place, file.runtime("advisors", "ahead", ...held, ...given, unit.site(), ...values.args));
  }
  const site = layer.needsSite ? unit.site() : file.undefined;
  const bound = layer.values.map((each) => values.value(each));
  return b.mappedTo(
    place,
    b.call(b.index(aspect, aheadKey(file, layer.method)), ...given, site, ...bound, ...values.args),
  );
}

export function aheadKey(file: FileContext, method: string): ts.Expression {
  return file.symbol(`heddle: ahead ${method}`, `${method}$ahead`);
}
