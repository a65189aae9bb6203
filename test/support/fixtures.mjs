import fs from "node:fs";
import path from "node:path";
import { Project, ROOT } from "./project.mjs";

export const FIXTURES = path.join(ROOT, "fixtures");

export const fixtureNames = () =>
  fs.readdirSync(FIXTURES).filter((name) => fs.existsSync(path.join(FIXTURES, name, "tsconfig.json")));

/** Builds a copy of the fixture, without its committed output. Warnings count as failure. */
export function buildFixture(name) {
  const project = new Project();
  const source = path.join(FIXTURES, name);
  fs.cpSync(source, project.folder, { recursive: true, filter: (file) => file !== path.join(source, "woven") });
  const { output } = project.build({ newLine: 1 });
  if (output) throw new Error(`fixtures/${name} does not build cleanly:\n${output}`);
  return project;
}
