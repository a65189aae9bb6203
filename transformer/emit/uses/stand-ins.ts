// Values that get a function in their place.
import type ts from "typescript";
import type { ShadowPlan } from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";
import { declareHelper } from "./helpers.js";

/**
 * A field's value that names a function with other callers, which must not get the advice:
 *
 *   purge = forwarding(purgeAll, (callee, receiver, args) => Users$purge$execution(this, callee, receiver, ...args))
 */
export function forwarded(file: FileContext, plan: ShadowPlan, place: ts.Node, value: ts.Expression): ts.Expression {
  const { b } = file;
  const fixed = Array.from({ length: plan.fixedArguments }, (_, index) => ({ name: `arg${index}`, rest: false }));
  const helper = declareHelper(file, plan, place, {
    operands: ["target", "callee", "receiver"],
    args: [...fixed, { name: "rest", rest: true }],
    perform: (named, args) => b.method(named("callee"), "call", named("receiver"), ...args),
  });
  const call = helper([b.f.createThis(), b.id("callee"), b.id("receiver")], [b.spread("args")]);
  const run = b.arrow(["callee", "receiver", "args"], call, { async: plan.forwards === "async" });
  return file.runtime("standIns", "forwarding", value, run);
}

/** `router.get("/users", passingErrors(async () => {}))` */
export function passingErrors(file: FileContext, argument: ts.Expression): ts.Expression {
  const { ts, b } = file;
  if (!ts.isSpreadElement(argument)) return file.runtime("standIns", "passingErrors", argument);
  return b.spread(passingErrors(file, b.array([argument])));
}
