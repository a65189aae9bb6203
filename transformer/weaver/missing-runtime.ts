// Woven code imports Heddle. Under pnpm or Yarn, a package of a workspace can do so only if it depends on it.
import { findUp, parseJson, readText } from "../compiler/config-chain.js";
import { folderOf, resolveIn } from "../compiler/paths.js";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import type { Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import type { SpecifierStyle } from "../model/options.js";
import { normalize, shown } from "./host-paths.js";

export function reportMissingRuntime(
  ts: Toolchain,
  program: HostProgram,
  woven: Iterable<string>,
  specifiers: SpecifierStyle,
  problems: Problems,
): void {
  const options = program.getCompilerOptions();
  const resolves = (file: string): boolean => !!ts.resolveModuleName("heddle", file, options, ts.sys).resolvedModule;
  const manifests = new Map<string, string | undefined>();
  const firstOfPackage = new Map<string, string>();
  for (const file of woven) {
    const folder = folderOf(normalize(file));
    const manifest = cached(manifests, folder, () => findUp(folder, "package.json"));
    if (manifest) cached(firstOfPackage, manifest, () => file);
  }
  for (const [manifest, file] of firstOfPackage) {
    if (resolves(file)) continue;
    // A build's output runs from where it is written.
    if (specifiers === "output" && options.outDir && resolves(resolveIn(options.outDir, "file.js"))) return;
    const { name = shown(folderOf(manifest)) } = parseJson(readText(manifest));
    problems.report(undefined, "runtimeMissing", shown(file), String(name), shown(manifest));
  }
}
