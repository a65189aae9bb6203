// A project's errors as plain data, each with a place and with what the plan knows of how to mend it.
import type ts from "typescript";
import { configChain, readText } from "../../compiler/config-chain.js";
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import { message } from "../../diagnostics/problems.js";
import { once } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import { designatorsOf, requiredBy, withFlowEntries } from "../../pointcut/resolved.js";
import type { LiveProgram } from "../../session/project/live-program.js";
import type { LiveProject } from "../../session/project/live-project.js";
import { shown } from "../../weaver/host-paths.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";
import { unbuiltReference } from "../../weaver/unbuilt-references.js";
import type { Weave } from "../../weaver/weave.js";
import type { Fix, ShownProblem } from "../data/messages.js";

const ENTRY = '"heddle/transformer"';

/** For what has no place of its own: Heddle's entry in the tsconfig, or in one that it extends. */
export function atEntry(config: string): Span {
  const spans = configChain(config).map(({ path: file }) => ({ file, start: readText(file)?.indexOf(ENTRY) ?? -1 }));
  const found = spans.find(({ start }) => start >= 0);
  return found ? { ...found, length: ENTRY.length } : { file: config, start: 0, length: 0 };
}

function placeOf({ file, start, length = 0 }: ts.Diagnostic): Span | undefined {
  return file && start !== undefined ? { file: file.fileName, start, length } : undefined;
}

/** The compiler's own server shows all of these, so the first in each file is enough. */
export function blockingProblems({ ts, path }: LiveProject, errors: readonly ts.Diagnostic[]): ShownProblem[] {
  return errors
    .filter(({ file }, index) => !index || file !== errors[index - 1]?.file)
    .map((error) => ({
      ...message("cannotPlan", ts.flattenDiagnosticMessageText(error.messageText, "\n")),
      span: placeOf(error) ?? atEntry(path),
    }));
}

export function problemsOf(
  project: LiveProject,
  live: LiveProgram,
  references: readonly ProjectConfig[],
): ShownProblem[] {
  const { ts, path } = project;
  const { weave, blockers, program } = live;
  const unbuilt = project.reading(() => unbuiltReference(ts, references, program));
  if (unbuilt) return [{ ...message("referenceNotBuilt", shown(path), shown(unbuilt.path)), span: atEntry(path) }];
  if (blockers.length) return blockingProblems(project, blockers);
  const { Error: error, Warning } = ts.DiagnosticCategory;
  const entry = once(() => atEntry(path));
  return weave.report.diagnostics.map((diagnostic) => {
    const { code, category, messageText } = diagnostic;
    const span = placeOf(diagnostic) ?? entry();
    const isEmpty = code === CATALOGUE.noMatch.code || code === CATALOGUE.deadName.code;
    return {
      ...{ code, span, message: ts.flattenDiagnosticMessageText(messageText, "\n") },
      severity: category === error ? "error" : category === Warning ? "warning" : "message",
      ...(weave.kind === "planned" && isEmpty && { advice: adviceAbout(weave, span) }),
      ...(weave.kind === "planned" && code === CATALOGUE.unreadAnnotation.code && { fixes: readers(weave, span) }),
    };
  });
}

const startsAlike = (left: Span | undefined, right: Span): boolean =>
  left?.file === right.file && left.start === right.start;

/** The pointcut may be written far from its advice, in a constant or a named pointcut. */
function adviceAbout({ plan }: Weave, span: Span): Span[] {
  return plan.aspects
    .flatMap(({ advice }) => advice)
    .filter(({ isRequired, pointcut, declaration }) => {
      const parts = withFlowEntries([pointcut]).flatMap(designatorsOf);
      const places = [declaration.pointcut.spanOf(0, 1), ...parts.map((each) => each.span)];
      return isRequired && places.some((each) => startsAlike(each, span));
    })
    .map(({ declaration }) => declaration.span);
}

/** For an annotation that goes unread on a class: has each pointcut that reads it on members read it there too, and the reverse. */
function readers({ world, plan, report }: Weave, place: Span): Fix[] {
  const uses = world.modules.find(({ file }) => file === place.file)?.erasedAnnotations ?? [];
  return uses
    .filter(({ span }) => startsAlike(span, place))
    .flatMap(({ on, decorator }) => {
      const [has, lacks] =
        on === "class" ? (["@annotation", "@within"] as const) : (["@within", "@annotation"] as const);
      return plan.aspects
        .flatMap(({ advice }) => advice)
        .flatMap(({ label, pointcut }) =>
          requiredBy(pointcut).flatMap((part): Fix[] => {
            const { span, text } = part;
            const written = span && report.fileNamed(span.file)?.text.slice(span.start, span.start + span.length);
            if (part.kind !== has || !span || written !== text) return [];
            if (!part.operand.patterns.some((each) => plan.matcher.types.declaration(each, decorator))) return [];
            const added = text.replace(has, lacks);
            const both = `${text} || ${added}`;
            return [
              { title: EDITOR_TEXT.addDesignator(added, label), span, text: part === pointcut ? both : `(${both})` },
            ];
          }),
        );
    });
}
