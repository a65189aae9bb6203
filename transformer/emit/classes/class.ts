// What a class gains: twins, and a static block that runs before its own static code.
//
//   static {
//     heddle.aspect(Auditing, "Auditing");
//     heddle$classes.brand(User, isUser$);
//     Audit$annotation = heddle.annotation("shop", "Audit", [level]);
//   }
import type ts from "typescript";
import { effectiveTarget } from "../../compiler/options.js";
import { contains, decoratorsOf, idOf, isStatic, outermost, unwrap, walk } from "../../compiler/syntax.js";
import type { IntroducedMember } from "../../model/aspects.js";
import { type Capture, type ClassPlan, emptyClassPlan, type PresetPlan } from "../../plan/file-plan.js";
import { annotationValue, brandKey } from "../advice/values.js";
import { describeWebClass } from "../advice/web.js";
import type { FileContext } from "../file/file-context.js";
import { nameGivenTo } from "../functions/function-names.js";
import { membersAsWritten } from "../functions/to-string.js";
import { invokerIn, twinInClass } from "./interceptor-twin.js";
import { capturedNames, capturing, usingPreset } from "./presets.js";
import { twinsOf } from "./twin.js";

/** Someone else's decorator still runs, on the very arguments that are kept: `@Route(...(kept = …).args)`. */
export function keptDecorator(
  file: FileContext,
  written: ts.Expression,
  capture: Capture | undefined,
  preset: PresetPlan | undefined,
): ts.Expression {
  const { ts, b } = file;
  const call = unwrap(ts, written) as ts.CallExpression;
  const args = capture && b.spread(b.member(capturing(file, capture, b.array(call.arguments)), "args"));
  const decorator = args ? b.f.updateCallExpression(call, call.expression, undefined, [args]) : written;
  return preset ? usingPreset(file, preset, decorator) : decorator;
}

/** What an erased decorator leaves to be evaluated, if anything. */
function remainsOf(
  file: FileContext,
  { captures, presets }: ClassPlan,
  decorator: ts.Decorator,
): ts.Expression | undefined {
  const { ts, b } = file;
  const capture = captures.find(({ node }) => node === idOf(decorator));
  const preset = presets.find(({ node }) => node === idOf(decorator));
  if (preset?.erased) return b.call(keptDecorator(file, decorator.expression, capture, preset));
  if (!capture?.erased) return undefined;
  return capturing(file, capture, b.array((unwrap(ts, decorator.expression) as ts.CallExpression).arguments));
}

/** A nameless default export is given a name where its static block will be lowered to a statement after it. */
export function nameOfClass(
  { ts, b, options }: FileContext,
  original: ts.ClassLikeDeclaration,
): ts.Identifier | undefined {
  if (original.name) return b.f.createIdentifier(original.name.text);
  const isLowered = effectiveTarget(ts, options) < ts.ScriptTarget.ES2022;
  return isLowered && ts.isClassDeclaration(original) ? b.f.getGeneratedNameForNode(original) : undefined;
}

/** The name that the plain build leaves to a nameless class, if lowering a static block of ours would give it another. */
function nameAtRisk(file: FileContext, original: ts.ClassLikeDeclaration): string | undefined {
  const { ts, options } = file;
  if (original.name || effectiveTarget(ts, options) >= ts.ScriptTarget.ES2022) return undefined;
  const isLoweredAnyway = (node: ts.Node): boolean =>
    decoratorsOf(ts, node).length > 0 ||
    ts.isClassStaticBlockDeclaration(node) ||
    (isStatic(ts, node) &&
      (ts.isPropertyDeclaration(node) || ((node as ts.MethodDeclaration).name as ts.Identifier).text === "name"));
  if ([original, ...original.members].some(isLoweredAnyway)) return undefined;
  if (ts.isClassDeclaration(original)) return file.plan.format === "esm" ? "default" : undefined;
  const { parent } = outermost(ts, original);
  const isNamedByPlace =
    ts.isExportAssignment(parent) ||
    (ts.isBinaryExpression(parent)
      ? ts.isIdentifier(parent.left) && nameGivenTo(file, original) !== undefined
      : !!(parent as Partial<ts.VariableDeclaration>).initializer);
  return isNamedByPlace ? undefined : "";
}

/** Where statements can go beside a class. Each list is given only where it is safe, and needed. */
export interface Surroundings {
  /** In a loop, which needs fresh variables for each class that it makes. */
  readonly before: ts.Statement[] | undefined;
  /** Nothing can use the class before these run. */
  readonly after: ts.Statement[] | undefined;
  /** The class has standard decorators, which run ahead of any static block. */
  readonly isDecoratedFirst: boolean;
}

/** `members` have been woven; `original` still has its markers. */
export function completeClass(
  file: FileContext,
  planned: ClassPlan | undefined,
  original: ts.ClassLikeDeclaration,
  members: readonly ts.ClassElement[],
  { before, after, isDecoratedFirst }: Surroundings,
): { members: readonly ts.ClassElement[]; decorators: ts.Decorator[] } {
  const { ts, b, context } = file;
  const asWritten = membersAsWritten(file, original, members);
  const named = original.members.filter((member) => file.wovenMethods.has(member));
  const invoker = invokerIn(file, members);
  if (!planned && !asWritten.length && !named.length && !invoker) return { members, decorators: [] };
  const plan = planned ?? emptyClassPlan(idOf(original));
  // By name where possible: the compiler lowers `this` to undefined in a class with legacy decorators.
  const parameter = isDecoratedFirst ? file.name("decorated class", "decorated") : undefined;
  const type = parameter ? b.id(parameter) : (nameOfClass(file, original) ?? b.f.createThis());
  const first = asWritten.map((show) => show(type));
  for (const method of named) {
    const path = [...(isStatic(ts, method) ? [] : ["prototype"]), (method.name as ts.Identifier).text];
    first.push(b.assign(file.wovenMethods.get(method) as string, b.member(type, ...path)));
  }
  if (invoker) first.push(file.runtime("advisors", "withTwin", b.member(type, "prototype")));
  const last: ts.Expression[] = [];
  const variable = (name: string): string => {
    if (before) before.push(b.declare("let", name));
    else context.hoistVariableDeclaration(b.f.createIdentifier(name));
    return name;
  };

  if (plan.aspect) {
    const { name, creation, flow } = plan.aspect;
    first.push(file.runtime("core", "aspect", type, b.literal(name), ...(creation ? [b.literal(creation)] : [])));
    if (flow)
      first.push(
        file.runtime("classes", "ownedByFlow", type, b.arrow([], file.runtime("flow", "inside", b.literal(flow)))),
      );
  }
  if (plan.publishedAs) first.push(file.runtime("unimported", "publish", type, b.literal(plan.publishedAs)));
  if (plan.web) first.push(...describeWebClass(file, plan.web, original, type));
  for (const { brand, annotation } of plan.brands) {
    first.push(
      file.runtime(
        "classes",
        "brand",
        type,
        brandKey(file, brand),
        ...(annotation ? [b.arrow([], annotationValue(file, annotation))] : []),
      ),
    );
  }
  for (const { aspect, field, members: introduced } of plan.introductions) {
    const keys = (methods: boolean): ts.Expression =>
      b.array(introduced.filter(({ isMethod }) => isMethod === methods).map((each) => keyOf(file, each)));
    first.push(
      file.runtime(
        "classes",
        "introduce",
        type,
        b.arrow([], b.member(file.classOf(aspect), field)),
        keys(true),
        keys(false),
      ),
    );
  }

  capturedNames(file, plan).forEach(variable);
  if ([...plan.captures, ...plan.presets].some(({ erased }) => erased)) {
    walk(ts, original, (node) => {
      const remains = ts.isDecorator(node) ? remainsOf(file, plan, node) : undefined;
      if (!remains) return true;
      // Legacy decorators run after the class is complete, so their arguments may use its static members.
      const needsClass = contains(
        ts,
        node,
        (each) => ts.isIdentifier(each) && each.text === original.name?.text,
        ts.isFunctionLike,
      );
      (needsClass ? last : first).push(remains);
      return false;
    });
  }

  const withTwins = members.flatMap((member) => {
    if (member === invoker) return [member, twinInClass(file, member)];
    const twin = plan.twins.find(({ node }) => node === idOf(ts.getOriginalNode(member)));
    if (!twin) return [member];
    const name = file.names.topLevel(`${twin.method}$original`);
    const advice = b.member(type, "prototype", twin.method);
    // Against a const, the twin's guard is optimised away.
    if (after) after.push(b.declare("const", name, advice));
    else first.push(b.assign(variable(name), advice));
    return [member, ...twinsOf(file, member as ts.MethodDeclaration, twin, name)];
  });
  const name = first.length || last.length ? nameAtRisk(file, original) : undefined;
  if (name !== undefined)
    first.unshift(
      b.call(file.global("Object", "defineProperty"), type, b.literal("name"), b.object([["value", b.literal(name)]])),
    );
  const block = (expressions: readonly ts.Expression[]): ts.ClassElement[] =>
    expressions.length
      ? [b.f.createClassStaticBlockDeclaration(b.block(expressions.map((each) => b.statement(each))))]
      : [];
  if (!parameter || !first.length) return { members: [...block(first), ...withTwins, ...block(last)], decorators: [] };
  const setup = b.f.createParenthesizedExpression(
    b.arrow(
      [parameter],
      first.map((each) => b.statement(each)),
    ),
  );
  return { members: [...withTwins, ...block(last)], decorators: [b.f.createDecorator(setup)] };
}

function keyOf(file: FileContext, { name }: IntroducedMember): ts.Expression {
  const wellKnown = /^\[Symbol\.(\w+)]$/.exec(name)?.[1];
  return wellKnown ? file.global("Symbol", wellKnown) : file.b.literal(name);
}
