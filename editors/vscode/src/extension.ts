// It only starts the project's own server and shows what that says, so it need not be of the same version.
import { commands, type ExtensionContext, Range, Uri, window, workspace } from "vscode";
import { ExecuteCommandRequest, type Location, type Position } from "vscode-languageclient/node";
import { Colours } from "./colours.js";
import { Servers } from "./servers.js";
import { SCHEME, WovenFiles } from "./woven-files.js";

const servers: Servers = new Servers(() => {
  colours.paint();
  woven.refresh();
});
const colours = new Colours(servers);
const woven = new WovenFiles(servers);

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(
    colours,
    workspace.onDidOpenTextDocument((document) => servers.startFor(document)),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeTextDocument(({ document }) => servers.of(document.uri) && colours.paint()),
    window.onDidChangeVisibleTextEditors(() => colours.paint()),
    workspace.registerTextDocumentContentProvider(SCHEME, woven),
    commands.registerCommand("heddle.restart", restart),
    commands.registerCommand("heddle.reveal", reveal),
    commands.registerCommand("heddle.showJoinPoints", showJoinPoints),
    commands.registerCommand("heddle.showWoven", (given?: unknown) => {
      const source = typeof given === "string" ? Uri.parse(given) : window.activeTextEditor?.document.uri;
      return source && woven.show(source);
    }),
  );
  void restart();
}

export function deactivate(): Promise<void> {
  return servers.stop();
}

async function restart(): Promise<void> {
  await servers.stop();
  for (const document of workspace.textDocuments) servers.startFor(document);
}

async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const selection = new Range(start.line, start.character, end.line, end.character);
  await window.showTextDocument(Uri.parse(uri), { selection });
}

async function showJoinPoints(uri: string, position: Position): Promise<void> {
  const client = servers.of(Uri.parse(uri));
  if (!client) return;
  const request = { command: "heddle.showJoinPoints", arguments: [uri, position] };
  const found = ((await client.sendRequest(ExecuteCommandRequest.type, request)) ?? []) as Location[];
  const convert = client.protocol2CodeConverter;
  const locations = found.map((each) => convert.asLocation(each));
  await commands.executeCommand(
    "editor.action.showReferences",
    Uri.parse(uri),
    convert.asPosition(position),
    locations,
  );
}
