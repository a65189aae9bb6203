// Measures a command with all the processes that it starts. TypeScript 7's is killed and never waited for, so `time`
// would miss it. This reads /proc, so it needs Linux.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { offline } from "../test/support/offline.mjs";

const SAMPLE_MILLISECONDS = 40;
const [TICKS_IN_A_SECOND, PAGES_IN_A_MEGABYTE] = [100, 256];

function unlessEnded(read, otherwise) {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

const read = (path) => unlessEnded(() => fs.readFileSync(path, "utf8"), "");

export function treeOf(pid) {
  const threads = unlessEnded(() => fs.readdirSync(`/proc/${pid}/task`), []);
  const children = threads.flatMap((thread) => read(`/proc/${pid}/task/${thread}/children`).split(" ").filter(Boolean));
  return [pid, ...children.flatMap(treeOf)];
}

/** `args` are for node. With `onlyCompiler`, the memory is that of tsc without the node that starts it. */
export async function measureTree(args, cwd, { onlyCompiler = false } = {}) {
  const started = performance.now();
  const child = spawn(process.execPath, args, { cwd, env: offline(), stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  const ticks = new Map();
  let pages = 0;
  const sampler = setInterval(() => {
    let resident = 0;
    for (const pid of treeOf(child.pid)) {
      const [name, rest] = read(`/proc/${pid}/stat`).split(") ");
      if (!rest) continue;
      const fields = rest.split(" ").map(Number);
      ticks.set(pid, fields[11] + fields[12]);
      if (!onlyCompiler || name.endsWith("(tsc")) resident += fields[21];
    }
    pages = Math.max(pages, resident);
  }, SAMPLE_MILLISECONDS);
  const [status] = await once(child, "close");
  clearInterval(sampler);
  return {
    status,
    output,
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: [...ticks.values()].reduce((sum, each) => sum + each, 0) / TICKS_IN_A_SECOND,
    megabytes: pages / PAGES_IN_A_MEGABYTE,
  };
}
