// `heddle lsp`: joins the protocol to the features. This process loads no compiler and makes no plan.
import { fileURLToPath } from "node:url";
import {
  type ClientCapabilities,
  createConnection,
  type InitializeParams,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { outcomeOf } from "../session/disk/facts.js";
import type { ProjectNews } from "./data/messages.js";
import { ACTION_KINDS, actions } from "./features/actions.js";
import { colours, LEGEND } from "./features/colours.js";
import { COMMANDS, Commands } from "./features/commands.js";
import { completion, TRIGGERS } from "./features/completion.js";
import { definition } from "./features/definition.js";
import { Diagnostics } from "./features/diagnostics.js";
import { hover } from "./features/hover.js";
import { lenses } from "./features/lenses.js";
import type { OpenFile } from "./state/open-file.js";
import { OpenFiles } from "./state/open-files.js";
import { PlannerProcess } from "./state/planner-process.js";
import { Plans } from "./state/plans.js";
import { Roots } from "./state/roots.js";
import { View } from "./state/view.js";

/** There is no `renameProvider`: an editor asks only one server to rename, and that must be TypeScript's. */
const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  hoverProvider: true,
  definitionProvider: true,
  completionProvider: { triggerCharacters: TRIGGERS },
  codeLensProvider: {},
  codeActionProvider: { codeActionKinds: ACTION_KINDS },
};

/** In milliseconds. */
const REPEAT_AFTER = 60_000;

export class Server {
  readonly #connection = createConnection(process.stdin, process.stdout);
  readonly #files = new OpenFiles();
  readonly #plans = new Plans();
  readonly #diagnostics = new Diagnostics(this.#connection, this.#files, this.#plans);
  readonly #roots: Roots = new Roots(
    () => this.#planner.update(),
    (problem) => this.#warn(problem.message),
  );
  readonly #planner = new PlannerProcess(this.#files, this.#roots, {
    onNews: (news) => this.#take(news),
    onEnded: () => this.#plans.orphanAll(),
    onReplaced: () => {
      this.#plans.dropOrphans();
      this.#diagnostics.publish();
    },
    onWarning: (text) => this.#warn(text),
  });
  readonly #commands = new Commands(this.#connection, this.#planner, (uri) => this.#viewOf(uri));
  #client: ClientCapabilities = {};
  #lastWarning = { text: "", time: 0 };

  listen(version: string): void {
    const connection = this.#connection;
    connection.onInitialize((params) => ({
      capabilities: this.#initialize(params),
      serverInfo: { name: "heddle", version },
    }));
    connection.onDidOpenTextDocument(({ textDocument }) => this.#changed(this.#files.open(textDocument)));
    connection.onDidChangeTextDocument(({ textDocument: { uri, version: number }, contentChanges }) =>
      this.#changed(this.#files.change(uri, contentChanges, number)),
    );
    connection.onDidCloseTextDocument(({ textDocument }) => this.#changed(this.#files.close(textDocument.uri)));

    connection.onHover(this.#atCaret((view, offset) => hover(view, offset, this.#planner)));
    connection.onCompletion(this.#atCaret(completion));
    connection.onDefinition(this.#atCaret(definition));
    connection.onCodeAction((params) => this.#inFile(params.textDocument.uri, (view) => actions(view, params)));
    connection.onCodeLens(async ({ textDocument: { uri } }) => {
      // An editor that cannot be told to ask again would be left with none.
      const isEarly = !this.#client.workspace?.codeLens?.refreshSupport && !this.#viewOf(uri)?.plan.advised;
      if (isEarly) await this.#planner.settled();
      return this.#inFile(uri, lenses);
    });
    connection.languages.semanticTokens.on(
      ({ textDocument }) => this.#inFile(textDocument.uri, colours) ?? { data: [] },
    );
    connection.onExecuteCommand(({ command, arguments: args = [] }) => this.#commands.run(command, args));
    connection.onRequest("heddle/settled", () => this.#planner.settled());

    connection.onShutdown(() => this.#planner.stop());
    process.on("exit", () => this.#planner.stop());
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));
    connection.listen();
  }

  #initialize({
    capabilities,
    initializationOptions,
    workspaceFolders,
    rootUri,
  }: InitializeParams): ServerCapabilities {
    this.#client = capabilities;
    const root = workspaceFolders?.[0]?.uri ?? rootUri;
    const folder = root?.startsWith("file:") ? fileURLToPath(root) : "";
    if (outcomeOf("type", folder) === "folder") this.#planner.folder = folder;
    // Our own extension registers the commands once for all its servers, and paints the colours itself.
    this.#commands.showsResults =
      (initializationOptions as { showsResults?: unknown } | null | undefined)?.showsResults === true;
    if (this.#commands.showsResults) return { ...CAPABILITIES, experimental: { legend: LEGEND } };
    return {
      ...CAPABILITIES,
      executeCommandProvider: { commands: Object.values(COMMANDS) },
      semanticTokensProvider: { legend: LEGEND, full: true },
    };
  }

  #changed(file: OpenFile | undefined): void {
    if (!file) return;
    // With no plan in sight, nothing will ever ask about its edits.
    if (!this.#plans.reports.length && !this.#roots.of([file.path]).size) file.forgetEditsUpTo(Infinity);
    this.#planner.noteChange(file.path);
    if (file.path.endsWith(".json")) this.#roots.refresh();
  }

  #take(news: ProjectNews): void {
    const servedBefore = this.#plans.reports.flatMap(({ files }) => files).join();
    this.#plans.take(news);
    if (news.kind !== "section") this.#diagnostics.publish();
    if (news.kind === "report") for (const file of this.#files.all) file.forgetEditsUpTo(this.#plans.oldestRevision);
    const isSameFiles = servedBefore === this.#plans.reports.flatMap(({ files }) => files).join();
    const isNew = news.kind === "dropped" || !isSameFiles || (news.kind === "section" && !!news.data);
    if (news.kind === "report") void this.#connection.sendNotification("heddle/planned");
    if (!isNew) return;
    const { codeLens, semanticTokens } = this.#client.workspace ?? {};
    if (codeLens?.refreshSupport) this.#connection.sendRequest("workspace/codeLens/refresh").catch(() => {});
    if (semanticTokens?.refreshSupport)
      this.#connection.sendRequest("workspace/semanticTokens/refresh").catch(() => {});
  }

  /** Undefined unless the file is open, and its project has Heddle. */
  #viewOf(uri: string): View | undefined {
    const file = this.#files.get(uri);
    const plan = file && (this.#plans.of(file.path) ?? (this.#roots.of([file.path]).size ? {} : undefined));
    return file && plan && new View(this.#files, file, plan);
  }

  #inFile<T>(uri: string, feature: (view: View) => T): T | null {
    const view = this.#viewOf(uri);
    return view ? feature(view) : null;
  }

  #atCaret<T>(feature: (view: View, offset: number) => T): (params: TextDocumentPositionParams) => T | null {
    return ({ textDocument, position }) =>
      this.#inFile(textDocument.uri, (view) => feature(view, view.file.document.offsetAt(position)));
  }

  /** A fault that each edit meets again is shown once in a while. */
  #warn(text: string): void {
    if (text === this.#lastWarning.text && Date.now() < this.#lastWarning.time + REPEAT_AFTER) return;
    this.#lastWarning = { text, time: Date.now() };
    void this.#connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message: text });
  }
}
