// `heddle match`
import { nearest } from "../diagnostics/suggest.js";
import { noMatchHint } from "../plan/required/no-match-hints.js";
import { describeTest } from "../pointcut/describe.js";
import type { ResolvedPointcut } from "../pointcut/resolved.js";
import { type ExitCode, fail } from "./failure.js";
import { type DataOptions, exitCodeOf, inspect, type Inspection } from "./inspect.js";
import { joinPointLine } from "./list.js";
import { inSourceOrder, type JoinPointData, joinPointData } from "./plan-as-data.js";
import { counted, inert, printJson, printLines } from "./terminal.js";
import { type PointcutScope, resolveTyped } from "./typed-pointcut.js";

export interface MatchOptions extends DataOptions {
  readonly aspect?: string;
}

interface Matches {
  readonly joinPoints: readonly (JoinPointData & { readonly when: string | undefined })[];
  /** Why there are none. */
  readonly hint: string;
}

export function match(text: string, options: MatchOptions): ExitCode {
  const inspections = inspect(options);
  const sound = resolveTyped(text, scopesFor(inspections, options.aspect)).map(({ inspection, pointcut }) =>
    matchesOf(inspection, pointcut),
  );
  const joinPoints = sound.flatMap((each) => each.joinPoints);
  if (options.json) printJson({ pointcut: text, joinPoints });
  else if (!joinPoints.length) printLines([inert(`The pointcut matches nothing.${sound[0]?.hint}`)]);
  else printLines([...joinPoints.map(joinPointLine), "", `${counted(joinPoints.length, "join point")}.`]);
  return exitCodeOf(inspections);
}

function scopesFor(inspections: readonly Inspection[], name: string | undefined): PointcutScope[] {
  if (name === undefined) return inspections.map((inspection) => ({ inspection }));
  const all = inspections.flatMap((inspection) =>
    inspection.plan.aspects.map(({ declaration }) => ({ inspection, aspect: declaration })),
  );
  const found = all.filter(({ aspect }) => aspect.name === name || aspect.qualifiedName === name);
  const names = all.map(({ aspect }) => aspect.name);
  return found.length ? found : fail("unknownSubject", "aspect", name, nearest(name, names));
}

function matchesOf(inspection: Inspection, pointcut: ResolvedPointcut): Matches {
  const { matcher, selection } = inspection.plan;
  const shadows = selection.shadows([pointcut], matcher);
  matcher.instances.untestable.clear();
  const joinPoints = inSourceOrder(shadows).flatMap((shadow) => {
    const { test } = matcher.match(pointcut, shadow);
    return test === false ? [] : [{ ...joinPointData(inspection, shadow), when: describeTest(test, shadow) }];
  });
  const hint = joinPoints.length ? "" : noMatchHint(pointcut, shadows, selection, matcher);
  return { joinPoints, hint };
}
