// A tool that no script names may still be run, by hand or by an editor.
import { isFile } from "../../../compiler/config-chain.js";
import type { Package } from "../package.js";
import { BUNDLERS, type BundlerName, configOfBundler, wireBundler } from "../tools/bundlers.js";
import { wireJest } from "../tools/jest.js";
import { wireMocha } from "../tools/mocha.js";
import { wireNest } from "../tools/nest.js";
import { wireNext } from "../tools/next.js";

/** A package that depends on one of these runs it. It may have any other only because some tool needs it. */
const RUN_DIRECTLY: readonly BundlerName[] = ["vitest", "tsup"];

export function wireUnscriptedTools(pkg: Package): void {
  const { folder } = pkg;
  // A tool that is there only for a script which is meant to run unwoven must stay as it is.
  if (pkg.manifest?.nodeAt("heddle", "unwoven") || !pkg.configs.length) return;
  const isLeft = (tool: string): boolean => !pkg.tools.has(tool) && pkg.dependsOn(tool);
  for (const name of Object.keys(BUNDLERS) as BundlerName[]) {
    const isUsed = configOfBundler(pkg, name, folder)
      ? pkg.canUse(name)
      : pkg.dependsOn(name) && RUN_DIRECTLY.includes(name);
    if (isUsed && !pkg.tools.has(name)) wireBundler(pkg, name, folder, undefined);
  }
  if (!pkg.tools.has("jest") && pkg.canUse("jest")) wireJest(pkg, folder, undefined, pkg.dependsOn("jest"));
  if (isLeft("mocha")) wireMocha(pkg, folder, undefined, { hasLoader: false, namesSource: true, readsConfig: true });
  if (isLeft("next")) wireNext(pkg, folder);
  if (!pkg.tools.has("nest") && isFile(pkg.file("nest-cli.json"))) wireNest(pkg, folder, {});
}
