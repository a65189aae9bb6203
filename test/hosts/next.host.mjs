import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder } from "./support/manual.mjs";
import { ASPECT_ERROR, breakAspect, checkWatch, QUESTION, WOVEN } from "./support/shop.mjs";

const PACKAGES = [
  "typescript@6.0.3",
  "next@16.5.3",
  "react@19.3.1",
  "react-dom@19.3.1",
  "@types/react@19.3.4",
  "@types/node@20.19.43",
];

/** Next.js would ask the network about upgrades. Its check of types only takes time. */
const QUIET = "agentRules: false, experimental: { agentUpgrade: false }, typescript: { ignoreBuildErrors: true },";

describe("Next.js", () => {
  let root;
  let project;
  const built = (command) => {
    project.run(command);
    return project.read(".next/server/app/text.body") + project.read(".next/server/app/index.html");
  };

  before(() => (root = install(PACKAGES)));
  beforeEach(() => {
    project = new HostProject(["shop", "next"], root);
    Object.assign(project.env, { NEXT_TELEMETRY_DISABLED: "1", NEXT_IGNORE_INCORRECT_LOCKFILE: "1" });
    project.write(asFile(blocksUnder("docs/tasks/hosts.md", "Next.js", "js")[0]));
    project.replace("next.config.mjs", "withHeddle({", `withHeddle({ ${QUIET}`);
    project.write({ "src/main.ts": null, "src/report.ts": project.read("src/report.ts").replaceAll('.js"', '"') });
  });
  afterEach(() => project.stop());

  it("weaves server and client code, sees a new aspect past Turbopack's cache, and fails on an aspect error", () => {
    expect(built("next build")).to.include(WOVEN).and.include("<p>described!ClientOrders</p>");
    // In a new folder, which no result of the last build could have named.
    project.write({ "more/question.ts": QUESTION });
    expect(built("next build")).to.match(/<placed(\?!Orders|!Orders\?) counted>/);
    expect(breakAspect(project).fail("next build")).to.include(ASPECT_ERROR);
  });

  for (const bundler of ["--turbopack", "--webpack"])
    it(`follows edits to aspects under next dev ${bundler} (long)`, async () => {
      const log = project.start(`next dev ${bundler} --hostname 127.0.0.1 --port 0`);
      const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(await eventually(() => log.output, "Ready"));
      await checkWatch(project, log, { look: async () => (await fetch(`${address}/text`)).text() });
    });

  it("weaves with --webpack (long)", () => {
    expect(built("next build --webpack")).to.include(WOVEN).and.include("<p>described!ClientOrders</p>");
  });

  it("takes a configuration that is a function", () => {
    const script = `import withHeddle from "heddle/next";
      const { distDir, turbopack } = await withHeddle(async (phase) => ({ distDir: phase }))("out");
      console.log(distDir, JSON.stringify(turbopack).includes("loader.js"));`;
    expect(project.write({ "try.mjs": script }).run("node try.mjs")).to.equal("out true\n");
  });
});
