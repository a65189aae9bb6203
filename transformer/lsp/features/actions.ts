import { type CodeAction, CodeActionKind, type CodeActionParams, type TextEdit } from "vscode-languageserver/node";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import { SCRIPT_FILE } from "../../weaver/host-paths.js";
import type { View } from "../state/view.js";
import { COMMANDS } from "./commands.js";
import { diagnosticOf } from "./diagnostics.js";
import { renamings } from "./name-fixes.js";
import { type Change, optionFixes } from "./option-fixes.js";

export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.Source];

export function actions(view: View, { range, context }: CodeActionParams): CodeAction[] {
  const { uri, path, document } = view.file;
  const title = EDITOR_TEXT.showWoven;
  const woven = { title, kind: CodeActionKind.Source, command: { title, command: COMMANDS.woven, arguments: [uri] } };
  const all = [
    ...quickFixes(view, document.offsetAt(range.start), document.offsetAt(range.end)),
    ...(SCRIPT_FILE.test(path) && view.plan.report ? [woven] : []),
  ];
  return all.filter(({ kind = "" }) => context.only?.includes(kind) ?? true);
}

function quickFixes(view: View, from: number, to: number): CodeAction[] {
  const { report } = view.plan;
  if (!report) return [];
  const { uri, text } = view.file;
  const locate = view.files.locator(report);
  const problems = view.here(report.problems, report).filter(({ start, end }) => start <= to && from <= end);
  const found = problems.flatMap((problem) => {
    const diagnostics = [diagnosticOf(problem, view.rangeOf(problem))];
    const action = (title: string, target: string, edits: TextEdit[]): CodeAction => ({
      ...{ title, kind: CodeActionKind.QuickFix, diagnostics },
      edit: { changes: { [target]: edits } },
    });
    const names = renamings(view, problem).map(({ start, end, name }): Change => ({
      title: EDITOR_TEXT.changeTo(text.slice(start, end), name),
      edits: [{ start, end, text: name }],
    }));
    const inThisFile = [...names, ...optionFixes(view, problem, report)].map(({ title, edits }) =>
      action(
        title,
        uri,
        edits.map((edit) => ({ range: view.rangeOf(edit), newText: edit.text })),
      ),
    );
    const fromPlan = (problem.fixes ?? []).map((fix) => {
      const { uri: target, range } = locate(fix.span);
      return action(fix.title, target, [{ range, newText: fix.text }]);
    });
    return [...inThisFile, ...fromPlan];
  });
  // One pointcut may have an error for each aspect that inherits it.
  return [...new Map(found.map((each) => [JSON.stringify(each.edit), each])).values()];
}
