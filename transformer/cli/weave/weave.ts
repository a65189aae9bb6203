// `heddle weave`
import { packageTypeAt } from "../../compiler/config-chain.js";
import { isNodeModuleKind } from "../../compiler/options.js";
import { normalize } from "../../weaver/host-paths.js";
import { type Adaptation, asEsModules } from "../../session/project/emit-options.js";
import { Reads } from "../../session/disk/reads.js";
import { LiveProject } from "../../session/project/live-project.js";
import { replaceDeadCompilers } from "../../weaver/load-compiler.js";
import { warnOfNoEntry } from "../compile.js";
import { EXIT, type ExitCode, fail } from "../failure.js";
import { shown } from "../files.js";
import { attempt, watchLoop } from "../watch-loop.js";
import { printDiagnostics, status } from "../terminal.js";
import { openWorkspace, type ProjectOption } from "../workspace.js";
import { styleOfImports } from "./imports.js";
import { realPath, refuseOverlap } from "./overlap.js";
import { Tree } from "./tree.js";
import { writeTree } from "./tree-folder.js";

export interface WeaveOptions extends ProjectOption {
  readonly out: string;
  readonly watch?: boolean;
}

/**
 * Woven code is written with `import` even for CommonJS. SWC and Babel lift imports above all else, so a `require` of
 * ours would come too late in a cycle.
 */
const withImports: Adaptation = (ts, options, folder) => {
  const isModule = isNodeModuleKind(ts, options.module) && packageTypeAt(folder) === "module";
  return isModule ? {} : asEsModules(ts, options, ts.ModuleKind.Preserve);
};

export function weave(options: WeaveOptions): ExitCode {
  const { ts, root, projects } = new Reads().during(() => openWorkspace(options));
  if (!root.parsed.fileNames.length && projects.length > 1) fail("oneProjectOnly", "--out");
  const project = new LiveProject(ts, root.path, { adapt: withImports, specifiers: styleOfImports }, () => undefined);
  const folder = realPath(normalize(options.out));
  const write = (): boolean => !!attempt(() => writeProject(project, folder));
  if (!options.watch) return write() ? EXIT.ok : EXIT.errorsAndNoOutput;

  const round = (heading: string): void => {
    status(heading);
    status(`${write() ? "The woven tree is up to date" : "Nothing was written"}. Watching for file changes.`);
  };
  round("Starting to weave in watch mode...");
  watchLoop(
    () => project.facts,
    () => {
      replaceDeadCompilers();
      if (attempt(() => project.refresh())) round("File change detected. Weaving again...");
    },
  );
  return EXIT.ok;
}

function writeProject(project: LiveProject, folder: string): Tree {
  project.checkConfig();
  if (project.isEmpty) fail("treeHasNoSources", shown(project.path));
  refuseOverlap(project, folder, project.listed);
  const live = project.main();
  project.reading(() => live.leftOut.reportNear(live.project.names));
  live.throwIfFailed();
  const tree = project.reading(() => new Tree(live, folder));
  refuseOverlap(project, folder, [...project.inputs, ...tree.copied]);
  printDiagnostics(project.ts, live.weave.report.notes);
  if (!project.hasEntry) warnOfNoEntry(live.weave, project.path);
  writeTree(folder, tree.files);
  project.noteWritten([...tree.files.keys()].map((name) => `${folder}/${name}`));
  return tree;
}
