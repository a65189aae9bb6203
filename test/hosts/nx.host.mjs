import fs from "node:fs";
import { expect } from "chai";
import { freshProject } from "./support/adoption.mjs";
import { install } from "./support/install.mjs";
import { ASPECT, ASPECT_ERROR, WOVEN } from "./support/shop.mjs";

const json = JSON.stringify;

/** The last line of Nx that has an executor for webpack. */
const PACKAGES = ["nx@22", "@nx/js@22", "@nx/webpack@22", "@nx/esbuild@22", "esbuild", "typescript@5.9.3", "tslib"];

const APPLICATIONS = {
  tsc: { executor: "@nx/js:tsc", output: "src/main.js" },
  esbuild: { executor: "@nx/esbuild:esbuild", options: { format: ["cjs"] }, output: "main.cjs" },
  composed: {
    executor: "@nx/webpack:webpack",
    webpack: `const { composePlugins, withNx } = require("@nx/webpack");
      module.exports = composePlugins(withNx(), (config) => config);`,
  },
  plugin: {
    executor: "@nx/webpack:webpack",
    webpack: `const { NxAppWebpackPlugin } = require("@nx/webpack/app-plugin");
      module.exports = {
        output: { path: __dirname + "/../../dist/plugin" },
        plugins: [
          new NxAppWebpackPlugin({ target: "node", compiler: "tsc", main: "./src/main.ts", tsConfig: "./tsconfig.app.json", outputHashing: "none" }),
        ],
      };`,
  },
};

describe("Nx (long)", () => {
  let project;
  before(() => {
    project = freshProject();
    Object.assign(project.env, { NX_DAEMON: "false", NX_NO_CLOUD: "true", NX_ISOLATE_PLUGINS: "false" });
    const compilerOptions = { module: "commonjs", target: "es2015", lib: ["es2022", "dom"], skipLibCheck: true };
    project.write({ "nx.json": "{}", "tsconfig.base.json": json({ compilerOptions }) });
    for (const [name, { executor, options, webpack }] of Object.entries(APPLICATIONS)) {
      const root = `apps/${name}`;
      fs.cpSync(new URL("projects/shop/src", import.meta.url), `${project.folder}/${root}/src`, { recursive: true });
      const paths = { outputPath: `dist/${name}`, main: `${root}/src/main.ts`, tsConfig: `${root}/tsconfig.app.json` };
      const bundling = webpack && { target: "node", compiler: "tsc", webpackConfig: `${root}/webpack.config.js` };
      project.write({
        [`${root}/project.json`]: json({
          name,
          sourceRoot: `${root}/src`,
          targets: { build: { executor, options: { ...paths, ...options, ...bundling } } },
        }),
        [`${root}/tsconfig.json`]: json({
          extends: "../../tsconfig.base.json",
          files: [],
          references: [{ path: "./tsconfig.app.json" }],
        }),
        [`${root}/tsconfig.app.json`]: json({ extends: "./tsconfig.json", include: ["src/**/*.ts"] }),
        [`${root}/webpack.config.js`]: webpack ?? null,
      });
    }
    install(PACKAGES, project.folder);
    project.run("npx heddle init");
  });

  for (const [name, { output = "main.js" }] of Object.entries(APPLICATIONS)) {
    it(`weaves, and fails on an aspect error: ${name}`, () => {
      project.run(`npx nx build ${name}`);
      expect(project.run(`node dist/${name}/${output}`)).to.include(WOVEN);
      project.replace(`apps/${name}/${ASPECT}`, "execution(", "executoin(");
      expect(project.fail(`npx nx build ${name}`)).to.include(ASPECT_ERROR);
    });
  }
});
