// typia's plugin reads types. Given JavaScript, it would make validators that accept everything.
import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";

const PACKAGES = [
  "typescript@5.9.3",
  "typia@12.1.1",
  "@typia/unplugin@12.1.1",
  "vite@8.4.4",
  "rolldown@1.5.1",
  "esbuild@0.28.2",
];

const BUILDS = {
  vite: 'build({ plugins, build: { ssr: "src/valid.ts", outDir: "dist" } })',
  rolldown: 'build({ plugins, input: "src/valid.ts", platform: "node", output: { dir: "dist" } })',
  esbuild:
    'build({ plugins, entryPoints: ["src/valid.ts"], bundle: true, packages: "external", format: "esm", outdir: "dist" })',
};

describe("beside typia (long)", () => {
  let root;
  before(() => (root = install(PACKAGES)));

  for (const [host, build] of Object.entries(BUILDS)) {
    it(`${host} validates in an unwoven file, and fails for a woven one`, () => {
      const project = new HostProject(["shop"], root).configure({ type: "module", types: [] }).write({
        "build.mjs": `import { build } from "${host}";
          import heddle from "heddle/${host}";
          import typia from "@typia/unplugin/${host}";
          const plugins = [heddle(), typia({ log: false })];
          await ${build};`,
        "src/watch.ts": `import { Aspect, Before } from "heddle";
          @Aspect() export class Watch { @Before("execution(* check())") enter() { console.log("advice"); } }`,
        "src/user.ts": 'import typia from "typia"; export const isUser = typia.createIs<{ name: string }>();',
        "src/valid.ts": `import { isUser } from "./user.js";
          function check() { return isUser({ name: 7 }); }
          console.log(check());`,
      });
      project.run("node build.mjs");
      expect(project.run("node dist/valid.js")).to.equal("advice\nfalse\n");
      project.replace("src/valid.ts", 'import { isUser } from "./user.js"', 'import typia from "typia"');
      project.replace("src/valid.ts", "isUser", "typia.is<{ name: string }>");
      expect(project.fail("node build.mjs")).to.match(/TS71919: .* 'unplugin-typia'/);
    });
  }
});
