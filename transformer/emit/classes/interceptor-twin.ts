// The twin of an `invoke` that an @Advisor holds. Its first line covers a proxy, a stub, and a subclass that does more.
//
//   class Counting {
//     static { heddle$advisors.withTwin(Counting.prototype); }
//     invoke(call) { …call.proceed()… }
//     [invoke$twin](held, field, proceed, target, site, ...args) {
//       if (this !== held || this.invoke !== this[invoke$twin].original || (this.before ?? …))
//         return heddle$advisors.advise(held, …);
//       …proceed.apply(target, args)…
//     }
//   }
//
//   heddle$advisors.withTwin({ invoke(call) {…} }, function (held, field, proceed, target, site, ...args) {…})
//
// The checks are written out in each twin, since V8 is slow at them in a function that sees many classes.
import type ts from "typescript";
import { idOf, unwrap } from "../../compiler/syntax.js";
import { invokerKey } from "../advice/interceptors.js";
import type { FileContext } from "../file/file-context.js";
import { TwinCode } from "./twin-code.js";

/** One that is itself woven gets none, since its advice is handed the join point. Coverage would count a copy. */
export function invokerIn<Member extends ts.Node>(file: FileContext, members: readonly Member[]): Member | undefined {
  const { ts, plan, settings } = file;
  if (!plan.invokers || settings.coverage) return undefined;
  return members.find((member) => ts.getOriginalNode(member) === member && plan.invokers?.includes(idOf(member)));
}

function partsOf(
  file: FileContext,
  invoke: ts.MethodDeclaration | ts.ArrowFunction,
): [ts.ParameterDeclaration[], ts.Statement[]] {
  const { ts, b } = file;
  const code = new TwinCode(file, invoke);
  const [held, field, proceed] = [code.names.get("held"), code.names.get("field"), code.names.get("proceed")];
  const own = (name: string): ts.Expression => b.member(b.f.createThis(), name);
  const original = b.member(b.index(b.f.createThis(), invokerKey(file)), "original");
  const observes = b.orElse(b.orElse(own("before"), own("afterReturning")), own("afterThrowing"));
  const doesMore = [
    b.f.createStrictInequality(b.f.createThis(), b.id(held)),
    b.f.createStrictInequality(own("invoke"), original),
    b.f.createParenthesizedExpression(observes),
  ].reduce<ts.Expression | undefined>(
    (left, right) => (left ? b.binary(left, ts.SyntaxKind.BarBarToken, right) : right),
    undefined,
  );
  const general = file.runtime("advisors", "advise", held, field, code.site, proceed, code.target, code.args);
  const [directives, statements] = code.statements();
  const body = [...directives, b.if(doesMore, b.return(general)), ...statements.map((each) => code.compiled(each))];
  return [code.parameters([held, field, proceed]), body];
}

export function twinInClass(file: FileContext, invoke: ts.ClassElement): ts.MethodDeclaration {
  return file.b.methodAt(invokerKey(file), ...partsOf(file, invoke as ts.MethodDeclaration));
}

/** `value` is what `literal` has become. */
export function withTwin(file: FileContext, literal: ts.ObjectLiteralExpression, value: ts.Expression): ts.Expression {
  const { ts, b } = file;
  const member = invokerIn(file, literal.properties);
  if (!member) return value;
  const invoke = ts.isPropertyAssignment(member) ? unwrap(ts, member.initializer) : member;
  const twin = b.functionValue(...partsOf(file, invoke as ts.MethodDeclaration | ts.ArrowFunction));
  return file.runtime("advisors", "withTwin", value, twin);
}
