import { expect } from "chai";
import { NATIVE_VERSION } from "../support/compiler.mjs";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder, commandsUnder } from "./support/manual.mjs";
import { installBun } from "./support/runtimes.mjs";
import { checkRuns, checkWatch, WOVEN } from "./support/shop.mjs";

const HOSTS = "docs/tasks/hosts.md";

describe("Bun", () => {
  const [run, test, build] = commandsUnder(HOSTS, "Bun");
  let bun;
  let root;
  let project;

  function setUp(home) {
    project = new HostProject(["shop"], home).prefer(bun);
    project.env.DO_NOT_TRACK = "1";
    for (const block of blocksUnder(HOSTS, "Bun", "js")) project.write(asFile(block));
    project.write({ "bunfig.toml": blocksUnder(HOSTS, "Bun", "toml")[0] });
  }

  before(() => {
    bun = installBun("1.5.0");
    root = install(["typescript@6.0.3"]);
  });
  beforeEach(() => setUp(root));
  afterEach(() => project.stop());

  it("runs from source, follows edits to aspects, and fails on an aspect error", () => {
    checkRuns(project, run);
  });

  it("runs tests, and weaves JavaScript under allowJs", () => {
    project.configure({ allowJs: true, noEmit: true }).write({
      "src/old.js":
        '/** @returns {string} */\nconst text = () => "old";\nexport class OldOrders { place() { return text(); } }',
      "test/shop.test.ts": `import { test } from "bun:test"; import { report } from "../src/report.js";
        import { OldOrders } from "../src/old.js";
        test("reports", () => console.log(report(), new OldOrders().place()));`,
    });
    expect(project.run(test)).to.include(`${WOVEN} old!OldOrders`);
  });

  for (const flag of ["--watch", "--hot"]) {
    it(`follows edits to aspects under ${flag} (long)`, async () => {
      await checkWatch(project, project.start(run.replace("bun", `bun ${flag}`)));
    });
  }

  it("bundles, follows edits to aspects, and fails on an aspect error", () => {
    checkRuns(project.write({ "bunfig.toml": null }), build, "bun dist/main.js");
  });

  it("fails a bundle if an earlier plugin takes a file that is to be woven", () => {
    const taker = `{ name: "taker", setup: (build) => build.onLoad({ filter: /orders/ }, () => ({ contents: "export class Orders {}" })) }`;
    expect(project.replace("build.mjs", "[heddle()]", `[${taker}, heddle()]`).fail(build)).to.include("TS71905");
  });

  it("asks for TypeScript 6 beside 7, and uses it when told to (long)", () => {
    const home = install([`typescript@${NATIVE_VERSION}`]);
    setUp(home);
    expect(project.fail(run)).to.include("TS71917");
    install(["@typescript/typescript6@6"], home);
    expect(project.fail(run)).to.include('"compiler": "typescript6"');
    project.replace("preload.mjs", "heddle()", 'heddle({ compiler: "typescript6" })');
    expect(project.run(run)).to.include(WOVEN);
  });
});
