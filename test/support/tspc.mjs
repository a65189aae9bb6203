// The real compiler, patched by ts-patch, in a process of its own.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { ROOT } from "./project.mjs";
import { Watcher } from "./watcher.mjs";

const TSPC = path.join(ROOT, "node_modules/ts-patch/bin/tspc.js");

export function tspc(folder, ...flags) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TSPC, ...flags, "--pretty", "false"], {
    cwd: folder,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

export const watchWithTspc = (folder, ...flags) =>
  new Watcher(folder, [TSPC, ...flags, "--watch", "--pretty", "false", "--preserveWatchOutput"]);
