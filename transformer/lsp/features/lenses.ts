import type { CodeLens } from "vscode-languageserver/node";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import type { View } from "../state/view.js";
import { COMMANDS } from "./commands.js";

/** Over a join point, one for each advice in running order. Over an advice, one that counts its join points. */
export function lenses(view: View): CodeLens[] {
  const { advised } = view.plan;
  if (!advised) return [];
  const locate = view.files.locator(advised);
  const isThere = ({ start, end }: { start: number; end: number }): boolean => start < end;
  const overJoinPoints = view.here(advised.data.joinPoints, advised).filter(isThere);
  const overAdvice = view.here(advised.data.advice, advised).filter(isThere);
  return [
    ...overJoinPoints.flatMap((joinPoint) =>
      joinPoint.steps.map(({ kind, label, span }) => ({
        range: view.rangeOf(joinPoint),
        command: {
          title: EDITOR_TEXT.step(kind, label, joinPoint.isExecution ? undefined : joinPoint.label),
          command: COMMANDS.reveal,
          arguments: [locate(span)],
        },
      })),
    ),
    ...overAdvice.map((advice) => ({
      range: view.rangeOf(advice),
      command: {
        title: EDITOR_TEXT.joinPoints(advice.joinPoints.length),
        command: COMMANDS.joinPoints,
        arguments: [view.file.uri, view.rangeOf(advice).start],
      },
    })),
  ];
}
