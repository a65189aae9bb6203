// A call of `annotate()` leaves its function behind, and evaluates only the annotations that are not literals:
//
//   annotate(Audit("x"), fn)      ->   fn
//   annotate(Audit(level), fn)    ->   (Audit$annotation = heddle.annotation("shop", "Audit", [level]), fn)
//
// Where the values differ each time that it runs, each function keeps its own:
//
//   ((Audit$annotation, place$site) => (Audit$annotation = …, fn))()
import type ts from "typescript";
import { idOf, walk } from "../../compiler/syntax.js";
import type { AnnotatePlan } from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";
import { ownSiteName } from "../functions/execution.js";
import { nameGivenTo } from "../functions/function-names.js";
import { capturedNames, capturing, expectedParts } from "./presets.js";

/** `call` is as it was parsed, and `woven` is its second argument once that is woven. */
export function withoutAnnotate(
  file: FileContext,
  plan: AnnotatePlan,
  call: ts.CallExpression,
  woven: ts.Expression,
): ts.Expression {
  const { b } = file;
  const evaluations = evaluationsOf(file, plan, call);
  const captured = capturedNames(file, plan);
  const variables =
    plan.runs === "different" ? [...captured, ...plan.literals.flatMap((node) => ownSiteName(file, node) ?? [])] : [];
  if (!evaluations.length && !variables.length) return standsAlone(file, call) ? woven : inPlaceOf(file, call, woven);

  // Only a literal that stands alone gets its name from its place.
  const name = nameGivenTo(file, call);
  const value = name === undefined ? woven : b.named(name, woven);
  const all = b.f.createCommaListExpression([...evaluations, value]);
  if (plan.runs === "different") return inPlaceOf(file, call, b.call(b.arrow(variables, all)));

  file.declareFirst(captured.map((each) => b.declare("var", each)));
  const [first] = captured;
  if (plan.runs === "once" || !first) return inPlaceOf(file, call, all);
  const atFirstRun = b.orElse(first, b.f.createParenthesizedExpression(b.f.createCommaListExpression(evaluations)));
  return inPlaceOf(file, call, b.f.createComma(atFirstRun, value));
}

function evaluationsOf(
  file: FileContext,
  { captures, presets }: AnnotatePlan,
  call: ts.CallExpression,
): ts.Expression[] {
  const { ts, b } = file;
  const found: ts.Expression[] = [];
  walk(ts, call.arguments[0] as ts.Node, (node) => {
    const capture = captures.find((each) => each.node === idOf(node));
    const preset = presets.find((each) => each.node === idOf(node));
    if (preset) found.push(file.runtime("presets", "collect", node as ts.Expression, ...expectedParts(file, preset)));
    else if (capture) found.push(capturing(file, capture, b.array((node as ts.CallExpression).arguments)));
    return !capture && !preset;
  });
  return found;
}

/** Where any expression can stand, whatever comments and line breaks it starts with. */
function standsAlone({ ts }: FileContext, call: ts.CallExpression): boolean {
  const { parent } = call;
  const isArgument = ts.isCallExpression(parent) && parent.expression !== call;
  return isArgument || (parent as Partial<ts.VariableDeclaration>).initializer === call;
}

function inPlaceOf({ b }: FileContext, call: ts.Node, value: ts.Expression): ts.Expression {
  return b.replacing(call, b.f.createParenthesizedExpression(value));
}
