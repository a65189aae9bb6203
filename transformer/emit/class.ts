// What a class gains: twins, and a static block that runs before its own static code.
//
//   static {
//     heddle.aspect(Auditing, "Auditing");
//     heddle$classes.brand(User, isUser$);
//     Audit$annotation = heddle.annotation("shop", "Audit", [level]);
//   }
import type ts from "typescript";
import { effectiveTarget } from "../compiler/compiler.js";
import { contains, idOf, unwrap, walk } from "../compiler/syntax.js";
import type { IntroducedMember } from "../model/aspects.js";
import type { Capture, ClassPlan } from "../plan/file-plan.js";
import type { FileContext } from "./file-context.js";
import { twinOf } from "./twin.js";
import { annotationValue, brandKey, capturedName, newAnnotation } from "./values.js";
import { describeWebClass } from "./web.js";

function capturing(file: FileContext, { annotation, publish }: Capture, args: readonly ts.Expression[]): ts.Expression {
  const { b } = file;
  const made = newAnnotation(file, annotation, b.array(args));
  return b.assign(
    capturedName(file, annotation),
    publish ? file.runtime("classes", "publish", b.literal(annotation.id), made) : made,
  );
}

/** Someone else's decorator still runs, on the very arguments that are kept: `@Route(...(kept = …).args)`. */
export function captureInPlace(file: FileContext, decorator: ts.Decorator, capture: Capture): ts.Decorator {
  const { ts, b } = file;
  const call = unwrap(ts, decorator.expression) as ts.CallExpression;
  const args = b.spread(b.member(capturing(file, capture, call.arguments), "args"));
  return b.f.updateDecorator(decorator, b.f.updateCallExpression(call, call.expression, undefined, [args]));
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
  plan: ClassPlan,
  original: ts.ClassLikeDeclaration,
  members: readonly ts.ClassElement[],
  { before, after, isDecoratedFirst }: Surroundings,
): { members: ts.ClassElement[]; decorators: ts.Decorator[] } {
  const { ts, b, context } = file;
  // By name where possible: the compiler lowers `this` to undefined in a class with legacy decorators.
  const parameter = isDecoratedFirst ? file.name("decorated class", "decorated") : undefined;
  const type = parameter ? b.id(parameter) : (nameOfClass(file, original) ?? b.f.createThis());
  const first: ts.Expression[] = [];
  const last: ts.Expression[] = [];
  const variable = (name: string): string => {
    if (before) before.push(b.declare("let", name));
    else context.hoistVariableDeclaration(b.f.createIdentifier(name));
    return name;
  };

  if (plan.aspect) {
    const { name, creation } = plan.aspect;
    first.push(file.runtime("core", "aspect", type, b.literal(name), ...(creation ? [b.literal(creation)] : [])));
  }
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

  for (const { annotation } of plan.captures) variable(capturedName(file, annotation));
  if (plan.captures.some(({ erased }) => erased)) {
    walk(ts, original, (node) => {
      const capture = ts.isDecorator(node)
        ? plan.captures.find((each) => each.erased && each.node === idOf(node))
        : undefined;
      if (!capture) return true;
      const call = unwrap(ts, (node as ts.Decorator).expression) as ts.CallExpression;
      // Legacy decorators run after the class is complete, so their arguments may use its static members.
      const needsClass = contains(
        ts,
        call,
        (each) => ts.isIdentifier(each) && each.text === original.name?.text,
        ts.isFunctionLike,
      );
      (needsClass ? last : first).push(capturing(file, capture, call.arguments));
      return false;
    });
  }

  const withTwins = members.flatMap((member) => {
    const twin = plan.twins.find(({ node }) => node === idOf(ts.getOriginalNode(member)));
    if (!twin) return [member];
    const name = file.names.topLevel(`${twin.method}$original`);
    const advice = b.member(type, "prototype", twin.method);
    // Against a const, the twin's guard is optimised away.
    if (after) after.push(b.declare("const", name, advice));
    else first.push(b.assign(variable(name), advice));
    return [member, twinOf(file, member as ts.MethodDeclaration, twin.method, name)];
  });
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
