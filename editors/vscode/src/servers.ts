// One server for each folder of the workspace, from the Heddle that is installed there.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type TextDocument, type Uri, workspace, type WorkspaceFolder } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact", "json", "jsonc"];

export class Servers {
  readonly #clients = new Map<string, LanguageClient>();

  constructor(private readonly onPlanned: () => void) {}

  /** The one that serves a file, once it is running. */
  of(uri: Uri): LanguageClient | undefined {
    const client = this.#clients.get(String(workspace.getWorkspaceFolder(uri)?.uri));
    return uri.scheme === "file" && client?.isRunning() ? client : undefined;
  }

  startFor({ uri, languageId }: TextDocument): void {
    const folder = workspace.getWorkspaceFolder(uri);
    if (!workspace.isTrusted || !folder || uri.scheme !== "file" || !LANGUAGES.includes(languageId)) return;
    const command = this.#clients.has(String(folder.uri)) ? undefined : installedAbove(uri.fsPath);
    if (command) this.#start(folder, command);
  }

  async stop(): Promise<void> {
    const clients = [...this.#clients.values()];
    this.#clients.clear();
    await Promise.allSettled(clients.map((client) => client.dispose()));
  }

  #start(folder: WorkspaceFolder, command: string): void {
    // The editor's own Node, since one of the user's may not be on its PATH.
    const options = { cwd: folder.uri.fsPath, env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } };
    const pattern = { baseUri: String(folder.uri), pattern: "**/*" };
    const client = new LanguageClient(
      "heddle",
      "Heddle",
      { command: process.execPath, args: [command, "lsp", "--stdio"], options },
      {
        workspaceFolder: folder,
        documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language, pattern })),
        initializationOptions: { showsResults: true },
      },
    );
    client.onNotification("heddle/planned", this.onPlanned);
    this.#clients.set(String(folder.uri), client);
    // The client shows its own failure.
    client.start().catch(() => {});
  }
}

/** The script of the `heddle` command, found as an import from `path` would find the package. */
function installedAbove(path: string): string | undefined {
  const folder = dirname(path);
  const manifest = join(folder, "node_modules/heddle/package.json");
  if (!existsSync(manifest)) return folder === path ? undefined : installedAbove(folder);
  const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin?: { heddle?: string } };
  return bin?.heddle && join(dirname(manifest), bin.heddle);
}
