import { describeTest } from "../pointcut/describe.js";
import type { Application, Running } from "./applications.js";
import { runsOnExit } from "./layer-traits.js";

/** The advice in a stack, in the order in which each starts to run: inwards to the body, then out again. */
export function runningOrder(stack: readonly Application[] = []): Running[] {
  const advice = stack.filter((application) => application.kind === "advice" || application.kind === "supplied");
  const isOnExit = (application: Running): boolean =>
    application.kind === "advice" && runsOnExit(application.advice.declaration);
  return [...advice.filter((each) => !isOnExit(each)), ...advice.filter(isOnExit).reverse()];
}

/** What must hold at run time for it to run, in words. */
export function conditionOf(running: Running): string | undefined {
  const doubts = running.kind === "supplied" ? running.unlessIn.map(({ advice }) => `${advice.label} holds none`) : [];
  return [describeTest(running.test, running.shadow) ?? [], ...doubts].flat().join(" and ") || undefined;
}
