// Runs each file in cases/ as ESM with standard decorators and as CommonJS with experimentalDecorators.
// A case is a description, then sections that start with a line `-- name --`:
//
//   a path     a file of the project; out/main.js is run     options, plugin   JSON added to tsconfig
//   stdout     what the program prints                       reports           lines in the compiler's output
//   fails      as `reports`, and the build fails             flavour           only this one: esm or cjs
//   quiet      the compiler prints nothing                   rebuild           what follows is a second build
import fs from "node:fs";
import { expect } from "chai";
import { FLAVOURS, Project } from "./support/project.mjs";

const folder = new URL("cases/", import.meta.url);

function readBuilds(text) {
  return text.split(/^-- rebuild --\n/m).map((build) => {
    const sections = build.matchAll(/^-- (.+) --\n((?:(?!^-- .+ --$).*\n)*)/gm);
    return Object.fromEntries([...sections].map(([, name, body]) => [name, body]));
  });
}

function check(project, { options, plugin, stdout, reports, fails, quiet, flavour, ...files }) {
  if (options || plugin)
    project.configure({ options: JSON.parse(options ?? "{}"), plugin: JSON.parse(plugin ?? "{}") });
  const { ok, output } = project.write(files).build();
  expect(ok, output).to.equal(fails === undefined);
  for (const line of (fails ?? reports ?? "").split("\n")) expect(output, output).to.contain(line);
  if (quiet !== undefined) expect(output).to.equal("");
  if (stdout !== undefined) expect(project.run()).to.deep.equal(stdout.trimEnd().split("\n"));
}

describe("cases", () => {
  for (const name of fs.readdirSync(folder)) {
    const builds = readBuilds(fs.readFileSync(new URL(name, folder), "utf8"));
    for (const flavour of builds[0].flavour ? [builds[0].flavour.trim()] : Object.keys(FLAVOURS)) {
      it(`${name.replace(".txt", "")} (${flavour})`, () => {
        const project = new Project({}, { flavour });
        for (const build of builds) check(project, build);
      });
    }
  }
});
