// VS Code takes a file's semantic tokens from one provider only, and that must stay TypeScript's. So ours are painted on top.
import { Range, type TextEditor, type TextEditorDecorationType, ThemeColor, window } from "vscode";
import { type SemanticTokensLegend, SemanticTokensRequest } from "vscode-languageclient/node";
import type { Servers } from "./servers.js";

/** An extension cannot ask for the colours of tokens, so these are others that every theme has. */
const COLOURS = {
  keyword: "debugTokenExpression.boolean",
  function: "symbolIcon.functionForeground",
  method: "symbolIcon.methodForeground",
  namespace: "editor.foreground",
  type: "charts.green",
  decorator: "symbolIcon.classForeground",
  parameter: "symbolIcon.variableForeground",
  operator: "editor.foreground",
};

export class Colours {
  readonly #decorations = new Map<string, TextEditorDecorationType>(
    Object.entries(COLOURS).map(([type, id]) => [
      type,
      window.createTextEditorDecorationType({ color: new ThemeColor(id) }),
    ]),
  );

  constructor(private readonly servers: Servers) {}

  paint(): void {
    // A server that has stopped paints again when it is back.
    for (const editor of window.visibleTextEditors) this.#paint(editor).catch(() => {});
  }

  dispose(): void {
    for (const decoration of this.#decorations.values()) decoration.dispose();
  }

  async #paint(editor: TextEditor): Promise<void> {
    const { uri, version } = editor.document;
    const client = this.servers.of(uri);
    if (!client) return;
    const textDocument = { uri: client.code2ProtocolConverter.asUri(uri) };
    const { data = [] } = (await client.sendRequest(SemanticTokensRequest.type, { textDocument })) ?? {};
    if (editor.document.version !== version) return;
    const { legend } = client.initializeResult?.capabilities.experimental as { legend: SemanticTokensLegend };
    const tokens: { type: string | undefined; range: Range }[] = [];
    for (let index = 0, line = 0, start = 0; index < data.length; index += 5) {
      const [down = 0, across = 0, length = 0, type = 0] = data.slice(index, index + 4);
      [line, start] = [line + down, down ? across : start + across];
      tokens.push({ type: legend.tokenTypes[type], range: new Range(line, start, line, start + length) });
    }
    for (const [type, decoration] of this.#decorations)
      editor.setDecorations(
        decoration,
        tokens.filter((each) => each.type === type),
      );
  }
}
