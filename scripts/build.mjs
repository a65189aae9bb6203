// Builds dist/ from clean, so that a deleted source leaves nothing behind to be packed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { slim } from "./slim.mjs";

// TypeScript 7, for its speed. `npm run typecheck` checks the same code with 6.
const tsc = path.join(createRequire(import.meta.url).resolve("typescript7/package.json"), "../bin/tsc");
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

fs.rmSync("dist", { recursive: true, force: true });
for (const project of ["tsconfig.json", "tsconfig.esm.json"]) {
  const { status } = spawnSync(process.execPath, [tsc, "-p", project], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
fs.writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
slim();

// What was cached or built with other code is not used again.
const digest = createHash("sha256");
for (const name of fs.readdirSync("dist", { recursive: true }).sort())
  if (name.endsWith(".js")) digest.update(fs.readFileSync(path.join("dist", name)));
fs.writeFileSync("dist/transformer/hash.txt", digest.digest("base64url"));
