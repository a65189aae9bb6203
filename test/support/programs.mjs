// Finds the programs that tests run, such as a database's server, and installs those that the machine lacks.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Not in the home folder, which is closed to the account that runs a server for root. */
const CACHE = process.env.HEDDLE_TEST_PROGRAMS ?? path.join(os.tmpdir(), `heddle-programs-${os.userInfo().uid}`);

const onPath = () => (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);

/** Gives what went wrong, if anything did. */
function failureOf(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  const { status, error, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", env, maxBuffer: 1 << 28 });
  return status === 0 ? undefined : `${command}: ${error?.message ?? (stdout + stderr).slice(-2000)}`;
}

/** Test runs go side by side, so each installs in a folder of its own, and the first to finish links to it. */
function installFromConda(name, link) {
  fs.mkdirSync(CACHE, { recursive: true });
  const prefix = `${link}-${process.pid}`;
  const args = ["create", "--yes", "--quiet", "--prefix", prefix, "--override-channels", "-c", "conda-forge", name];
  const failure = failureOf("micromamba", ...args);
  if (failure || fs.existsSync(link)) fs.rmSync(prefix, { recursive: true, force: true });
  else fs.symlinkSync(prefix, link);
  return failure;
}

function installFromDebian(name) {
  const wait = ["-o", "DPkg::Lock::Timeout=300"];
  return (
    failureOf("apt-get", ...wait, "update") ??
    failureOf("apt-get", ...wait, "install", "--yes", "--no-install-recommends", name)
  );
}

/**
 * Gives the folder that holds all of `programs`. It is the one that the environment's `variable` names, or else one of
 * `folders()` or of PATH. Failing that, it installs the package `conda` from conda-forge, or as root `debian`, if given.
 */
export function programsFolder({ programs, variable, folders = () => [], conda, debian }) {
  const holdsAll = (folder) => programs.every((name) => fs.existsSync(path.join(folder, name)));
  const wanted = programs.join(" and ");
  const chosen = process.env[variable];
  if (chosen && !holdsAll(chosen)) throw new Error(`${variable} is ${chosen}, which does not hold ${wanted}.`);
  if (chosen) return chosen;

  const prefix = path.join(CACHE, conda);
  const find = () => [...folders(), ...onPath(), "/usr/sbin", path.join(prefix, "bin")].find(holdsAll);
  const failures = [];
  if (!find()) failures.push(installFromConda(conda, prefix));
  if (!find() && debian && process.getuid?.() === 0) failures.push(installFromDebian(debian));
  const found = find();
  if (found) return found;
  const command = debian ? `sudo apt-get install ${debian}` : `micromamba create -p ${prefix} -c conda-forge ${conda}`;
  throw new Error(
    `These tests need ${wanted}. Run \`${command}\`, or set ${variable} to the folder that holds ${wanted}.\n` +
      failures.filter(Boolean).join("\n"),
  );
}
