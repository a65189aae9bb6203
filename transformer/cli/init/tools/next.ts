import { resolveIn } from "../../../compiler/paths.js";
import type { Package } from "../package.js";
import { findConfigFile } from "./config-objects.js";
import { wrapConfig } from "./wrap-config.js";

export function wireNext(pkg: Package, folder: string): void {
  pkg.tools.add("next");
  const config = findConfigFile(pkg, folder, ["next.config"]);
  if (config) return wrapConfig(pkg, config, "heddle/next", false);
  const lines = ['import withHeddle from "heddle/next";', "", "export default withHeddle({});"];
  pkg.edits.create(resolveIn(folder, "next.config.mjs"), lines, "so that Next.js weaves");
}
