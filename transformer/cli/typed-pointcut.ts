// A pointcut that is typed at the command line.
import { formatMessage, type Problem, Problems } from "../diagnostics/problems.js";
import type { LocatedText } from "../model/source.js";
import type { TypeDeclaration } from "../model/types.js";
import { PointcutResolver } from "../pointcut/resolve.js";
import type { ResolvedPointcut } from "../pointcut/resolved.js";
import { Failure } from "./failure.js";
import type { Inspection } from "./inspect.js";

export interface PointcutScope {
  readonly inspection: Inspection;
  /** The aspect that it is read as if written in. */
  readonly aspect?: TypeDeclaration;
}

const COMMAND_LINE = "<pointcut>";

/** A name need only mean something in one of the projects. If it does in none, the command fails. */
export function resolveTyped(
  text: string,
  scopes: readonly PointcutScope[],
): { inspection: Inspection; pointcut: ResolvedPointcut }[] {
  const attempts = scopes.map(({ inspection, aspect }) => {
    const problems = new Problems();
    const source: LocatedText = {
      text,
      scope: aspect?.span.file ?? COMMAND_LINE,
      spanOf: (start, end) => ({ file: COMMAND_LINE, start, length: end - start }),
    };
    const user = { label: "the pointcut", owner: aspect, aspect, formals: [] };
    return { inspection, problems, pointcut: new PointcutResolver(inspection.world, problems).resolve(source, user) };
  });
  const sound = attempts.flatMap(({ inspection, pointcut }) => (pointcut ? [{ inspection, pointcut }] : []));
  if (!sound.length)
    throw new Failure(attempts[0]?.problems.all.map((each) => formatProblem(text, each)).join("\n") ?? "");
  return sound;
}

function formatProblem(text: string, problem: Problem): string {
  const { place } = problem;
  if (place?.file !== COMMAND_LINE) return formatMessage(problem);
  const underline = " ".repeat(place.start) + "~".repeat(Math.max(place.length, 1));
  return `${formatMessage(problem)}\n  ${text.replace(/\p{Cc}/gu, " ")}\n  ${underline}`;
}
