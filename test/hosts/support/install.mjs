// Installs Heddle as a user gets it: from the packed tarball, beside packages from the registry.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export function npm(cwd, ...args) {
  // npm's own deprecations are not under test.
  const { NODE_OPTIONS: _options, ...env } = process.env;
  const { status, stdout, stderr, error } = spawnSync("npm", args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`npm ${args.join(" ")} failed in ${cwd}:\n${error ?? stdout + stderr}`);
}

let scratch;

/** A new folder from which nothing of this repository resolves. HEDDLE_TEST_KEEP leaves it behind. */
export function emptyFolder(prefix = "install") {
  if (!scratch) {
    scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "heddle-hosts-")));
    if (!process.env.HEDDLE_TEST_KEEP) process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
  }
  return fs.mkdtempSync(path.join(scratch, `${prefix}-`));
}

let tarball;

/** The path of the packed package, made once for the process from dist/ as it stands. */
export function pack() {
  if (!tarball) {
    const folder = emptyFolder("pack");
    npm(ROOT, "pack", "--ignore-scripts", "--pack-destination", folder);
    tarball = path.join(folder, fs.readdirSync(folder)[0]);
  }
  return tarball;
}

/**
 * Installs the tarball and `packages`, such as ["typescript@6.0.3"], into `folder`, and gives the folder. A
 * package.json that is already there is kept. Projects in folders beneath it share the install.
 */
export function install(packages = [], folder = emptyFolder()) {
  return installOnly([pack(), ...packages], folder);
}

/** The same without Heddle. */
export function installOnly(packages, folder) {
  const manifest = path.join(folder, "package.json");
  if (!fs.existsSync(manifest)) fs.writeFileSync(manifest, '{ "private": true }\n');
  npm(folder, "install", "--save-exact", "--prefer-offline", "--no-audit", "--no-fund", ...packages);
  return folder;
}
