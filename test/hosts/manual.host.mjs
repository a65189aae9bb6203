// The manual's set-ups, taken from its pages and run as they are written. Those for Node, mocha and NestJS are with
// the other tests of those hosts.
import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { emptyFolder, pack } from "./support/install.mjs";
import { asFile, blocksUnder, commandsUnder } from "./support/manual.mjs";
import { WOVEN } from "./support/shop.mjs";

const HOSTS = "docs/tasks/hosts.md";

describe("the manual", () => {
  for (const [heading, layers, type] of [
    ["esbuild", [], "commonjs"],
    ["Rollup", [], "module"],
    ["webpack", [], "commonjs"],
    ["Rspack", [], "commonjs"],
    ["Rolldown", [], "module"],
    ["Vite", ["vite"], "module"],
    ["Jest", ["jest"], "commonjs"],
  ]) {
    it(`sets up ${heading}`, () => {
      const project = new HostProject(["shop", ...layers]).write({ "package.json": JSON.stringify({ type }) });
      project.write(asFile(blocksUnder(HOSTS, heading, "js")[0]));
      const printed = commandsUnder(HOSTS, heading).map((line) => project.shell(line));
      expect(printed.at(-1)).to.include(WOVEN);
    });
  }

  it("sets up ts-node", () => {
    const project = new HostProject(["shop"]);
    const added = JSON.parse(blocksUnder(HOSTS, "ts-node", "jsonc")[0]);
    project.write({ "tsconfig.json": JSON.stringify({ ...JSON.parse(project.read("tsconfig.json")), ...added }) });
    const [forCommonJs, forModules] = commandsUnder(HOSTS, "ts-node");
    expect(project.shell(forModules)).to.include(WOVEN);
    expect(project.configure({ type: "commonjs" }).shell(forCommonJs)).to.include(WOVEN);
  });

  for (const [page, heading, language] of [
    ["README.md", "Use it in a project", "jsonc"],
    ["docs/reference/configuration.md", "Configuration", "jsonc"],
  ]) {
    it(`has a tsconfig that weaves, in ${page}`, () => {
      const project = new HostProject(["shop"]).write({ "tsconfig.json": blocksUnder(page, heading, language)[0] });
      project.run("tspc");
      expect(project.run("node src/main.js")).to.include(WOVEN);
    });
  }

  it("has an entry for an aspect without decorators", () => {
    const [entry] = blocksUnder("docs/reference/configuration.md", "Aspects without decorators", "jsonc");
    const project = new HostProject(["shop"]).write({
      "tsconfig.json": `{ "compilerOptions": { "rootDir": "src", "module": "nodenext", "plugins": [${entry}] } }`,
      "src/logging.ts": "export class Logging { done(value: unknown): void { console.log(value); } }",
      "src/service/users.ts": 'export function find(): string { return "found"; }\nfind();',
    });
    project.run("heddle build");
    expect(project.run("node src/service/users.js")).to.equal("found\n");
  });

  it("takes a newcomer through the README to its output", () => {
    const project = new HostProject(["shop"], emptyFolder());
    project.write({ src: null, "package.json": null, "tsconfig.json": null });
    for (const block of blocksUnder("README.md", "Heddle", "ts")) project.write(asFile(block));
    const printed = commandsUnder("README.md", "Use it in a project").map((line) =>
      project.shell(line.replace(/path\/to\/\S+\.tgz/, pack())),
    );
    expect(printed.at(-1)).to.equal(blocksUnder("README.md", "Heddle", "text output")[0]);

    // The other pages' installs must suit such a project too.
    for (const line of commandsUnder("docs/reference/compilers.md", "TypeScript 6 beside 7")) project.shell(line);
    for (const line of commandsUnder("docs/tasks/opentelemetry.md", "OpenTelemetry")) project.shell(line);
    project.run("node --require heddle/opentelemetry dist/main.js");
  });

  it("shows what the commands print", () => {
    const project = new HostProject(["shop"]).configure({ rootDir: "src" }).write({ src: null });
    project.write({
      "src/service/users.ts": [
        "export class UserService {",
        "  find(id: string): string {",
        "    return id; }",
        "",
        "  rename(id: string | number): void {}",
        "}",
      ].join("\n"),
      "src/auditing.ts": `import { AfterReturning, Aspect, Before, Pointcut } from "heddle";
        @Aspect() export class Auditing {
          @Pointcut("execution(public * service..*.*(..))") services(): void {}
          @Before("services() && args(id)") record(id: string): void {}
          @AfterReturning("execution(string find*(..))") found(): void {}
        }`,
    });
    for (const heading of ["list", "explain", "match"]) {
      const [, line, printed] = /^\$ (.*)\n([^]*)$/.exec(blocksUnder("docs/reference/cli.md", heading, "console")[0]);
      expect(project.shell(line)).to.equal(printed);
    }
  });
});
