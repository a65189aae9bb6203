// The application of docs/tasks/nestjs.md, with its files taken from that page.
import { expect } from "chai";
import pg from "pg";
import { startPostgres } from "../support/postgres.mjs";
import { HostProject } from "./support/host-project.mjs";
import { emptyFolder, install } from "./support/install.mjs";
import { asFile, blocksUnder } from "./support/manual.mjs";

const COMMON = [
  "typescript@6.0.3",
  "@types/node@20.19.43",
  "@nestjs/cli@11.0.24",
  "reflect-metadata@0.2.2",
  "rxjs@7.8.2",
  "pg@8.23.1",
];
const VERSIONS = [
  [
    "Nest 11 and TypeORM 0.3, as CommonJS",
    "commonjs",
    [
      "@nestjs/common@11.2.14",
      "@nestjs/core@11.2.14",
      "@nestjs/testing@11.2.14",
      "@nestjs/typeorm@11.0.3",
      "typeorm@0.3.31",
    ],
  ],
  [
    "Nest 12 and TypeORM 1, as ES modules",
    "module",
    [
      "@nestjs/common@12.7.2",
      "@nestjs/core@12.7.0",
      "@nestjs/testing@12.6.3",
      "@nestjs/typeorm@12.0.3",
      "typeorm@1.1.4",
    ],
  ],
];
const MANUAL = ["Add the aspect", "Run a script", "Test a service"].flatMap((heading) =>
  blocksUnder("docs/tasks/nestjs.md", heading, "ts ignore").map(asFile),
);

const life = (label) => [`${label} work constructed`, `${label} count`, `${label} work shut down`];

for (const [title, type, packages] of VERSIONS) {
  describe(title, () => {
    let server, database, project, built;
    const play = (scene) => JSON.parse(project.run(`node dist/main.js ${scene}`).trimEnd().split("\n").at(-1));
    const users = async () =>
      (await database.query("SELECT name FROM users ORDER BY name")).rows.map(({ name }) => name);

    before(async () => {
      server = await startPostgres();
      database = new pg.Client(server.url);
      await database.connect();
      await database.query("CREATE TABLE users (name text PRIMARY KEY)");
      project = new HostProject(["nest-typeorm"], emptyFolder()).write(Object.assign({}, ...MANUAL));
      install([...COMMON, ...packages], project.write({ "package.json": JSON.stringify({ type }) }).folder);
      project.env.DATABASE_URL = server.url;
      project.shell("npx heddle init");
      built = project.shell("npx heddle nest build");
    });
    beforeEach(() => database.query("DELETE FROM users"));
    after(async () => {
      await database?.end();
      await server?.stop();
    });

    it("builds with no warning, though an aspect injects what it advises", () => expect(built).to.equal(""));

    it("seeds from a script, and rolls an injected repository back", async () => {
      project.run("node dist/seed.js Ann Bob");
      expect(project.fail(["node", "dist/seed.js", "Cy", ""])).to.contain("a user needs a name");
      expect(await users()).to.deep.equal(["Ann", "Bob"]);
    });

    it("passes a plain unit test", () => {
      expect(project.run("node --test --test-reporter=tap dist/users.service.spec.js")).to.contain("# pass 1");
    });

    it("keeps concurrent transactions apart in a testing module", async () => {
      expect(play("whole")).to.deep.equal(["no failure", "Error: a user needs a name", "no failure"]);
      expect(await users()).to.deep.equal(["Cy", "Dee", "Flo"]);
    });

    it("gives each application its own aspect, from before its other providers until after their shutdown", () => {
      const [first, second, afterwards] = play("successive");
      expect([first, second]).to.deep.equal([life("a"), life("b")]);
      expect(afterwards).to.contain("aspect Auditing needs arguments");
    });

    it("goes back to an application that is still open", () => {
      expect(play("overlapping")).to.deep.equal(life("a").slice(0, 2));
    });

    it("makes an aspect that no module lists", () => expect(play("unlisted")).to.deep.equal([life("a"), life("b")]));

    it("follows overrideProvider and disableAspect", () => {
      expect(play("overridden")).to.deep.equal([["fake", "fake", "fake"], []]);
    });

    it("makes the aspects in the order of their list, and says when that is the wrong one", () => {
      const [right, wrong] = play("ordered");
      expect(right).to.equal("no failure");
      expect(wrong).to.contain("list Auditing before the other aspect");
    });

    it("refuses an aspect that would be request-scoped", () => {
      expect(play("scoped")).to.contain("aspect Auditing has one instance, so it cannot be request-scoped");
    });
  });
}
