// Where the time of one `heddle build` with TypeScript 7 goes, by V8's profiler.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MAIN } from "../test/cli/command.mjs";

const OTHER = "start Node, collect garbage and write files";

/** By the function in which each starts. A sample counts for the innermost. */
const PHASES = {
  createProgram: "compiler: read the program",
  "get sources": "compiler: hand over the syntax trees",
  buildPlain: "compiler: check, and emit declarations",
  weaveProgram: "scan and plan, with the checker's answers",
  weaveTexts: "weave, and print the woven files",
  secondProgram: "compiler: read the woven files, and emit JavaScript",
  emitWoven: "compiler: read the woven files, and emit JavaScript",
  withSourceMapped: "compose source maps",
};

/** In seconds. */
export function measurePhases(folder) {
  execFileSync(process.execPath, ["--cpu-prof", "--cpu-prof-name=build.cpuprofile", MAIN, "build"], { cwd: folder });
  const { nodes, samples, timeDeltas } = JSON.parse(fs.readFileSync(path.join(folder, "build.cpuprofile"), "utf8"));
  const phaseOf = new Map();
  // A node comes before its children.
  for (const { id, callFrame, children = [] } of nodes) {
    if (Object.hasOwn(PHASES, callFrame.functionName)) phaseOf.set(id, PHASES[callFrame.functionName]);
    for (const child of children) phaseOf.set(child, phaseOf.get(id));
  }
  const seconds = Object.fromEntries([...Object.values(PHASES), OTHER].map((phase) => [phase, 0]));
  samples.forEach((id, index) => (seconds[phaseOf.get(id) ?? OTHER] += timeDeltas[index] / 1e6));
  const missing = Object.keys(seconds).find((phase) => !seconds[phase]);
  if (missing) throw new Error(`The profile has no function for "${missing}"`);
  return seconds;
}
