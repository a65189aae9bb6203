// The commands behind the lenses, and the one for woven text. Any editor gets their results through the protocol's own
// requests. One that says it `showsResults` is only given them.
import fs from "node:fs";
import os from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Connection, Location, LSPErrorCodes, Position, ResponseError } from "vscode-languageserver/node";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import { message } from "../../diagnostics/problems.js";
import { cached, once } from "../../model/collections.js";
import type { PlannerProcess } from "../state/planner-process.js";
import type { View } from "../state/view.js";

export const COMMANDS = {
  reveal: "heddle.reveal",
  joinPoints: "heddle.showJoinPoints",
  woven: "heddle.showWoven",
} as const;

export class Commands {
  showsResults = false;
  readonly #copies = new Map<string, string>();
  readonly #scratch = once(() => {
    const folder = fs.mkdtempSync(join(os.tmpdir(), "heddle-woven-"));
    process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
    return folder;
  });

  constructor(
    private readonly connection: Connection,
    private readonly planner: PlannerProcess,
    private readonly viewOf: (uri: string) => View | undefined,
  ) {}

  async run(command: string, [first, second]: readonly unknown[]): Promise<unknown> {
    const view = typeof first === "string" ? this.viewOf(first) : undefined;
    if (command === COMMANDS.woven) return this.#woven(view);
    if (command === COMMANDS.joinPoints && view && Position.is(second)) return this.#joinPoints(view, second);
    if (command === COMMANDS.reveal && Location.is(first)) await this.#reveal(first);
    return null;
  }

  async #reveal({ uri, range }: Location): Promise<void> {
    await this.connection.window.showDocument({ uri, selection: range, takeFocus: true });
  }

  async #joinPoints(view: View, position: Position): Promise<Location[]> {
    const { advised } = view.plan;
    const [advice] = advised ? view.at(advised.data.advice, advised, view.file.document.offsetAt(position)) : [];
    if (!advised || !advice) return [];
    const locate = view.files.locator(advised);
    const choices = advice.joinPoints.map(({ label, span }) => {
      const location = locate(span);
      return { location, title: `${label}  ${basename(span.file)}:${location.range.start.line + 1}` };
    });
    if (!this.showsResults && choices.length) {
      const question = EDITOR_TEXT.advises(advice.label, choices.length);
      const picked = await this.connection.window.showInformationMessage(
        question,
        ...choices.map(({ title }, index) => ({ title, index })),
      );
      // Not every editor hands back more than the title.
      const choice = picked && (choices[picked.index] ?? choices.find(({ title }) => title === picked.title));
      if (choice) await this.#reveal(choice.location);
    }
    return choices.map(({ location }) => location);
  }

  async #woven(view: View | undefined): Promise<string> {
    const text = view && (await this.planner.ask("woven", view.file.path));
    if (!view || text === undefined)
      throw new ResponseError(LSPErrorCodes.RequestFailed, message("noWovenText").message);
    if (this.showsResults) return text;
    const { path } = view.file;
    const folder = cached(this.#copies, path, () => fs.mkdtempSync(join(this.#scratch(), "file-")));
    const copy = join(folder, basename(path).replace(/\.\w+$/, ".woven$&"));
    // It is read-only, so that nobody takes it for the source.
    fs.rmSync(copy, { force: true });
    fs.writeFileSync(copy, text, { mode: 0o444 });
    await this.connection.window.showDocument({ uri: pathToFileURL(copy).href, takeFocus: false });
    return text;
  }
}
