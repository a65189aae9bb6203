// `heddle init`
import { EXIT, type ExitCode } from "../failure.js";
import { shown } from "../files.js";
import { tsPatch } from "../ts-patch.js";
import type { ProjectOption } from "../workspace.js";
import { includeSourcesInTests, raiseTarget, setRoots } from "./compiler-options.js";
import { addDependencies, install } from "./dependencies.js";
import { guardEntries, noteManifestEntries } from "./entries.js";
import { Edits } from "./files/edits.js";
import { findPackages } from "./find-packages.js";
import { notesOn } from "./notes.js";
import type { Package } from "./package.js";
import { addPatchToPrepare } from "./prepare-script.js";
import { printDryRun, printSteps, save } from "./report.js";
import { weaveScripts } from "./scripts/scripts.js";
import { wireUnscriptedTools } from "./scripts/unscripted.js";
import { addEntry } from "./tsconfig-entry.js";

export interface InitOptions extends ProjectOption {
  readonly tsPatch?: boolean;
  readonly dryRun?: boolean;
  readonly install: boolean;
}

export function init(options: InitOptions): ExitCode {
  const edits = new Edits();
  const packages = findPackages(edits, options.project);
  const [first] = packages as [Package];
  if (options.tsPatch) addPatchToPrepare(first);
  // Every file is edited before any is saved, so that a fault in one leaves all as they were.
  const present = packages.flatMap(setUp);
  const needsInstall = packages.map((pkg) => addDependencies(pkg, packages)).includes(true);
  if (options.dryRun) printDryRun(edits);
  else save(edits);
  const isFinished = printSteps(edits, present, !!options.dryRun);
  if (needsInstall && !options.dryRun) install(first.folder, options.install);
  else if (options.tsPatch && options.install && !options.dryRun && tsPatch(["install"]) !== EXIT.ok)
    return EXIT.errorsAndNoOutput;
  return isFinished ? EXIT.ok : EXIT.errorsAndNoOutput;
}

/** Gives a line for each tsconfig that had Heddle's entry already. */
function setUp(pkg: Package): string[] {
  const { edits, configs } = pkg;
  const present = configs.flatMap((config) => addEntry(edits, edits.json(config)) ?? []);
  for (const config of configs) raiseTarget(pkg, config);
  noteManifestEntries(pkg);
  weaveScripts(pkg);
  wireUnscriptedTools(pkg);
  const roots = setRoots(pkg);
  includeSourcesInTests(pkg, roots);
  if (!guardEntries(pkg, roots) && configs.length) {
    const where = shown(pkg.folder) === "." ? "" : ` in ${shown(pkg.folder)}`;
    edits.notes.add(
      `Found no entry file${where}. Call assertWoven(), from "heddle", where the program starts, so that a build without Heddle refuses to run.`,
    );
  }
  for (const note of notesOn(pkg)) edits.notes.add(note);
  return present;
}
