import { isDeepStrictEqual } from "node:util";
import { resolveIn } from "../../../compiler/paths.js";
import { type JestConfig, wovenJestConfig } from "../../../session/jest-config.js";
import type { JsoncFile } from "../files/jsonc-file.js";
import type { Package } from "../package.js";
import { findConfigFile } from "./config-objects.js";
import { wrapConfig } from "./wrap-config.js";

/** With none of these, Jest reads no TypeScript: it tests what a build wrote. */
const COMPILERS = ["ts-jest", "@swc/jest", "@babel/preset-typescript", "esbuild-jest", "next"];

/** Says whether Jest compiles the sources. */
export function wireJest(pkg: Package, folder: string, given: string | undefined, mayWrite = true): boolean {
  const { edits } = pkg;
  pkg.tools.add("jest");
  const manifest = resolveIn(folder, "package.json");
  const inManifest = edits.exists(manifest) && edits.json(manifest).nodeAt("jest") ? manifest : undefined;
  const path =
    given ??
    findConfigFile(pkg, folder, ["jest.config"], ["js", "ts", "mjs", "mts", "cjs", "cts", "json"]) ??
    inManifest;
  if (path ? !edits.exists(path) : !mayWrite) return false;
  const text = path ? edits.text(path).text : "";
  const testsSources =
    pkg.configs.length > 0 &&
    !path &&
    pkg.ts?.sys.readDirectory(folder, [".ts", ".tsx"], ["**/node_modules"], ["**/*.test.*", "**/*.spec.*"]).length;
  if (!/ts-jest|heddle\/jest/.test(text) && !COMPILERS.some((name) => pkg.canUse(name)) && !testsSources) return false;
  pkg.needs.set("ts-jest", "^29.4.0");
  if (!path) {
    const lines = ['import { withHeddle } from "heddle/jest";', "", "export default withHeddle({});"];
    edits.create(resolveIn(folder, "jest.config.mjs"), lines, "so that Jest weaves");
  } else if (path.endsWith(".json")) editJson(pkg, edits.json(path), path.endsWith("/package.json") ? ["jest"] : []);
  else wrapConfig(pkg, path, "heddle/jest", true);
  return true;
}

function editJson(pkg: Package, json: JsoncFile, keys: readonly string[]): void {
  // A plain copy, since the parser's objects have no prototype.
  const before = JSON.parse(JSON.stringify(json.get(...keys) ?? {})) as JestConfig;
  const after = wovenJestConfig(before);
  if (isDeepStrictEqual(before, after)) return;
  const update = (path: readonly string[], old: unknown, wanted: unknown): void => {
    if (isDeepStrictEqual(old, wanted)) return;
    if (wanted === undefined) return json.remove(...path);
    const first = json.nodeAt(...path)?.children?.[0];
    // The name of a transformer may be followed by its options.
    if (first?.type === "string" && path.at(-2) === "transform") return json.replace(first, (wanted as unknown[])[0]);
    const isSameShape =
      json.nodeAt(...path)?.type === "object" &&
      (path.at(-1) !== "transform" || isDeepStrictEqual(Object.keys(old as object), Object.keys(wanted as object)));
    if (!isSameShape) return json.set(path, wanted);
    for (const [key, value] of Object.entries(wanted as object))
      update([...path, key], (old as Record<string, unknown>)[key], value);
  };
  update(keys, before, after);
  pkg.edits.did(json.path, 'made Jest compile TypeScript with "heddle/jest"');
}
