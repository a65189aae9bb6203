// Real editors, set up as the manual says.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { FIND_ADVICE } from "../cli/shop.mjs";
import { descendantsOf, untilEnded } from "../lsp/processes.mjs";
import { programsFolder } from "../support/programs.mjs";
import { ROOT, scratchFolder } from "../support/project.mjs";
import { launchBrowser } from "./support/browser.mjs";
import { editedShop } from "./support/editors.mjs";
import { blocksUnder, commandsUnder } from "./support/manual.mjs";

const PAGE = "docs/tasks/editor.md";
const TSC = `${ROOT}/node_modules/@typescript/typescript-${process.platform}-${process.arch}/lib/tsc`;

/** So that an editor reads and writes none of the user's own settings. */
function isolated(home) {
  const folders = ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [`XDG_${kind}_HOME`, path.join(home, kind)]);
  return { ...process.env, HOME: home, ...Object.fromEntries(folders) };
}

describe("Neovim", () => {
  it("shows aspects beside what TypeScript 7's own server shows", () => {
    const nvim = path.join(programsFolder({ programs: ["nvim"], variable: "HEDDLE_TEST_NVIM", conda: "nvim" }), "nvim");
    const home = scratchFolder("home");
    fs.writeFileSync(path.join(home, "init.lua"), blocksUnder(PAGE, "Neovim", "lua")[0]);
    const args = [
      "--headless",
      "-n",
      "-u",
      path.join(home, "init.lua"),
      "-S",
      path.join(ROOT, "test/hosts/support/neovim.lua"),
    ];
    const options = { cwd: editedShop().folder, env: { ...isolated(home), TSC }, encoding: "utf8", timeout: 600_000 };
    const seen = JSON.parse(execFileSync(nvim, args, { ...options, stdio: ["ignore", "pipe", "pipe"] }));

    expect(seen.failure, JSON.stringify(seen)).to.equal(undefined);
    expect(seen.hovers.typescript).to.include("find(id: string): string");
    expect(seen.hovers.heddle).to.include("is advised by");
    expect(seen.lenses.map((title) => title.split(" ")[1])).to.eql(FIND_ADVICE);
    expect(seen).to.include({ jumpedTo: "time", colour: "type", definition: "users.ts" });
    expect(seen.completions).to.include.members(["find", "rename"]);
    expect(seen.errors).to.have.members(["71101 UserServce", "2322 count"]);
    expect(seen.mended).to.include('/* 🧵 */ @Around("execution(* UserService.find(..))")');
    expect(seen.renamers).to.eql(["typescript"]);
  });
});

describe("the VS Code extension, in code-server (long)", () => {
  let server, browser, page;

  before(async () => {
    const bin = programsFolder({
      programs: ["code-server"],
      variable: "HEDDLE_TEST_CODE_SERVER",
      conda: "code-server",
    });
    const [home, { folder }] = [scratchFolder("home"), editedShop()];
    const options = { cwd: folder, env: { ...isolated(home), PATH: bin + path.delimiter + process.env.PATH } };
    const data = path.join(home, "data");
    const settings = {
      "workbench.startupEditor": "none",
      "workbench.colorTheme": "Default Light Modern",
      "workbench.secondarySideBar.defaultVisibility": "hidden",
      "breadcrumbs.enabled": false,
      "chat.disableAIFeatures": true,
      "editor.minimap.enabled": false,
      "editor.stickyScroll.enabled": false,
      "editor.hover.above": false,
      "extensions.autoCheckUpdates": false,
      "extensions.ignoreRecommendations": true,
      "typescript.disableAutomaticTypeAcquisition": true,
      "json.schemaDownload.enable": false,
      "security.workspace.trust.startupPrompt": "never",
      "files.autoSave": "off",
    };
    fs.mkdirSync(path.join(data, "User"), { recursive: true });
    fs.writeFileSync(path.join(data, "User/settings.json"), JSON.stringify(settings));
    // With no gallery, it asks nothing of the network.
    options.env.EXTENSIONS_GALLERY = "{}";
    const [, flag, vsix] = commandsUnder(PAGE, "VS Code")[0].split(" ");
    execFileSync("code-server", ["--user-data-dir", data, flag, fs.realpathSync(path.join(folder, vsix))], options);

    const flags = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
    server = spawn("code-server", ["--user-data-dir", data, ...flags], {
      ...options,
      detached: true,
      stdio: ["ignore", "pipe", "inherit"],
    });
    let output = "";
    let address;
    while (!(address = /listening on (http\S+)/.exec(output)?.[1])) output += await once(server.stdout, "data");
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 1400, height: 760 } });
    page.setDefaultTimeout(180_000);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
  });

  after(async () => {
    await browser?.close();
    if (!server) return;
    // The command is a shell script, which passes no signal on.
    const started = descendantsOf(server);
    process.kill(-server.pid);
    await untilEnded([server.pid, ...started]);
  });

  async function command(title) {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`);
    await page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
  }
  const lens = (text) => page.locator(".codelens-decoration a", { hasText: text }).first();
  const code = (text) => page.locator(".view-line span span", { hasText: text }).first();
  const isHeddle = (pid) =>
    fs.existsSync(`/proc/${pid}`) && fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("lsp\0--stdio");

  it("starts the server only once the workspace is trusted", async () => {
    for (const name of ["src", "service", "users.ts"]) await page.getByRole("treeitem", { name, exact: true }).click();
    await code("UserService").waitFor();
    await page.getByText("Restricted Mode", { exact: true }).last().click();
    const trust = page.getByRole("button", { name: /^Trust\b/ }).first();
    await trust.waitFor();
    expect(descendantsOf(server).filter(isHeddle)).to.eql([]);
    await trust.click();
    await page.getByText("You trust this folder").waitFor();
    await page.locator(".modal-editor-header .codicon-close").click();
    await lens(/around.Timing\.time/).waitFor();
    expect(descendantsOf(server).filter(isHeddle)).to.have.length(1);
  });

  it("jumps from a lens, and colours and explains a pointcut", async () => {
    await command("View: Toggle Primary Side Bar Visibility");
    await command("View: Split Editor Right");
    await page
      .locator(".editor-group-container")
      .nth(1)
      .locator(".codelens-decoration a", { hasText: /Auditing\.record/ })
      .click();
    // A word of a string is an element of its own only once it has been painted.
    await code(/^service$/).hover();
    await page.locator(".monaco-hover", { hasText: "matches 3 join points" }).waitFor();
    if (process.env.HEDDLE_TEST_EDITOR_SCREENSHOT)
      await page.screenshot({ animations: "disabled", path: process.env.HEDDLE_TEST_EDITOR_SCREENSHOT });
  });

  it("lists an advice's join points", async () => {
    await page.mouse.move(0, 0);
    await lens(/2.join.points/).click();
    await page.locator(".peekview-widget .monaco-list-row", { hasText: "rename" }).waitFor();
    await page.keyboard.press("Escape");
  });

  it("shows woven text beside the source", async () => {
    await command("View: Focus First Editor Group");
    await command("Heddle: Show Woven Text");
    await page.locator('.monaco-editor[data-uri^="heddle-woven"] .view-line', { hasText: "Timing" }).first().waitFor();
  });
});
