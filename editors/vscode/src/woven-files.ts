// Woven text, as read-only documents that follow their sources.
import { EventEmitter, type TextDocumentContentProvider, Uri, ViewColumn, window, workspace } from "vscode";
import { ExecuteCommandRequest } from "vscode-languageclient/node";
import type { Servers } from "./servers.js";

export const SCHEME = "heddle-woven";

export class WovenFiles implements TextDocumentContentProvider {
  readonly #changes = new EventEmitter<Uri>();
  readonly onDidChange = this.#changes.event;

  constructor(private readonly servers: Servers) {}

  async show(source: Uri): Promise<void> {
    const uri = Uri.from({ scheme: SCHEME, path: source.path.replace(/\.\w+$/, ".woven$&"), query: String(source) });
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true, preview: false });
    this.#changes.fire(uri);
  }

  refresh(): void {
    for (const { document } of window.visibleTextEditors)
      if (document.uri.scheme === SCHEME) this.#changes.fire(document.uri);
  }

  async provideTextDocumentContent({ query }: Uri): Promise<string> {
    const source = Uri.parse(query);
    // The server knows only the files that are open.
    await workspace.openTextDocument(source);
    const request = { command: "heddle.showWoven", arguments: [query] };
    try {
      const text: unknown = await this.servers.of(source)?.sendRequest(ExecuteCommandRequest.type, request);
      return typeof text === "string" ? text : "// Heddle is not running for this file.";
    } catch (error) {
      return `// ${(error as Error).message}`;
    }
  }
}
