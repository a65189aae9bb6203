// Projects that have never heard of Heddle.
import { expect } from "chai";
import { Project } from "../support/project.mjs";
import { heddle } from "./command.mjs";

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

export const OPTIONS = { outDir: "dist", module: "nodenext", target: "es2022", types: ["node"], skipLibCheck: true };

/** `manifest` adds to package.json. */
export function plainProject(manifest, files = {}) {
  return new Project({
    "package.json": json({ type: "module", dependencies: { heddle: "*" }, ...manifest }),
    "tsconfig.json": json({ compilerOptions: { rootDir: "src", ...OPTIONS }, include: ["src"] }),
    "src/main.ts": 'console.log("started");\n',
    ...files,
  });
}

/** Runs `init`, which must succeed and leave nothing for a second run. Gives what it printed. */
export function adopt(project) {
  const { status, output } = heddle(project.folder, "init", "--no-install");
  expect(status, output).to.equal(0);
  expect(heddle(project.folder, "init", "--no-install").output).to.include("Nothing was changed.");
  return output;
}

/** What is between « and » is what `init` adds. */
export const before = (marked) => marked.replace(/«[^»]*»/g, "");
export const after = (marked) => marked.replace(/[«»]/g, "");
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
