// `heddle match`
import { type Problem, Problems } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import type { LocatedText } from "../model/source.js";
import type { TypeDeclaration } from "../model/types.js";
import { noMatchHint } from "../plan/hints.js";
import { describeTest } from "../pointcut/describe.js";
import { PointcutResolver } from "../pointcut/resolve.js";
import { type ExitCode, fail, Failure, formatMessage } from "./failure.js";
import { type DataOptions, exitCodeOf, inspect, type Weave } from "./inspect.js";
import { joinPointLine } from "./list.js";
import { inSourceOrder, joinPointData, type JoinPointData } from "./listing.js";
import { counted, inert, printJson, printLines } from "./terminal.js";

export interface MatchOptions extends DataOptions {
  readonly aspect?: string;
}

interface Attempt {
  readonly joinPoints: readonly (JoinPointData & { readonly when: string | undefined })[];
  /** Why there are none. */
  readonly hint: string;
  readonly problems: readonly Problem[];
}

const COMMAND_LINE = "<pointcut>";

export function match(text: string, options: MatchOptions): ExitCode {
  const weaves = inspect(options);
  const attempts = scopesFor(weaves, options.aspect).map(({ weave, aspect }) => attempt(weave, text, aspect));
  // A name need only mean something in one of the projects.
  const sound = attempts.filter(({ problems }) => !problems.length);
  if (!sound.length) throw new Failure(attempts[0]?.problems.map((each) => formatProblem(text, each)).join("\n") ?? "");

  const joinPoints = sound.flatMap((each) => each.joinPoints);
  if (options.json) printJson({ pointcut: text, joinPoints });
  else if (!joinPoints.length) printLines([inert(`The pointcut matches nothing.${sound[0]?.hint}`)]);
  else printLines([...joinPoints.map(joinPointLine), "", `${counted(joinPoints.length, "join point")}.`]);
  return exitCodeOf(weaves);
}

function scopesFor(weaves: readonly Weave[], name: string | undefined): { weave: Weave; aspect?: TypeDeclaration }[] {
  if (name === undefined) return weaves.map((weave) => ({ weave }));
  const all = weaves.flatMap((weave) => weave.plan.aspects.map(({ declaration }) => ({ weave, aspect: declaration })));
  const found = all.filter(({ aspect }) => aspect.name === name || aspect.qualifiedName === name);
  const names = all.map(({ aspect }) => aspect.name);
  return found.length ? found : fail("unknownSubject", "aspect", name, nearest(name, names));
}

function attempt(weave: Weave, text: string, aspect: TypeDeclaration | undefined): Attempt {
  const { matcher, selection } = weave.plan;
  const problems = new Problems();
  const source: LocatedText = {
    text,
    scope: aspect?.span.file ?? COMMAND_LINE,
    spanOf: (start, end) => ({ file: COMMAND_LINE, start, length: end - start }),
  };
  const user = { label: "the pointcut", owner: aspect, aspect, formals: [] };
  const pointcut = new PointcutResolver(weave.world, problems).resolve(source, user);
  if (!pointcut) return { joinPoints: [], hint: "", problems: problems.all };

  const shadows = selection.shadows([pointcut]);
  const { untestable } = matcher.instances;
  untestable.clear();
  const joinPoints = inSourceOrder(shadows).flatMap((shadow) => {
    const { test } = matcher.match(pointcut, shadow);
    return test === false ? [] : [{ ...joinPointData(weave, shadow), when: describeTest(test, shadow) }];
  });
  return { joinPoints, hint: joinPoints.length ? "" : noMatchHint(pointcut, untestable, shadows), problems: [] };
}

function formatProblem(text: string, problem: Problem): string {
  const { place } = problem;
  if (place?.file !== COMMAND_LINE) return formatMessage(problem);
  const underline = " ".repeat(place.start) + "~".repeat(Math.max(place.length, 1));
  return `${formatMessage(problem)}\n  ${text.replace(/\p{Cc}/gu, " ")}\n  ${underline}`;
}
