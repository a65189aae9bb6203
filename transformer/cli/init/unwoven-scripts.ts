// For `heddle check`. A script would run without advice just if `init` has something to do about it.
import type ts from "typescript";
import { globalError } from "../../compiler/native/diagnostics.js";
import { message } from "../../diagnostics/problems.js";
import { shown } from "../files.js";
import type { Workspace } from "../workspace.js";
import { Edits, type Step } from "./files/edits.js";
import { findPackages } from "./find-packages.js";
import { weaveScripts } from "./scripts/scripts.js";

export function unwovenScripts({ root }: Workspace): ts.Diagnostic[] {
  // The compiler has reported what is wrong with a tsconfig.
  if (root.errors.length) return [];
  return findPackages(new Edits(), root.path).flatMap((pkg) =>
    [...weaveScripts(pkg)].flatMap(([name, [step]]) => {
      if (!step) return [];
      const manifest = shown(pkg.manifest?.path ?? pkg.file("project.json"));
      const problem = message("scriptDoesNotWeave", name, manifest, fixFor(step));
      return globalError(problem.code, problem.message);
    }),
  );
}

function fixFor({ file, text, edit }: Step): string {
  return edit
    ? `Edit '${shown(file)}' (${text}):\n${edit}\n`
    : `To have '${shown(file)}' set up, run: npx heddle init.`;
}
