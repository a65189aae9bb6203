// What heddle/web needs to know of controllers, their advice and error classes. Classes are named inside functions,
// so that an advice and a controller can import each other's files.
//
//   heddle$web.adviseAll(() => [Envelope]);
//   class Users {
//     static {
//       heddle$web.controller(Users, () => [UserErrors]);
//       heddle$web.handler(Users, "gone", () => [Gone], { code: 410 });
//     }
//     create(name) {
//       return heddle$web.handle(Users$create$site, this, () => Users$create$body.call(this, name), { code: 201 });
//     }
//   }
import type ts from "typescript";
import { decoratorsOf, idOf, unwrap } from "../../compiler/syntax.js";
import type { ClassReference } from "../../model/source.js";
import type { ResponseStatus } from "../../model/web.js";
import type { ControllerLayer, PlannedHandler, WebClassPlan } from "../../plan/web/class-plan.js";
import type { FileContext } from "../file/file-context.js";

function later(file: FileContext, classes: readonly ClassReference[]): ts.Expression {
  return file.b.arrow([], file.b.array(classes.map((each) => file.classOf(each))));
}

function statusValue({ b }: FileContext, { code, reason }: ResponseStatus): ts.Expression {
  return b.object([["code", b.literal(code)], ...(reason ? [["reason", b.literal(reason)] as const] : [])]);
}

export function announceGlobalAdvice(file: FileContext): void {
  const { globalAdvice } = file.plan;
  if (globalAdvice) file.atLoad(file.runtime("web", "adviseAll", later(file, globalAdvice)));
}

/** For the static block of `original`, whose value is `type`. */
export function describeWebClass(
  file: FileContext,
  { selectedBy, advice, status, handlers = [], modelMethods = [] }: WebClassPlan,
  original: ts.ClassLikeDeclaration,
  type: ts.Expression,
): ts.Expression[] {
  const { b } = file;
  const calls: ts.Expression[] = [];
  const describe = (name: string, ...args: readonly (ts.Expression | undefined)[]): number =>
    calls.push(file.runtime("web", name, type, ...args.filter((each) => each !== undefined)));

  if (selectedBy) describe("controller", selectedBy.length ? later(file, selectedBy) : undefined);
  if (advice) {
    const { id, name, order, rank } = advice;
    const given = order === undefined ? (rank ? file.undefined : undefined) : b.literal(order);
    describe("advice", b.literal(id), b.literal(name), given, rank ? b.literal(rank) : undefined);
  }
  if (status) describe("status", statusValue(file, status));
  for (const handler of handlers) {
    const errors = errorClasses(file, handler, original);
    describe("handler", b.literal(handler.method), errors, handler.status && statusValue(file, handler.status));
  }
  for (const { method, name } of modelMethods) describe("modelAttribute", b.literal(method), b.literal(name));
  return calls;
}

function errorClasses(file: FileContext, { errors }: PlannedHandler, owner: ts.ClassLikeDeclaration): ts.Expression {
  if (typeof errors !== "string") return later(file, errors);
  const { ts, b } = file;
  const decorator = owner.members.flatMap((member) => decoratorsOf(ts, member)).find((each) => idOf(each) === errors);
  const call = unwrap(ts, (decorator as ts.Decorator).expression) as ts.CallExpression;
  return b.arrow([], b.array(call.arguments));
}

/** `proceed` runs the rest of the method's layers. */
export function handlingCall(
  file: FileContext,
  { status, interruptible }: ControllerLayer,
  site: ts.Expression,
  target: ts.Expression,
  proceed: ts.Expression,
): ts.Expression {
  const name = interruptible ? "handleInterruptible" : "handle";
  return file.runtime(
    "web",
    name,
    site,
    target,
    file.b.arrow([], proceed),
    ...(status ? [statusValue(file, status)] : []),
  );
}
