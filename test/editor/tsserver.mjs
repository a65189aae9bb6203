// A client for a real tsserver, over its own protocol.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";

export class TsServer {
  #child;
  #sequence = 0;
  #waiting = new Map();
  #texts = new Map();

  /** File names are from `folder`. */
  constructor(executable, folder, flags = []) {
    this.folder = folder;
    const args = [executable, "--disableAutomaticTypingAcquisition", ...flags];
    this.#child = spawn(process.execPath, args, { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
    readline.createInterface({ input: this.#child.stdout }).on("line", (line) => {
      const message = line.startsWith("{") ? JSON.parse(line) : {};
      if (message.type === "response") this.#waiting.get(message.request_seq)?.(message);
    });
  }

  async request(command, args) {
    const seq = ++this.#sequence;
    const response = new Promise((resolve) => this.#waiting.set(seq, resolve));
    this.#child.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    const { success, message, body } = await response;
    if (!success && message !== "No content available.") throw new Error(message);
    return body;
  }

  /** Opens a file, with `text` as its unsaved contents if given. */
  async open(name, text = this.#read(name)) {
    this.#texts.set(name, text);
    await this.request("updateOpen", { openFiles: [{ file: path.join(this.folder, name), fileContent: text }] });
  }

  /** Types `text` over the first `old` in an open file. */
  async type(name, old, text) {
    const [start, end] = [`^${old}`, `${old}^`].map((marked) => this.#position(name, marked));
    this.#texts.set(
      name,
      this.#texts.get(name).replace(old, () => text),
    );
    const changedFiles = [{ fileName: start.file, textChanges: [{ start, end, newText: text }] }];
    await this.request("updateOpen", { changedFiles });
  }

  /** Each with the text that it underlines. */
  async diagnostics(name) {
    const found = await this.request("semanticDiagnosticsSync", { file: path.join(this.folder, name) });
    return found.map((each) => ({ ...each, underlined: this.#slice(name, each) }));
  }

  /** `marked` is a piece of the file, with ^ where the caret is. */
  async hover(name, marked) {
    return (await this.request("quickinfo", this.#position(name, marked)))?.documentation;
  }

  /** Each as "file:line name". */
  async definitions(name, marked, command = "definitionAndBoundSpan") {
    const body = await this.request(command, this.#position(name, marked));
    return (body?.definitions ?? body ?? []).map((each) => {
      const file = path.relative(this.folder, each.file);
      return `${file}:${each.start.line} ${this.#slice(file, each)}`;
    });
  }

  async stop() {
    if (this.#child.kill()) await once(this.#child, "exit");
  }

  #read(name) {
    return this.#texts.get(name) ?? fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  #slice(name, { start, end }) {
    const lines = this.#read(name).split("\n");
    return lines[start.line - 1].slice(start.offset - 1, end.offset - 1);
  }

  #position(name, marked) {
    const text = this.#read(name);
    const index = text.indexOf(marked.replace("^", ""));
    if (index < 0) throw new Error(`${name} has no ${marked}`);
    const lines = text.slice(0, index + marked.indexOf("^")).split("\n");
    return { file: path.join(this.folder, name), line: lines.length, offset: lines.at(-1).length + 1 };
  }
}
