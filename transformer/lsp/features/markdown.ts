// Names and pointcuts are the user's text, and must stay text.
import type { Location } from "vscode-languageserver/node";

/** A code span that nothing can break out of. */
export function code(text: string): string {
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const padding = fence.length > 1 ? " " : "";
  return fence + padding + text.replace(/\s+/g, " ") + padding + fence;
}

export function link(text: string, { uri, range }: Location): string {
  const target = uri.replace(/[()<>\\ `]/g, (found) => `%${found.charCodeAt(0).toString(16)}`);
  return `[${code(text)}](${target}#L${range.start.line + 1})`;
}
