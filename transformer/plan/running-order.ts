import type { AdviceApplication, Application } from "./applications.js";
import { runsOnExit } from "./layer-traits.js";

/** The advice in a stack, in the order in which each starts to run: inwards to the body, then out again. */
export function runningOrder(stack: readonly Application[] = []): AdviceApplication[] {
  const advice = stack.filter((application) => application.kind === "advice");
  const isOnExit = (application: AdviceApplication): boolean => runsOnExit(application.advice.declaration);
  return [...advice.filter((each) => !isOnExit(each)), ...advice.filter(isOnExit).reverse()];
}
