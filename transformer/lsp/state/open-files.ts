// The editor's files, and the way from a plan's spans to places in their present text.
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location, TextDocumentContentChangeEvent, TextDocumentItem } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { readText } from "../../compiler/config-chain.js";
import { setUnsavedText } from "../../compiler/disk-reads.js";
import { pathKey } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import type { Range } from "../../pointcut/syntax.js";
import { normalize } from "../../weaver/host-paths.js";
import type { Moment } from "../data/messages.js";
import { OpenFile } from "./open-file.js";
import { asCompilerNames } from "./roots.js";

export class OpenFiles {
  /** Counts their changes. */
  revision = 0;
  readonly #byUri = new Map<string, OpenFile>();
  readonly #byPath = new Map<string, OpenFile>();

  get all(): OpenFile[] {
    return [...this.#byUri.values()];
  }

  get(uri: string): OpenFile | undefined {
    return this.#byUri.get(uri);
  }

  at(path: string): OpenFile | undefined {
    return this.#byPath.get(pathKey(path));
  }

  /** Undefined for what is not a file. */
  open({ uri, languageId, version, text }: TextDocumentItem): OpenFile | undefined {
    if (!uri.startsWith("file:")) return undefined;
    const path = asCompilerNames(normalize(fileURLToPath(uri)));
    const file = new OpenFile(path, TextDocument.create(uri, languageId, version, text));
    this.#byUri.set(uri, file);
    this.#byPath.set(pathKey(path), file);
    return this.#changed(file, text);
  }

  change(uri: string, changes: readonly TextDocumentContentChangeEvent[], version: number): OpenFile | undefined {
    const file = this.get(uri);
    file?.change(changes, version, this.revision + 1);
    return file && this.#changed(file, file.text);
  }

  close(uri: string): OpenFile | undefined {
    const file = this.get(uri);
    this.#byUri.delete(uri);
    if (file) this.#byPath.delete(pathKey(file.path));
    return file && this.#changed(file, undefined);
  }

  /** In the file's present text. */
  offsetsOf({ file, start, length }: Span, { revision, moves }: Moment): Range {
    const moved = (offset: number): number => moves?.get(file)?.get(offset) ?? offset;
    const range = { start: moved(start), end: moved(start + length) };
    return this.at(file)?.follow(range, revision) ?? range;
  }

  /** For one answer, since it keeps what it reads of the files that are not open. */
  locator(moment: Moment): (span: Span) => Location {
    const closed = new Map<string, TextDocument>();
    const read = (path: string): TextDocument =>
      TextDocument.create(pathToFileURL(path).href, "", 0, readText(path) ?? "");
    return (span) => {
      const document = this.at(span.file)?.document ?? cached(closed, span.file, () => read(span.file));
      const { start, end } = this.offsetsOf(span, moment);
      return { uri: document.uri, range: { start: document.positionAt(start), end: document.positionAt(end) } };
    };
  }

  #changed(file: OpenFile, text: string | undefined): OpenFile {
    this.revision++;
    // Here too, since an unsaved tsconfig may gain or lose Heddle's entry.
    setUnsavedText(file.path, text);
    return file;
  }
}
