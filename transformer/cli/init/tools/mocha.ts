import { resolveIn } from "../../../compiler/paths.js";
import type { Package } from "../package.js";
import { findConfigFile } from "./config-objects.js";
import { REGISTER, withOurLoader } from "./loaders.js";

/** What mocha's command line says. */
interface Flags {
  readonly hasLoader: boolean;
  readonly namesSource: boolean;
  readonly readsConfig: boolean;
}

/** False if the command line must still name Heddle's loader. */
export function wireMocha(pkg: Package, folder: string, given: string | undefined, flags: Flags): boolean {
  const { edits } = pkg;
  pkg.tools.add("mocha");
  const own = flags.readsConfig
    ? (given ?? findConfigFile(pkg, folder, [".mocharc"], ["cjs", "js", "mjs", "yaml", "yml", "jsonc", "json"]))
    : undefined;
  const manifest = resolveIn(folder, "package.json");
  const inManifest = edits.exists(manifest) && edits.json(manifest).nodeAt("mocha");
  const places = [
    ...(own && edits.exists(own) ? [{ path: own, start: 0, end: edits.text(own).text.length }] : []),
    ...(inManifest ? [{ path: manifest, start: inManifest.offset, end: inManifest.offset + inManifest.length }] : []),
  ];
  const texts = places.map(({ path, start, end }) => {
    const file = edits.text(path);
    const text = withOurLoader(file.text.slice(start, end));
    if (text !== file.text.slice(start, end)) edits.did(path, `made mocha load "${REGISTER}"`);
    file.splice({ start, end, text });
    return text.replace(/^\s*(#|\/\/).*/gm, "");
  });
  if (flags.hasLoader || texts.some((text) => text.includes(REGISTER))) return true;
  // With no TypeScript in sight, it tests what a build wrote.
  if (!flags.namesSource && !texts.some((text) => /[."'\s]tsx?\b/.test(text))) return true;
  if (own || !flags.readsConfig) return false;
  edits.create(resolveIn(folder, ".mocharc.json"), [`{ "require": ["${REGISTER}"] }`], "so that mocha weaves");
  return true;
}
