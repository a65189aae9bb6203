// npm run bench -- [everyday] [calls] [builds] [builds7] [routes] [starts] [edits] [editor]
//   [--only REGEX] [--flavour esm|cjs] [--rounds N] [--edits N] [--write]
// --write puts the figures of a whole run into docs/performance.md, and draws its chart.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { installNode, NEWER_NODES } from "../test/hosts/support/runtimes.mjs";
import { NATIVE_VERSION, ts } from "../test/support/compiler.mjs";
import { coreRuntimeBytes } from "../test/support/runtime-size.mjs";
import { measureBuilds } from "./builds.mjs";
import { callCases } from "./call-cases.mjs";
import { measureCalls } from "./calls.mjs";
import { drawChart } from "./chart.mjs";
import { measureEditor } from "./editor.mjs";
import { measureEdits } from "./edits.mjs";
import { everydayCases } from "./everyday-cases.mjs";
import { measureNativeBuilds } from "./native-builds.mjs";
import {
  buildRatios,
  callMicrotasks,
  callRatios,
  callTimes,
  describeMachine,
  editorRatios,
  editRatios,
  everydayRatios,
  nativeBuildRatios,
  nativePhases,
  routeRatios,
  startRatios,
} from "./report.mjs";
import { measureRoutes } from "./routes.mjs";
import { measureStarts } from "./starts.mjs";
import { measureTransactions } from "./transactions.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    flavour: { type: "string", default: "esm" },
    rounds: { type: "string" },
    edits: { type: "string", default: "1000" },
    write: { type: "boolean" },
  },
});
const wants = (part) => !positionals.length || positionals.includes(part);
const only = new RegExp(values.only);
if (values.write && values.only) throw new Error("--write takes whole tables: leave out --only.");

const figures = {
  machine: `${describeMachine()}, TypeScript ${ts.version} and ${NATIVE_VERSION}.`,
  size: `${coreRuntimeBytes().toLocaleString("en")} bytes.`,
};
const settings = { only, flavour: values.flavour, rounds: Number(values.rounds ?? 3) };
if (wants("everyday")) {
  const nodes = [process.execPath, path.join(installNode(NEWER_NODES.at(-1)), "node")];
  const results = measureCalls(everydayCases(), { ...settings, nodes }).map(({ times }) => times);
  const scenario = "CPU time of a Drizzle transaction, against nestjs-cls";
  for (const [index, times] of only.test(scenario)
    ? (await measureTransactions({ ...settings, nodes })).entries()
    : []) {
    results[index][scenario] = times;
    results[index]["the same, against `db.transaction()`"] = { ...times, reference: times["by hand"] };
  }
  const versions = nodes.map((node) =>
    execFileSync(node, ["-p", "process.versions.node"], { encoding: "utf8" }).trim(),
  );
  figures.everyday = everydayRatios(versions, results);
}
const [calls] = wants("calls") ? measureCalls(callCases(), settings) : [];
if (calls) {
  figures.calls = `${callTimes(calls.times)}\n\n${callRatios(calls.times)}`;
  figures.microtasks = callMicrotasks(calls.microtasks);
}
if (wants("builds")) figures.builds = buildRatios(measureBuilds({ only, rounds: Number(values.rounds ?? 3) }));
if (wants("builds7")) {
  const builds = await measureNativeBuilds({ only, rounds: Number(values.rounds ?? 3) });
  figures.builds7 = nativeBuildRatios(builds);
  figures.phases = nativePhases(builds);
}
if (wants("routes")) figures.routes = routeRatios(await measureRoutes({ only, rounds: Number(values.rounds ?? 3) }));
if (wants("starts")) figures.starts = startRatios(measureStarts({ only, rounds: Number(values.rounds ?? 3) }));
if (wants("edits")) figures.edits = editRatios(await measureEdits({ rounds: Number(values.rounds ?? 15) }));
if (wants("editor"))
  figures.editor = editorRatios(
    await measureEditor({ only, rounds: Number(values.rounds ?? 5), edits: Number(values.edits) }),
  );
for (const [name, text] of Object.entries(figures))
  console.log(`\n## ${name}\n\n${await format(text, { parser: "markdown" })}`);

if (values.write) {
  const page = new URL("../docs/performance.md", import.meta.url);
  const filled = fs
    .readFileSync(page, "utf8")
    .replace(/<!-- (\w+) -->[^]*?<!-- \/\1 -->/g, (old, name) =>
      figures[name] ? `<!-- ${name} -->\n\n${figures[name]}\n\n<!-- /${name} -->` : old,
    );
  fs.writeFileSync(page, await format(filled, { ...(await resolveConfig(page)), parser: "markdown" }));
  if (calls) fs.writeFileSync(new URL("performance.svg", page), drawChart(calls.times, ["before", "around"]));
}
