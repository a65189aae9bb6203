// A copy of the projects in test/hosts/projects/, beneath an install of the packed package and the hosts.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { isNative, NATIVE_VERSION } from "../../support/compiler.mjs";
import { offline } from "../../support/offline.mjs";
import { install } from "./install.mjs";

/** The compiler under test, to install. */
export const TYPESCRIPT = isNative ? `typescript@${NATIVE_VERSION}` : "typescript@6.0.3";

/** These load a compiler themselves, and know only the API of 5 and 6. */
const CLASSIC_HOSTS = [
  "@rollup/plugin-typescript@12.3.1",
  "ts-loader@9.6.2",
  "jest@30.5.2",
  "@jest/globals@30.5.2",
  "ts-jest@29.4.15",
  "ts-node@10.9.2",
  "ts-patch@3.3.0",
];

const HOSTS = [
  TYPESCRIPT,
  "vite@8.4.4",
  "vitest@4.1.12",
  "@vitest/coverage-v8@4.1.12",
  "@vitest/coverage-istanbul@4.1.12",
  "esbuild@0.28.2",
  "rollup@4.71.1",
  "@rollup/plugin-node-resolve@16.1.0",
  "@rollup/plugin-terser@1.1.0",
  "tslib@2.9.1",
  "webpack@5.114.1",
  "webpack-cli@6.0.1",
  "@rspack/core@2.3.7",
  "@rspack/cli@2.3.7",
  "rolldown@1.5.1",
  "jest-environment-jsdom@30.5.2",
  "mocha@12.0.3",
  ...(isNative ? [] : CLASSIC_HOSTS),
];
const PATIENCE = 180_000;

const wordsOf = (command) => (Array.isArray(command) ? command : command.split(" "));

let shared;

export class HostProject {
  #running = [];

  /** Copies each of `layers` over the last. `root` is a folder from `install`. */
  constructor(layers, root = (shared ??= install(HOSTS))) {
    this.folder = fs.mkdtempSync(path.join(root, `${layers.at(-1) ?? "project"}-`));
    for (const layer of layers)
      fs.cpSync(new URL(`../projects/${layer}`, import.meta.url), this.folder, { recursive: true });
    // Under CI=true, watch modes run once and stop.
    const { CI: _ci, ...env } = process.env;
    const bin = path.join(root, "node_modules/.bin");
    this.env = { ...env, NO_COLOR: "1", PATH: bin + path.delimiter + env.PATH };
  }

  /** `null` deletes a file or a folder. */
  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      const file = path.join(this.folder, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (contents === null) fs.rmSync(file, { force: true, recursive: true });
      else fs.writeFileSync(file, contents);
    }
    return this;
  }

  link(name, folder) {
    fs.symlinkSync(folder, path.join(this.folder, name), "junction");
  }

  read(name) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  replace(name, from, to) {
    const text = this.read(name);
    if (!text.includes(from)) throw new Error(`${name} has no ${from}`);
    return this.write({ [name]: text.replace(from, () => to) });
  }

  /** Sets package.json's type, and adds to tsconfig's compilerOptions. */
  configure({ type, ...options }) {
    if (type) this.write({ "package.json": JSON.stringify({ type }) });
    const config = JSON.parse(this.read("tsconfig.json"));
    config.compilerOptions = { ...config.compilerOptions, ...options };
    return this.write({ "tsconfig.json": JSON.stringify(config, null, 2) });
  }

  /** Puts a folder of programs first on the PATH. */
  prefer(bin) {
    this.env.PATH = bin + path.delimiter + this.env.PATH;
    return this;
  }

  /** Runs a line of the manual through the shell, and gives what it printed. Throws if it fails. */
  shell(line) {
    return this.run(["sh", "-c", line]);
  }

  /** `command` is a list of words, or is split at its spaces. */
  attempt(command) {
    const [program, ...args] = wordsOf(command);
    const options = { cwd: this.folder, env: this.#envFor(command), encoding: "utf8", timeout: PATIENCE };
    const { status, stdout, stderr, error } = spawnSync(program, args, options);
    if (error) throw new Error(`${command}: ${error.message}\n${stdout}${stderr}`);
    return { ok: status === 0, output: stripVTControlCharacters(stdout + stderr) };
  }

  /** What the command printed. Throws if it fails. */
  run(command) {
    const { ok, output } = this.attempt(command);
    if (!ok) throw new Error(`${command} failed in ${this.folder}:\n${output}`);
    return output;
  }

  /** What the command printed. Throws unless it fails. */
  fail(command) {
    const { ok, output } = this.attempt(command);
    if (ok) throw new Error(`${command} should have failed in ${this.folder}:\n${output}`);
    return output;
  }

  /** Starts a server or a watcher, which runs until `stop`. Its `output` grows, and may be reset. */
  start(command) {
    const [program, ...args] = wordsOf(command);
    const child = spawn(program, args, { cwd: this.folder, env: this.#envFor(command), detached: true });
    const log = { output: "" };
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => (log.output += stripVTControlCharacters(String(data))));
    this.#running.push(child);
    return log;
  }

  #envFor(command) {
    const mayDownload = /\b(p?npm|prisma)\b/.test(wordsOf(command).join(" "));
    return mayDownload ? this.env : offline(this.env);
  }

  async stop() {
    for (const child of this.#running
      .splice(0)
      .filter(({ exitCode, signalCode }) => exitCode === null && !signalCode)) {
      // The whole group, since watchers have children of their own.
      process.kill(-child.pid, "SIGKILL");
      await once(child, "exit");
    }
  }
}

/** Waits until what `look` gives includes `wanted`, and gives that. */
export async function eventually(look, wanted) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    const seen = await look();
    // `look` may block. One whole turn of the event loop reads what the watchers printed meanwhile.
    await nextTurn();
    await nextTurn();
    if (seen.includes(wanted)) return seen;
    if (Date.now() > deadline) throw new Error(`Never saw ${wanted} in:\n${seen}`);
    await sleep(200);
  }
}
