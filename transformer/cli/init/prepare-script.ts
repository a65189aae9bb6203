// `heddle init --ts-patch`: a new install replaces the compiler, so the patch belongs in the `prepare` script.
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import { fail } from "../failure.js";
import { findUp, shown } from "../files.js";
import { JsoncFile, property } from "./jsonc-file.js";

const PATCH = "ts-patch install";

export function nearestManifest(folder: string): JsoncFile {
  return new JsoncFile(findUp(folder, "package.json") ?? fail("noPackage", shown(folder)));
}

/** Says what it did. A script that is there is kept, and runs second, since it may be a build. */
export function addPatchToPrepare(manifest: JsoncFile): string {
  const name = shown(manifest.path);
  const scripts = manifest.expect(property(manifest.root, "scripts"), "object", '"scripts"');
  const prepare = property(scripts, "prepare");
  if (prepare && prepare.type !== "string") manifest.refuse(prepare, CONFIG_PROBLEMS.shape('"prepare"', "a string"));
  const script = String(prepare?.value ?? "");
  if (/\bts-patch\s+i(nstall)?\b/.test(script)) return `The "prepare" script in ${name} already runs ts-patch.`;

  const entry = `"prepare": "${PATCH}"`;
  if (!prepare) manifest.append(scripts ?? manifest.root, scripts ? entry : `"scripts": { ${entry} }`);
  // Without the parentheses, `|| true` would hide a failure to patch.
  else if (/\|\||;/.test(script)) manifest.surround(prepare, `${PATCH} && (`, ")");
  else manifest.surround(prepare, script.trim() ? `${PATCH} && ` : PATCH, "");
  return `Added \`${PATCH}\` to the "prepare" script in ${name}.`;
}
