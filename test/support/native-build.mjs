// Builds with TypeScript 7: woven as `heddle build` does it but in this process, and plain with tsc itself.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { NATIVE_COMPILER } from "./compiler.mjs";

const require = createRequire(import.meta.url);
const { buildNative } = require("../../dist/transformer/cli/build/native.js");
const { loadCompiler } = require("../../dist/transformer/weaver/load-compiler.js");
const { readProject } = require("../../dist/transformer/weaver/tsconfig.js");

export function tsc7(cwd, ...args) {
  const command = [path.join(NATIVE_COMPILER, "bin/tsc"), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

export function buildPlainOn7(folder, overrides) {
  const flags = Object.entries(overrides).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const { status, output } = tsc7(folder, ...flags);
  return { ok: status === 0, output };
}

export function buildWovenOn7(folder, overrides) {
  const [cwd, write, { writeFileSync }] = [process.cwd(), process.stdout.write, fs];
  let output = "";
  const written = [];
  process.chdir(folder);
  process.stdout.write = (text) => !!(output += text);
  fs.writeFileSync = (file, ...rest) => {
    if (!file.endsWith("buildinfo")) written.push(path.relative(folder, file));
    writeFileSync(file, ...rest);
  };
  try {
    const ts = loadCompiler(folder, undefined);
    const { errors } = buildNative(ts, readProject(ts, folder, overrides), false);
    return { ok: !errors.length, output, errors, written };
  } finally {
    process.chdir(cwd);
    process.stdout.write = write;
    fs.writeFileSync = writeFileSync;
  }
}
