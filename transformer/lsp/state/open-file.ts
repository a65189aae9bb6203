// A file that the editor has open, with the edits that some plan has not seen yet.
import type { TextDocumentContentChangeEvent } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Range } from "../../pointcut/syntax.js";
import { scriptTokens, type Token } from "../text/script-tokens.js";

interface Edit extends Range {
  readonly revision: number;
  /** Of the text that took the range's place. */
  readonly length: number;
}

export class OpenFile {
  #edits: Edit[] = [];
  #tokens: Token[] | undefined;

  /** `path` is as the compiler names it. */
  constructor(
    readonly path: string,
    readonly document: TextDocument,
  ) {}

  get uri(): string {
    return this.document.uri;
  }

  get text(): string {
    return this.document.getText();
  }

  get tokens(): readonly Token[] {
    return (this.#tokens ??= scriptTokens(this.text));
  }

  change(changes: readonly TextDocumentContentChangeEvent[], version: number, revision: number): void {
    const { document } = this;
    for (const change of changes) {
      const { text } = change;
      const edit =
        "range" in change
          ? {
              start: document.offsetAt(change.range.start),
              end: document.offsetAt(change.range.end),
              length: text.length,
            }
          : difference(this.text, text);
      this.#edits.push({ ...edit, revision });
      TextDocument.update(document, [change], version);
    }
    this.#tokens = undefined;
  }

  /** Where a range of the text at that revision is now. */
  follow(range: Range, revision: number): Range {
    let { start, end } = range;
    for (const edit of this.#edits) {
      if (edit.revision <= revision) continue;
      const growth = edit.length - (edit.end - edit.start);
      start = start >= edit.end ? start + growth : Math.min(start, edit.start);
      end = end <= edit.start ? end : Math.max(end, edit.end) + growth;
    }
    return { start, end: Math.max(start, end) };
  }

  forgetEditsUpTo(revision: number): void {
    this.#edits = this.#edits.filter((edit) => edit.revision > revision);
  }
}

function difference(before: string, after: string): Omit<Edit, "revision"> {
  const most = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (start + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start, end: before.length - tail, length: after.length - tail - start };
}
