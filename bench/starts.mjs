// Starts from source, with the cache on disk empty, full, and full but for an edit, against the same start without Heddle in it.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { heddle } from "../test/cli/command.mjs";
import { HostProject, TYPESCRIPT } from "../test/hosts/support/host-project.mjs";
import { install } from "../test/hosts/support/install.mjs";
import { WOVEN } from "../test/hosts/support/shop.mjs";
import { offline } from "../test/support/offline.mjs";
import { PROJECTS } from "./projects.mjs";

/** `args` are for node. Throws unless the run prints `wanted`. */
function secondsOf(folder, args, wanted) {
  const started = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, env: offline(), encoding: "utf8" });
  if (!stdout.includes(wanted)) throw new Error(`node ${args.join(" ")} in ${folder} printed:\n${stdout}${stderr}`);
  return (performance.now() - started) / 1000;
}

/** Gives a function that puts a new statement at the start of one function in the file. */
function editorOf(project, [file, name]) {
  const text = project.read(file);
  let count = 0;
  return () => {
    const edited = text.replace(new RegExp(` ${name}\\(.*\\{$`, "m"), `$& void ${count++};`);
    if (edited === text) throw new Error(`${file} has no function ${name}`);
    project.write({ [file]: edited });
  };
}

/** `use` runs some of the library's code. */
function underLoader(project, use, edited) {
  const main = `import { counts } from "./counts.js";\n${use}\nconsole.log("advised", counts.before > 0);`;
  const { folder } = project.write({ "src/main.ts": main, "node_modules/.keep": "" });
  // Type errors do not stop the output.
  heddle(folder, "build");
  const packages = path.join(folder, "src/lib/node_modules");
  if (fs.existsSync(packages)) fs.symlinkSync(packages, path.join(folder, "out/lib/node_modules"), "junction");
  return {
    folder,
    edit: editorOf(project, edited),
    without: () => secondsOf(folder, ["out/main.js"], "advised true"),
    woven: () => secondsOf(folder, ["--import", "heddle/register", "src/main.ts"], "advised true"),
  };
}

function underVitest() {
  const project = new HostProject(["shop", "vite"], install([TYPESCRIPT, "vite@8.4.4", "vitest@4.1.12"]));
  project.replace("test/shop.spec.ts", 'toContain("!")', 'toContain("placed")');
  const { folder } = project.write({ "plain.config.mjs": "export default {};", "node_modules/.keep": "" });
  const run = ["../node_modules/vitest/vitest.mjs", "run"];
  return {
    folder,
    edit: editorOf(project, ["src/shop/orders.ts", "cancel"]),
    without: () => secondsOf(folder, [...run, "--config", "plain.config.mjs"], "<placed counted>"),
    woven: () => secondsOf(folder, run, WOVEN),
  };
}

const STARTS = {
  "`heddle/register` on zod, against its built output": () =>
    underLoader(
      PROJECTS["zod, five advices on every join point"]({}),
      'import { z } from "./lib/index.js";\nz.string().parse("");',
      ["src/lib/v4/core/util.ts", "randomString"],
    ),
  "`heddle/register` on TypeORM, against its built output": () =>
    underLoader(
      PROJECTS["TypeORM, five advices on every join point"]({}),
      'import { Like } from "./lib/index.js";\nLike("");',
      ["src/lib/util/PathUtils.ts", "toPortablePath"],
    ),
  "Vitest on a small application, against no plugin": underVitest,
};

function measure(name, rounds) {
  const { folder, edit, without, woven } = STARTS[name]();
  const first = woven();
  if (!fs.existsSync(path.join(folder, "node_modules/.cache/heddle"))) throw new Error(`${name} left no cache`);
  const afterEdit = () => (edit(), woven());
  const turns = Array.from({ length: rounds }, () => [without(), woven(), afterEdit()]);
  const [plain, second, edited] = [0, 1, 2].map((index) => Math.min(...turns.map((turn) => turn[index])));
  return { plain, first, second, edited };
}

const SELF = fileURLToPath(import.meta.url);
const [ZOD] = Object.keys(STARTS);
const ROWS = [...Object.keys(STARTS).map((name) => [7, "typescript7", name]), [6, "typescript", ZOD]];

/** A process has one compiler under test, so each row has its own. */
export function measureStarts({ only, rounds }) {
  const rows = ROWS.filter(([, , name]) => only.test(name)).map(([version, compiler, name]) => {
    const env = { ...process.env, HEDDLE_TEST_TYPESCRIPT: compiler };
    const printed = execFileSync(process.execPath, [SELF, name, rounds], { env, encoding: "utf8" });
    console.error(version, name, printed);
    return [`TypeScript ${version}, ${name}`, JSON.parse(printed)];
  });
  return Object.fromEntries(rows);
}

if (process.argv[1] === SELF) console.log(JSON.stringify(measure(process.argv[2], Number(process.argv[3]))));
