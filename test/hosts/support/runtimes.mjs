// Other runtimes to test on: Node as conda-forge builds it, and Bun from its makers' package.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { emptyFolder, installOnly } from "./install.mjs";

const { platform, arch } = process;

/** The supported lines of Node, beside the one that runs the tests. */
export const NEWER_NODES = [24, 26];

/** A folder to put first on the PATH. */
export function installNode(line) {
  const variable = `HEDDLE_TEST_NODE_${line}`;
  if (process.env[variable]) return process.env[variable];

  const prefix = path.join(emptyFolder("runtime"), "node");
  const args = ["create", "--yes", "--prefix", prefix, "--override-channels", "-c", "conda-forge", `nodejs=${line}`];
  const { status, stdout, stderr, error } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (status !== 0) {
    const remedy = `Put micromamba on the PATH, or set ${variable} to the folder that holds that version's node.`;
    throw new Error(`micromamba could not install Node ${line}. ${remedy}\n${error ?? stdout + stderr}`);
  }
  return platform === "win32" ? prefix : path.join(prefix, "bin");
}

/** The package `bun` fetches this same one with an install script, which npm may be set not to run. */
export function installBun(version) {
  const name = `@oven/bun-${platform === "win32" ? "windows" : platform}-${arch.replace("arm", "aarch")}`;
  return path.join(installOnly([`${name}@${version}`], emptyFolder("runtime")), "node_modules", name, "bin");
}
