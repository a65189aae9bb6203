// Runs the heddle command in a child process, as a shell would.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { ROOT } from "../support/project.mjs";
import { Watcher } from "../support/watcher.mjs";

export const MAIN = path.join(ROOT, "dist/transformer/cli/main.js");

export function heddle(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr, output: stdout + stderr };
}

/** What a command prints with --json. Throws if it fails. */
export function heddleJson(cwd, ...args) {
  const { status, stdout, output } = heddle(cwd, ...args, "--json");
  if (status !== 0) throw new Error(`heddle ${args.join(" ")} failed in ${cwd}:\n${output}`);
  return JSON.parse(stdout);
}

/** A running `heddle build --watch`. */
export const watch = (cwd, main = MAIN) => new Watcher(cwd, [main, "build", "--watch"]);
