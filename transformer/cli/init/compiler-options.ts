// The options that weaving rests on: a target that it can emit, and folders that give packages steady names.
import { posix } from "node:path";
import { configChain, isFile, packageRootIn } from "../../compiler/config-chain.js";
import { includedFolders } from "../../compiler/config-patterns.js";
import { effectiveTarget, isAtLeast } from "../../compiler/options.js";
import { folderOf, isInside, isSamePath, relative, resolveIn } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { Project } from "../../scan/program/project.js";
import { readProject } from "../../weaver/tsconfig.js";
import { relativePath } from "../files.js";
import { createPlainProgram } from "../workspace.js";
import { effectiveOption } from "./inherited.js";
import type { Package } from "./package.js";
import { addOption } from "./tsconfig-entry.js";

const OLD_TARGET = /^es([356]|201[56])$/i;

export function raiseTarget(pkg: Package, path: string): void {
  const { edits, ts } = pkg;
  const config = edits.json(path);
  const written = effectiveOption(edits, config, "target")?.value;
  const project = pkg.project(path)?.parsed;
  const isOld =
    typeof written === "string"
      ? OLD_TARGET.test(written)
      : !!ts && !!project?.fileNames.length && effectiveTarget(ts, project.options) < ts.ScriptTarget.ES2017;
  if (!isOld) return;
  // With no `module`, the target chooses one.
  if (!effectiveOption(edits, config, "module") && !/^es(6|201)/i.test(String(written)))
    config.set(["compilerOptions", "module"], "commonjs");
  config.set(["compilerOptions", "target"], "es2017");
  edits.did(path, 'set "target" to "es2017", the oldest that Heddle weaves');
}

/** Gives each tsconfig's `rootDir`. */
export function setRoots(pkg: Package): Map<string, string> {
  const { edits, ts } = pkg;
  const roots = new Map<string, string>();
  const names = new Map<string, string>();
  // Nx's executors choose a `rootDir` of their own, and compile the libraries of a workspace with it.
  const isNx = isFile(pkg.file("project.json"));
  for (const path of ts ? pkg.configs : []) {
    const shared = sharedFolder(ts as Toolchain, pkg, path);
    if (!shared) continue;
    const root = layoutRoot(ts as Toolchain, pkg, path, shared);
    roots.set(path, root);
    names.set(path, isNx && pkg.ts?.sys.directoryExists(pkg.file("src")) ? pkg.file("src") : shared);
    const config = edits.json(path);
    // One that is inherited from a base which has just been given its own may not suit.
    const setting = effectiveOption(edits, config, "rootDir");
    const inherited = setting && resolveIn(folderOf(setting.file), String(setting.value));
    if (isNx || pkg.project(path)?.parsed.options.rootDir || isSamePath(inherited, root)) continue;
    const value = relativePath(folderOf(path), root);
    config.set(["compilerOptions", "rootDir"], value);
    edits.did(path, `set "rootDir" to "${value}"`);
    keepBuildInfo(pkg, path, root);
  }

  // Pointcuts count packages from `rootDir`, and must mean the same in a test as in the build.
  const main = [...pkg.builds, ...pkg.configs].find((path) => names.has(path));
  const packageRoot = main && (packageRootIn(configChain(main)) ?? names.get(main));
  if (!packageRoot) return roots;
  for (const [path, root] of roots) {
    const hasOurSources = isInside(root, packageRoot) && !isSamePath(root, packageRoot);
    if (hasOurSources || isNx)
      addOption(edits, edits.json(path), "packageRoot", (owner) => relativePath(folderOf(owner), packageRoot));
  }
  return roots;
}

/** With a `rootDir` below the tsconfig, the record would leave `outDir`, and so outlive the output that it describes. */
function keepBuildInfo(pkg: Package, path: string, root: string): void {
  const { incremental, tsBuildInfoFile, outDir } = pkg.project(path)?.parsed.options ?? {};
  if (!incremental || tsBuildInfoFile || !outDir || isSamePath(root, folderOf(path))) return;
  const value = relativePath(folderOf(path), resolveIn(outDir, `${posix.basename(path, ".json")}.tsbuildinfo`));
  pkg.edits.json(path).set(["compilerOptions", "tsBuildInfoFile"], value);
  pkg.edits.did(path, `set "tsBuildInfoFile" to "${value}", where it is today`);
}

/** `rootDir`, or else the folder that holds all the sources, imported ones too. Undefined if there are none. */
function sharedFolder(ts: Toolchain, pkg: Package, path: string): string | undefined {
  const { options, fileNames } = pkg.project(path)?.parsed ?? {};
  if (!fileNames?.length) return undefined;
  if (options?.rootDir) return options.rootDir;
  const project = new Project(ts, createPlainProgram(ts, readProject(ts, path), { types: [], noLib: true }));
  return project.names.length ? project.rootDir : undefined;
}

/** The `rootDir` that leaves the output where it is today. */
function layoutRoot(ts: Toolchain, pkg: Package, path: string, shared: string): string {
  const folder = folderOf(path);
  const { options = {} } = pkg.project(path)?.parsed ?? {};
  if (options.rootDir || !isInside(folder, shared) || isSamePath(folder, shared)) return shared;
  // With no output to keep in place, it must not refuse a file that `include` would take.
  if (!options.outDir) return includedFolders(path).some((each) => isSamePath(each.folder, folder)) ? folder : shared;
  if (!isAtLeast(ts, 6, 0)) return shared;
  // From 6.0 the default is the tsconfig's folder, with an error that asks for a choice. What is run has made it.
  const nested = resolveIn(options.outDir, relative(folder, shared));
  const entries = [...pkg.entries].filter((entry) => isInside(options.outDir ?? "", entry));
  const isNested = entries.length ? entries.some((entry) => isInside(nested, entry)) : ts.sys.directoryExists(nested);
  return isNested ? folder : shared;
}

/** Nothing imports an aspect, so a tsconfig that lists only tests would lose them all. */
export function includeSourcesInTests(pkg: Package, roots: ReadonlyMap<string, string>): void {
  const isForTests = (path: string): boolean => /test|spec|e2e|jest|mocha/i.test(relative(pkg.folder, path));
  const main = [...pkg.builds, ...pkg.configs].find((path) => roots.has(path) && !isForTests(path));
  const sources = main && (pkg.project(main)?.parsed.fileNames ?? []);
  if (!main || !sources) return;
  for (const path of pkg.configs.filter(isForTests)) {
    const config = pkg.edits.json(path);
    const { fileNames = [], projectReferences } = pkg.project(path)?.parsed ?? {};
    const owner = configChain(path).find(({ json }) => json.include);
    const lacking = sources.filter((file) => !fileNames.includes(file));
    // An `include` of its own would replace the one that it inherits.
    if (!lacking.length || projectReferences?.length || (owner && owner.path !== path)) continue;
    for (const { folder } of includedFolders(main).filter((each) =>
      lacking.some((file) => isInside(each.folder, file)),
    )) {
      const pattern = `${relativePath(folderOf(path), folder)}/**/*`;
      const include = config.expect(config.nodeAt("include"), "array", '"include"');
      if (include?.children?.some(({ value }) => value === pattern) || (!include && !config.nodeAt("files"))) continue;
      if (include) config.append(include, JSON.stringify(pattern));
      else config.set(["include"], [pattern]);
      pkg.edits.did(path, `added "${pattern}" to "include", so that tests have the aspects`);
      widenRoot(pkg, path, folder);
    }
  }
}

function widenRoot({ edits, folder: home }: Package, path: string, included: string): void {
  const setting = effectiveOption(edits, edits.json(path), "rootDir");
  if (!setting || isInside(resolveIn(folderOf(setting.file), String(setting.value)), included)) return;
  edits.json(path).set(["compilerOptions", "rootDir"], relativePath(folderOf(path), home));
}
