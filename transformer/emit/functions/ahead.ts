// An async function would need a second promise to hand its body to around advice. Advice that only proceeds last runs
// ahead of the body instead, through a twin that says whether to go on:
//
//   async add(a, b) {
//     const answer = $Guard()[check$ahead](Sum$add$woven, 1, this, undefined, a, b);
//     if (answer !== heddle$ahead.PROCEED) return await answer;
//     return a + b;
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
import type { AdviceLayer, ShadowPlan } from "../../plan/file-plan.js";
import type { Unit } from "../advice/stages.js";
import { Values } from "../advice/values.js";
import type { FileContext } from "../file/file-context.js";
import type { Facts } from "./code-facts.js";
import { variableOf } from "./to-string.js";

/** `plan` without the layers that run ahead, and those. */
export function splitAhead(
  file: FileContext,
  plan: ShadowPlan,
  original: ts.Node,
  facts: Facts,
): [ShadowPlan, AdviceLayer[]] {
  const ahead = plan.layers.filter((layer): layer is AdviceLayer => "canRunAhead" in layer);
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

export function aheadStatements(
  file: FileContext,
  layers: readonly AdviceLayer[],
  original: ts.Node,
  unit: Unit,
): ts.Statement[] {
  const { names, frame, place, plan } = unit;
  const { ts, b } = file;
  const values = new Values(file, names, frame);
  return layers.flatMap((layer, index) => {
    const woven = ts.isMethodDeclaration(original)
      ? file.nameWovenMethod(original, `${plan.owner}$${plan.name}$woven`)
      : variableOf(file, original);
    const twin = b.index(values.aspect(layer.aspect), aheadKey(file, layer.method));
    const given = [b.literal(index + 1), frame.target, layer.needsSite ? unit.site() : file.undefined];
    const call = b.call(
      twin,
      woven as string,
      ...given,
      ...layer.values.map((each) => values.value(each)),
      ...values.args,
    );
    const answer = names.fresh("answer");
    const hasAnswered = b.f.createStrictInequality(b.id(answer), file.helper("ahead", "PROCEED"));
    return [b.declare("const", answer, b.mappedTo(place, call)), b.if(hasAnswered, b.return(b.await(answer)))];
  });
}

export function aheadKey(file: FileContext, method: string): ts.Expression {
  return file.symbol(`heddle: ahead ${method}`, `${method}$ahead`);
}
