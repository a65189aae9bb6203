// Part of the catalogue. 7185x: the language server. The words of its lenses, hovers and fixes are here too.
import { error, warning } from "./define-message.js";

export const EDITOR_MESSAGES = {
  cannotPlan: warning(71850, (reason: string) => `Heddle cannot check aspects until this is mended: ${reason}`),
  plannerEnded: warning(
    71851,
    () => "The process of the compiler, or of Heddle's planner, has ended. Heddle is starting it again.",
  ),
  noWovenText: error(
    71852,
    () => "This file has no woven text. It must be in a tsconfig that has Heddle's entry, and no errors of Heddle's.",
  ),
} as const;

const joinPoints = (count: number): string => `${count || "no"} join point${count === 1 ? "" : "s"}`;

export const EDITOR_TEXT = {
  joinPoints,
  step: (kind: string, advice: string, joinPoint?: string) => `${kind} ${advice}${joinPoint ? ` at ${joinPoint}` : ""}`,
  advisedBy: (joinPoint: string) => `${joinPoint} is advised by:`,
  advises: (advice: string, count: number) => `${advice} advises ${joinPoints(count)}`,
  matches: (part: string, count: number) => `${part} matches ${joinPoints(count)}`,
  matchesClasses: (part: string, count: number) => `${part} matches ${count || "no"} class${count === 1 ? "" : "es"}`,
  when: (test: string) => `, when ${test}`,
  andMore: (count: number) => `and ${count} more`,
  changeTo: (written: string, name: string) => `Change '${written}' to '${name}'`,
  addOption: (option: string, where: string) => `Add '${option}' to '${where}'`,
  addDesignator: (designator: string, advice: string) => `Add '${designator}' to the pointcut of '${advice}'`,
  showWoven: "Heddle: show the woven text",
} as const;
