// `heddle init --ts-patch`: a new install replaces the compiler, so the patch belongs in the `prepare` script.
import { isAtLeast } from "../../compiler/options.js";
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import { fail } from "../failure.js";
import { shown } from "../files.js";
import type { Package } from "./package.js";

const PATCH = "heddle ts-patch install";

/** A script that is there is kept, and runs second, since it may be a build. */
export function addPatchToPrepare(pkg: Package): void {
  const manifest = pkg.manifest ?? fail("noPackage", shown(pkg.folder));
  const prepare = manifest.nodeAt("scripts", "prepare");
  if (prepare && prepare.type !== "string") manifest.refuse(prepare, CONFIG_PROBLEMS.shape('"prepare"', "a string"));
  const script = String(prepare?.value ?? "");
  // Version 4 takes only TypeScript 6, and needs Node 22.
  if (pkg.ts && !isAtLeast(pkg.ts, 7, 0)) pkg.needs.set("ts-patch", "^3.3.0");
  if (/\bheddle\s+ts-patch\b/.test(script)) return;
  manifest.set(["scripts", "prepare"], withPatch(script));
  pkg.edits.did(manifest.path, `made the "prepare" script run \`${PATCH}\``);
}

function withPatch(script: string): string {
  const bare = /(?:\bnpx\s+)?\b(?=ts-patch\s+i(?:nstall)?\b)/;
  if (bare.test(script)) return script.replace(bare, "heddle ");
  if (!script.trim()) return PATCH;
  // Without the parentheses, `|| true` would hide a failure to patch.
  return /\|\||;/.test(script) ? `${PATCH} && (${script})` : `${PATCH} && ${script}`;
}
