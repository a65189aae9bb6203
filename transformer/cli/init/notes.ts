// What is worth knowing of a package, and is not Heddle's to change.
import { isNative } from "../../compiler/native/toolchain.js";
import { USE_SIX } from "../../diagnostics/option-messages.js";
import { SIDE_BY_SIDE } from "../../weaver/load-compiler.js";
import { effectiveOption } from "./inherited.js";
import type { Package } from "./package.js";

/** These load a compiler themselves, and know only the API of 5 and 6. */
const CLASSIC_HOSTS = ["jest", "@nestjs/cli"];

export function notesOn(pkg: Package): string[] {
  return [...(pkg.ts && isNative(pkg.ts) ? sideBySideNotes(pkg) : []), ...moduleNotes(pkg), ...productionNotes(pkg)];
}

function sideBySideNotes(pkg: Package): string[] {
  const needy = CLASSIC_HOSTS.filter((name) => pkg.dependsOn(name)).join(" and ");
  if (needy) return [`Heddle builds with TypeScript 7, but with ${needy} it needs TypeScript 6: npm i -D typescript@6`];
  if (pkg.dependsOn("@types/bun") || pkg.dependsOn("bun-types"))
    return [`In Bun, Heddle needs TypeScript 6 beside 7: ${USE_SIX}`];
  if (!pkg.dependsOn(SIDE_BY_SIDE)) return [];
  return [`Heddle needs only TypeScript 7 here. Unless another tool uses it, you can: npm uninstall ${SIDE_BY_SIDE}`];
}

/** `tsc --init` and `npm init` together leave a project in this state. */
function moduleNotes({ edits, configs, manifest }: Package): string[] {
  const onlyEsm = configs.slice(0, 1).some((config) => {
    const option = (name: string): string => String(effectiveOption(edits, edits.json(config), name)?.value);
    return option("verbatimModuleSyntax") === "true" && /^node/i.test(option("module"));
  });
  return onlyEsm && manifest?.get("type") !== "module"
    ? ["This tsconfig allows `import` only in ES modules, so make the package one: npm pkg set type=module"]
    : [];
}

function productionNotes({ manifest }: Package): string[] {
  const needsCompiler = String(manifest?.get("scripts", "start")).includes("heddle/register");
  return needsCompiler && !manifest?.nodeAt("dependencies", "typescript")
    ? [
        'The "start" script runs TypeScript, which takes a compiler. To deploy without one, see node_modules/heddle/docs/tasks/deploying.md.',
      ]
    : [];
}
