// The call that each kind of layer makes.
import type ts from "typescript";
import type { AdviceLayer, AdvisorLayer, AttachLayer, Layer, ShadowPlan, SuppliedLayer } from "../../plan/file-plan.js";
import { isAlwaysSupplied, runsOnExit } from "../../plan/layer-traits.js";
import type { FileContext } from "../file/file-context.js";
import { interceptorsOf, invokerKey, labelOf } from "./interceptors.js";
import { runtimeCompletion, type Values } from "./values.js";
import { handlingCall } from "./web.js";

export function twinKey(file: FileContext, method: string): ts.Expression {
  return file.symbol(`heddle: direct ${method}`, `${method}$direct`);
}

export class AdviceCalls {
  constructor(
    private readonly file: FileContext,
    private readonly site: () => ts.Expression,
    private readonly plan: ShadowPlan,
  ) {}

  /** `$Auditing().record({ args: [id] }, id)` */
  direct(layer: AdviceLayer | AttachLayer, values: Values): ts.Expression {
    const { file } = this;
    if (layer.kind === "attach")
      return file.runtime("classes", "attach", file.classOf(layer.aspect.class), values.owner(layer.aspect));
    const bound = layer.values.map((value) => values.value(value));
    return file.b.method(values.aspect(layer.aspect), layer.method, ...this.#joinPoint(layer, values), ...bound);
  }

  /** The call of a layer that wraps. `next` is the function that holds the rest. */
  wrapping(layer: Layer, values: Values, next: string): ts.Expression {
    if (runsOnExit(layer)) return this.#awaitedOnExit(layer as AdviceLayer, values, next);
    const test = values.test(layer.test);
    const call = this.#keepingMembers(layer, next, this.#wrap(layer, values, next));
    return test ? this.file.b.choose(test, call, this.proceed(values, next)) : call;
  }

  proceed(values: Values, next: string): ts.Expression {
    return this.file.b.method(next, "call", values.frame.target, ...values.args);
  }

  /** `heddle$promises.afterThrowing(() => find$body.call(this), (error$) => $Audit().failed(error$))` */
  #awaitedOnExit(layer: AdviceLayer, values: Values, next: string): ts.Expression {
    const { file } = this;
    const { b } = file;
    const outcome = layer.kind === "afterThrowing" ? file.name("awaited error", "error$") : undefined;
    const onExit = values.with({ outcome });
    const advice = b.and(onExit.test(layer.test), this.direct(layer, onExit)) as ts.Expression;
    const proceed = b.arrow([], this.proceed(values, next));
    return file.runtime("promises", layer.kind, proceed, b.arrow(outcome ? [outcome] : [], advice));
  }

  /** `heddle$promises.keepingMembers("Users.find", promised$members, find$body, (find$body) => …)` */
  #keepingMembers(layer: Layer, next: string, call: ts.Expression): ts.Expression {
    const { file, plan } = this;
    const { b } = file;
    const members = plan.promised?.members.join(" ");
    if (!members || layer.kind === "flow" || layer.kind === "controller") return call;
    const names = file.constant(`members ${members}`, "promised$members", () => b.literal(members));
    const label = b.literal(`${plan.owner}.${plan.name}`);
    return file.runtime("promises", "keepingMembers", label, names, next, b.arrow([next], call));
  }

  #wrap(layer: Layer, values: Values, next: string): ts.Expression {
    const { file } = this;
    const { b } = file;
    const { target } = values.frame;
    if (layer.kind === "controller") return handlingCall(file, layer, this.site(), target, this.proceed(values, next));
    if (layer.kind === "flow") {
      const bindings = b.object(layer.bindings.map(([name, value]) => [name, values.value(value)]));
      const completion = b.literal(runtimeCompletion(this.plan));
      return file.runtime(
        "flow",
        "enter",
        b.literal(layer.flow),
        bindings,
        completion,
        b.arrow([], this.proceed(values, next)),
      );
    }
    if (layer.kind === "before") {
      const body = [b.statement(b.await(this.direct(layer, values))), b.return(this.proceed(values, next))];
      return b.call(b.arrow([], body, { async: true }));
    }
    if (layer.kind === "advisor") return this.#intercept(layer, values, next);
    const aspect = values.aspect(layer.aspect);
    if (layer.kind === "attach") return this.direct(layer, values);
    // It has no join point to proceed with, so a test that disables its aspect could not get past it.
    if (layer.joinPoint === "none")
      return b.choose(
        b.member(values.aspect(layer.aspect), "$isOff"),
        this.proceed(values, next),
        this.direct(layer, values),
      );
    const bound = layer.values.map((value) => values.value(value));
    const site = layer.needsSite ? this.site() : file.undefined;
    if (layer.joinPoint === "twin")
      return b.call(b.index(aspect, twinKey(file, layer.method)), next, target, site, ...bound, ...values.args);
    return b.method(
      aspect,
      layer.method,
      file.runtime("core", "proceeding", site, next, target, b.array(values.args)),
      ...bound,
    );
  }

  #intercept(layer: AdvisorLayer | SuppliedLayer, values: Values, next: string): ts.Expression {
    const { file } = this;
    const { ts, b } = file;
    const { target } = values.frame;
    const held = (): ts.Expression => interceptorsOf(file, layer, values, this.site);
    const args = b.array(values.args);
    if (isAlwaysSupplied(layer))
      return b.method(held(), "invoke", file.runtime("core", "proceeding", this.site(), next, target, args));
    const label = b.literal(labelOf(layer));
    if (!("isDirect" in layer))
      return file.runtime("advisors", "advise", held(), label, this.site(), next, target, args);
    const twin = b.f.createElementAccessChain(
      held(),
      b.f.createToken(ts.SyntaxKind.QuestionDotToken),
      invokerKey(file),
    );
    const holder = b.f.createParenthesizedExpression(b.choose(twin, held(), file.helper("advisors", "noTwin")));
    return b.call(b.index(holder, invokerKey(file)), held(), label, next, target, this.site(), ...values.args);
  }

  #joinPoint({ joinPoint: reads }: AdviceLayer, values: Values): ts.Expression[] {
    const { file } = this;
    const { b } = file;
    const { target } = values.frame;
    if (reads === "none") return [];
    if (typeof reads === "string")
      return [file.runtime("core", "joinPoint", this.site(), target, b.array(values.args))];
    if (!reads.length) return [file.undefined];
    if (!reads.includes("target") && !reads.includes("args")) return [this.site()];
    const read = (member: string): ts.Expression =>
      member === "target" ? target : member === "args" ? b.array(values.args) : b.member(this.site(), member);
    return [b.object(reads.map((member) => [member, read(member)]))];
  }
}
