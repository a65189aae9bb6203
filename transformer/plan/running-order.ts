import type { Application, Running } from "./applications.js";
import { runsOnExit } from "./layer-traits.js";

/** The advice in a stack, in the order in which each starts to run: inwards to the body, then out again. */
export function runningOrder(stack: readonly Application[] = []): Running[] {
  const advice = stack.filter((application) => application.kind === "advice" || application.kind === "supplied");
  const isOnExit = (application: Running): boolean =>
    application.kind === "advice" && runsOnExit(application.advice.declaration);
  return [...advice.filter((each) => !isOnExit(each)), ...advice.filter(isOnExit).reverse()];
}
