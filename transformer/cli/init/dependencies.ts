// What the edits need installed. Woven code imports Heddle, so production needs it too.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { findUp, isFile } from "../../compiler/config-chain.js";
import { folderOf, pathsUp, resolveIn } from "../../compiler/paths.js";
import { fail } from "../failure.js";
import { relativePath, shown } from "../files.js";
import type { JsoncFile } from "./files/jsonc-file.js";
import type { Package } from "./package.js";

/** By lock file. In CI, pnpm would refuse to change its own. */
const INSTALLS = {
  "pnpm-lock.yaml": "pnpm install --no-frozen-lockfile",
  "yarn.lock": "yarn install",
  "bun.lock": "bun install",
  "package-lock.json": "npm install",
};

/** Says whether it changed any. */
export function addDependencies(pkg: Package, all: readonly Package[]): boolean {
  const { edits } = pkg;
  const manifestsOf = ({ folder }: Package): JsoncFile[] =>
    pathsUp(folder, "package.json")
      .filter(isFile)
      .map((file) => edits.json(file));
  const [manifest] = manifestsOf(pkg);
  if (!manifest) return false;
  const steps = edits.steps.length;
  for (const [name, range] of pkg.needs) {
    if (pkg.canUse(name)) continue;
    manifest.set(["devDependencies", name], range);
    edits.did(manifest.path, `added ${name} to "devDependencies"`);
  }
  const isListed = ["dependencies", "peerDependencies"].some((key) => manifest.nodeAt(key, "heddle"));
  if (pkg.configs.length && !isListed) {
    const range = [pkg, ...all].flatMap(manifestsOf).flatMap((each) => heddleRange(each, manifest.path))[0];
    const isMoved = !!manifest.nodeAt("devDependencies", "heddle");
    if (range === undefined) edits.notes.add("Woven code imports Heddle, so add it to the project: npm i heddle");
    else {
      manifest.remove("devDependencies", "heddle");
      manifest.set(["dependencies", "heddle"], range);
      edits.did(manifest.path, `${isMoved ? "moved" : "added"} heddle to "dependencies", since woven code imports it`);
    }
  }
  return edits.steps.length > steps;
}

/** How `from` asks for Heddle, as the manifest at `target` must spell it. */
function heddleRange(from: JsoncFile, target: string): string[] {
  const range = from.get("dependencies", "heddle") ?? from.get("devDependencies", "heddle");
  if (typeof range !== "string") return [];
  const [, protocol = "", file = ""] = /^(file:|link:|portal:|(?=\.))(.*)$/.exec(range) ?? [];
  if (!file || path.isAbsolute(file)) return [range];
  return [(protocol || "file:") + relativePath(folderOf(target), resolveIn(folderOf(from.path), file))];
}

/** Brings node_modules and the lock file up to date, or else says how. */
export function install(folder: string, mayRun: boolean): void {
  const locks = Object.entries(INSTALLS).flatMap(([name, command]) => {
    const lock = findUp(folder, name);
    return lock ? [{ cwd: path.dirname(lock), command }] : [];
  });
  const [{ cwd, command } = { cwd: folder, command: "npm install" }] = locks.sort(
    (left, right) => right.cwd.length - left.cwd.length,
  );
  // Under NODE_ENV=production, an install would remove the development tools.
  const env = { ...process.env, NODE_ENV: undefined, YARN_ENABLE_IMMUTABLE_INSTALLS: "false" };
  const succeeds = (line: string, output: "ignore" | "inherit"): boolean =>
    spawnSync(line, { cwd, env, shell: true, stdio: ["ignore", output, output] }).status === 0;
  if (!mayRun || !locks.length || !succeeds(`${command.split(" ")[0]} --version`, "ignore"))
    return console.log(`\nThe dependencies have changed. Install them: ${command}`);
  console.log(`\nThe dependencies have changed, so this runs: ${command}`);
  if (!succeeds(command, "inherit")) fail("installFailed", command, shown(cwd));
}
