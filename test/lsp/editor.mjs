// An editor, for `heddle lsp` in a child process. A caret is some of a file's text, with `^` at the place that is meant.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { MAIN } from "../cli/command.mjs";

const CAPABILITIES = { workspace: { codeLens: { refreshSupport: true } }, window: { showDocument: { support: true } } };

export class Editor {
  /** What the server has asked it to show. */
  messages = [];
  shown = [];
  /** Chooses among the actions of a message. */
  choose = ([first]) => first;
  /** The last `publishDiagnostics` for each URI. */
  published = new Map();
  #documents = new Map();
  #events = new EventEmitter();

  static async start(folder, { main = MAIN, env, ...params } = {}) {
    const editor = new Editor(folder, main, env);
    const rootUri = pathToFileURL(folder).href;
    const { capabilities } = await editor.request("initialize", {
      processId: null,
      rootUri,
      capabilities: CAPABILITIES,
      ...params,
    });
    await editor.connection.sendNotification("initialized", {});
    return Object.assign(editor, { capabilities });
  }

  constructor(folder, main, env) {
    this.folder = folder;
    const options = { cwd: folder, env: { ...process.env, ...env }, stdio: ["pipe", "pipe", "inherit"] };
    this.server = spawn(process.execPath, [main, "lsp", "--stdio"], options);
    this.ended = once(this.server, "exit");
    const connection = (this.connection = createProtocolConnection(this.server.stdout, this.server.stdin));
    const telling = (handle) => (params) => {
      const result = handle(params);
      this.#events.emit("news");
      return result;
    };
    connection.onNotification(
      "textDocument/publishDiagnostics",
      telling((each) => this.published.set(each.uri, each)),
    );
    connection.onNotification(
      "window/showMessage",
      telling(({ message }) => this.messages.push(message)),
    );
    connection.onRequest("window/showMessageRequest", ({ actions }) => this.choose(actions));
    connection.onRequest("window/showDocument", (params) => ({ success: this.shown.push(params) > 0 }));
    connection.onRequest(
      "workspace/codeLens/refresh",
      telling(() => null),
    );
    connection.listen();
  }

  request(method, params) {
    return params ? this.connection.sendRequest(method, params) : this.connection.sendRequest(method);
  }

  /** Gives the exit code. */
  async stop() {
    if (this.server.exitCode === null && this.server.signalCode === null) {
      await this.request("shutdown");
      await this.connection.sendNotification("exit");
    }
    const [code] = await this.ended;
    this.connection.dispose();
    return code;
  }

  settled() {
    return this.request("heddle/settled");
  }

  /** Tries `test` after each piece of news from the server. */
  async until(test) {
    for (;;) {
      const news = once(this.#events, "news");
      const result = await test();
      if (result) return result;
      await news;
    }
  }

  uriOf(file) {
    return pathToFileURL(path.join(this.folder, file)).href;
  }

  #document(uri) {
    return this.#documents.get(uri) ?? TextDocument.create(uri, "", 0, fs.readFileSync(fileURLToPath(uri), "utf8"));
  }

  text(file) {
    return this.#document(this.uriOf(file)).getText();
  }

  async open(file, text = this.text(file)) {
    const uri = this.uriOf(file);
    this.#documents.set(uri, TextDocument.create(uri, "typescript", 1, text));
    const textDocument = { uri, languageId: "typescript", version: 1, text };
    await this.connection.sendNotification("textDocument/didOpen", { textDocument });
    await this.settled();
  }

  async close(file) {
    this.#documents.delete(this.uriOf(file));
    await this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uriOf(file) } });
    await this.settled();
  }

  /** It does not wait for a plan. Gives the file's new version. */
  async change(uri, contentChanges) {
    const document = this.#documents.get(uri);
    const version = document.version + 1;
    TextDocument.update(document, contentChanges, version);
    await this.connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges,
    });
    return version;
  }

  /** Puts `text` in place of the first `old`, and does not wait for a plan. */
  type(file, old, text) {
    const range = { start: this.at(file, `^${old}`).position, end: this.at(file, `${old}^`).position };
    return this.change(this.uriOf(file), [{ range, text }]);
  }

  async edit(file, old, text) {
    await this.type(file, old, text);
    await this.settled();
  }

  /** Gives every open file its text on disk again. */
  async revert() {
    for (const [uri, document] of this.#documents) {
      const text = fs.readFileSync(fileURLToPath(uri), "utf8");
      if (text !== document.getText()) await this.change(uri, [{ text }]);
    }
    await this.settled();
  }

  at(file, caret) {
    const uri = this.uriOf(file);
    const index = this.text(file).indexOf(caret.replace("^", ""));
    if (index < 0) throw new Error(`${file} has no ${caret}`);
    return { textDocument: { uri }, position: this.#document(uri).positionAt(index + caret.indexOf("^")) };
  }

  /** "src/users.ts:7 find" */
  describe({ uri, range }) {
    const file = path.relative(this.folder, fileURLToPath(uri)).replaceAll("\\", "/");
    return `${file}:${range.start.line + 1} ${this.#document(uri).getText(range)}`;
  }

  diagnostics(file) {
    return this.published.get(this.uriOf(file))?.diagnostics ?? [];
  }

  /** Each as its code and the text that it underlines. */
  errors(file) {
    return this.diagnostics(file).map(
      ({ code, range }) => `${code} ${this.#document(this.uriOf(file)).getText(range)}`,
    );
  }

  get allErrors() {
    return [...this.published.values()].flatMap(({ diagnostics }) => diagnostics.map(({ message }) => message));
  }

  /** With links reduced to their text. */
  async hover(file, caret) {
    const found = await this.request("textDocument/hover", this.at(file, caret));
    return found?.contents.value.replace(/\[(`.+?`)\]\(file:[^)]+#L\d+\)/g, "$1");
  }

  async definitions(file, caret) {
    return (await this.request("textDocument/definition", this.at(file, caret))).map((each) => this.describe(each));
  }

  async completions(file, caret) {
    return (await this.request("textDocument/completion", this.at(file, caret)))?.items ?? [];
  }

  async rawLenses(file) {
    return (await this.request("textDocument/codeLens", { textDocument: { uri: this.uriOf(file) } })) ?? [];
  }

  /** Each as its line and its title. */
  async lenses(file) {
    return (await this.rawLenses(file)).map(({ range, command }) => `${range.start.line + 1} ${command.title}`);
  }

  run({ command, arguments: args }) {
    return this.request("workspace/executeCommand", { command, arguments: args });
  }

  /** Each as its type and its text. */
  async colours(file) {
    const uri = this.uriOf(file);
    const { data } = await this.request("textDocument/semanticTokens/full", { textDocument: { uri } });
    const lines = this.text(file).split("\n");
    const tokens = [];
    for (let index = 0, line = 0, start = 0; index < data.length; index += 5) {
      [line, start] = [line + data[index], data[index + 1] + (data[index] ? 0 : start)];
      const type = this.capabilities.semanticTokensProvider.legend.tokenTypes[data[index + 3]];
      tokens.push(`${type} ${lines[line].slice(start, start + data[index + 2])}`);
    }
    return tokens;
  }

  /** For the file's first error. */
  fixes(file) {
    const [diagnostic] = this.diagnostics(file);
    const context = { diagnostics: [diagnostic], only: ["quickfix"] };
    return this.request("textDocument/codeAction", {
      textDocument: { uri: this.uriOf(file) },
      range: diagnostic.range,
      context,
    });
  }

  async apply({ edit }) {
    for (const [uri, edits] of Object.entries(edit.changes))
      await this.change(uri, [{ text: TextDocument.applyEdits(this.#document(uri), edits) }]);
    await this.settled();
  }
}
