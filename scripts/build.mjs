// Builds dist/ from clean, so that a deleted source leaves nothing behind to be packed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

fs.rmSync("dist", { recursive: true, force: true });
for (const project of ["tsconfig.json", "tsconfig.esm.json"]) {
  const { status } = spawnSync(process.execPath, [tsc, "-p", project], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
fs.writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
