import { CompletionItemKind as Kind, type CompletionList } from "vscode-languageserver/node";
import type { View } from "../state/view.js";
import { candidatesFor } from "../text/candidates.js";
import type { Role } from "../text/pointcut-words.js";

/** Editors do not complete inside a string unless one of these is typed. */
export const TRIGGERS = ['"', "'", "`", "(", ".", "@", " ", "!"];

/** A large project has thousands of names. The editor asks again as more is typed. */
const MOST_OFFERED = 400;

const KINDS: Record<Role, Kind> = {
  designator: Kind.Keyword,
  pointcut: Kind.Function,
  modifier: Kind.Keyword,
  folder: Kind.Folder,
  type: Kind.Class,
  member: Kind.Method,
  annotation: Kind.Interface,
  parameter: Kind.Variable,
  operator: Kind.Operator,
  value: Kind.Value,
};

export function completion(view: View, offset: number): CompletionList | null {
  const written = view.pointcuts().find((each) => each.holds(offset));
  const word = written?.wordBefore(offset);
  if (!written || !word) return null;
  // A path is completed inside its quotes.
  const range = view.rangeOf({ start: word.start + (word.role === "value" ? 1 : 0), end: offset });
  const all = candidatesFor(word, written, view.vocabulary);
  const isIncomplete = all.length > MOST_OFFERED;
  const typed = view.file.document.getText(range).toLowerCase();
  const offered = isIncomplete ? all.filter(({ name }) => name.toLowerCase().includes(typed)) : all;
  const items = offered.slice(0, MOST_OFFERED).map(({ name, role }, index) => ({
    label: name,
    kind: KINDS[role],
    sortText: String(index).padStart(6, "0"),
    textEdit: { range, newText: name },
  }));
  return { isIncomplete, items };
}
