// Reads and runs the files in test/cases/. test/cases.test.mjs describes their format.
import fs from "node:fs";
import { expect } from "chai";
import { FLAVOURS, Project } from "./project.mjs";

export function readBuilds(text) {
  return text.split(/^-- rebuild --\n/m).map((build) => {
    const sections = build.matchAll(/^-- (.+) --\n((?:(?!^-- .+ --$).*\n)*)/gm);
    return Object.fromEntries([...sections].map(([, name, body]) => [name, body]));
  });
}

export function casesIn(folder) {
  return fs.readdirSync(folder).map((file) => {
    const builds = readBuilds(fs.readFileSync(new URL(file, folder), "utf8"));
    const flavours = builds[0].flavour ? [builds[0].flavour.trim()] : Object.keys(FLAVOURS);
    return { name: file.replace(".txt", ""), builds, flavours };
  });
}

export const CASES = casesIn(new URL("../cases/", import.meta.url));

/** `blur` is applied to what is printed and to what is expected, before they are compared. */
export function runCase(builds, flavour, blur = (text) => text) {
  const project = new Project({}, { flavour });
  for (const { options, plugin, stdout, reports, fails, quiet, flavour: _flavour, ...files } of builds) {
    if (options || plugin)
      project.configure({ options: JSON.parse(options ?? "{}"), plugin: JSON.parse(plugin ?? "{}") });
    const { ok, output } = project.write(files).build();
    expect(ok, `${project.folder}\n${output}`).to.equal(fails === undefined);
    for (const line of (fails ?? reports ?? "").split("\n")) expect(blur(output), output).to.contain(blur(line));
    if (quiet !== undefined) expect(output).to.equal("");
    if (stdout !== undefined)
      expect(project.run().map(blur), project.folder).to.deep.equal(stdout.trimEnd().split("\n").map(blur));
  }
}
