// `heddle ts-patch`, for a `prepare` script. npm runs that in a production install too, which has no ts-patch.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseJson, readText } from "../compiler/config-chain.js";
import { installed } from "../weaver/load-compiler.js";
import { EXIT, type ExitCode } from "./failure.js";

export function tsPatch(args: readonly string[]): ExitCode {
  const folder = installed("ts-patch", process.cwd())?.folder;
  if (!folder) {
    console.log("ts-patch is not installed, so no compiler was patched.");
    return EXIT.ok;
  }
  const { bin } = parseJson(readText(path.join(folder, "package.json"))) as { bin: { "ts-patch": string } };
  const { status } = spawnSync(process.execPath, [path.join(folder, bin["ts-patch"]), ...args], { stdio: "inherit" });
  return status === 0 ? EXIT.ok : EXIT.errorsAndNoOutput;
}
