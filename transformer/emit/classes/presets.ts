// The two ends of a preset: the calls that make its parts, and the decorator that uses it.
import type ts from "typescript";
import { isAccess, unwrap } from "../../compiler/syntax.js";
import type { Capture, Evaluations, PlannedPartCall, PresetPlan } from "../../plan/file-plan.js";
import { capturedName, newAnnotation } from "../advice/values.js";
import type { FileContext } from "../file/file-context.js";

/** `Audit$annotation = heddle.annotation("shop", "Audit", args)` */
export function capturing(file: FileContext, { annotation, publish }: Capture, args: ts.Expression): ts.Expression {
  const { b } = file;
  const made = newAnnotation(file, annotation, args);
  return b.assign(
    capturedName(file, annotation),
    publish ? file.runtime("classes", "publish", b.literal(annotation.id), made) : made,
  );
}

/** `heddle$presets.annotation(key, "Audit", [level])`. `args` have been woven. */
export function erasedPart(
  file: FileContext,
  { key, name }: PlannedPartCall,
  args: readonly ts.Expression[],
): ts.Expression {
  const { b } = file;
  return file.runtime("presets", "annotation", b.literal(key), b.literal(name), b.array(args));
}

/** `heddle$presets.decorator(key, [name], (...args) => Role(...args))`. `weave` is for advice on that call. */
export function keptPart(
  file: FileContext,
  { key }: PlannedPartCall,
  call: ts.CallExpression,
  args: readonly ts.Expression[],
  weave: (call: ts.CallExpression) => ts.Expression,
): ts.Expression {
  const { b } = file;
  const given = file.name("part arguments", "args");
  const made = weave(b.f.updateCallExpression(call, call.expression, undefined, [b.spread(given)]));
  return file.runtime("presets", "decorator", b.literal(key), b.array(args), b.arrow([b.parameter(given, true)], made));
}

/** `heddle$presets.use(Staff(), [key], (given) => { Role$annotation = heddle.annotation("shop", "Role", given[0]); })` */
export function usingPreset(file: FileContext, plan: PresetPlan, decorator: ts.Expression): ts.Expression {
  const { ts, b } = file;
  const given = file.name("part values", "given");
  // A standard decorator written `@object.method` is called on its object.
  const isMethod = isAccess(ts, unwrap(ts, decorator));
  const applied = isMethod ? b.arrow([b.parameter(given, true)], b.call(decorator, b.spread(given))) : decorator;
  return file.runtime("presets", "use", applied, ...expectedParts(file, plan));
}

/** The keys of the parts to wait for, then the function that keeps their arguments, if any are kept. */
export function expectedParts(file: FileContext, { parts }: PresetPlan): ts.Expression[] {
  const { b } = file;
  const expected = parts.filter(({ isExpected }) => isExpected);
  const given = file.name("part values", "given");
  const keeping = expected.flatMap(({ capture }, index) =>
    capture ? [b.statement(capturing(file, capture, b.index(given, index)))] : [],
  );
  return [b.literals(expected.map(({ key }) => key)), ...(keeping.length ? [b.arrow([given], keeping)] : [])];
}

/** The variables that hold the evaluated annotations. */
export function capturedNames(file: FileContext, { captures, presets }: Evaluations): string[] {
  const ofParts = presets.flatMap(({ parts }) => parts.flatMap(({ capture }) => capture ?? []));
  return [...captures, ...ofParts].map(({ annotation }) => capturedName(file, annotation));
}
