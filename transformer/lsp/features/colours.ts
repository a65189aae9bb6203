import { type SemanticTokens, SemanticTokensBuilder, type SemanticTokensLegend } from "vscode-languageserver/node";
import { unique } from "../../model/collections.js";
import type { View } from "../state/view.js";
import type { Role } from "../text/pointcut-words.js";
import { isUnfinished } from "../text/script-tokens.js";

/** A value keeps the colour of the string that it is in. */
const TYPES: Record<Exclude<Role, "value">, string> = {
  designator: "keyword",
  modifier: "keyword",
  pointcut: "function",
  folder: "namespace",
  type: "type",
  member: "method",
  annotation: "decorator",
  parameter: "parameter",
  operator: "operator",
};

export const LEGEND: SemanticTokensLegend = { tokenTypes: unique(Object.values(TYPES)), tokenModifiers: [] };

export function colours(view: View): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  // An unfinished template runs on over the code below it.
  const bounded = view
    .pointcuts()
    .filter(({ strings }) => !strings.some((each) => each.text[0] === "`" && isUnfinished(each)));
  for (const { role, start, end } of bounded
    .flatMap(({ words }) => words)
    .sort((left, right) => left.start - right.start)) {
    if (role === "value") continue;
    const { line, character } = view.file.document.positionAt(start);
    builder.push(line, character, end - start, LEGEND.tokenTypes.indexOf(TYPES[role]), 0);
  }
  return { data: builder.build().data };
}
