// `heddle weave`
import { parseJson } from "../../compiler/config-chain.js";
import { isNodeModuleKind } from "../../compiler/options.js";
import { foldersUp, isInside } from "../../compiler/paths.js";
import { normalize } from "../../weaver/host-paths.js";
import { type Adaptation, asEsModules } from "../../weaver/live/emit-options.js";
import { HostError } from "../../weaver/live/host-error.js";
import { LiveProject } from "../../weaver/live/project.js";
import { replaceDeadCompilers } from "../../weaver/load-compiler.js";
import { warnOfNoEntry } from "../compile.js";
import { asFailure, EXIT, type ExitCode, fail, Failure } from "../failure.js";
import { shown } from "../files.js";
import { foldersAround, foldersUnder, FolderWatch, MAY_MATTER, QUIET_TIME } from "../folder-watch.js";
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
  const manifest = foldersUp(folder)
    .map((each) => ts.sys.readFile(`${each}/package.json`))
    .find((text) => text !== undefined);
  const isModule = isNodeModuleKind(ts, options.module) && parseJson(manifest).type === "module";
  return isModule ? {} : asEsModules(ts, options, ts.ModuleKind.Preserve);
};

export function weave(options: WeaveOptions): ExitCode {
  const { ts, root, projects } = openWorkspace(options);
  if (!root.parsed.fileNames.length && projects.length > 1) fail("oneProjectOnly", "--out");
  const project = new LiveProject(ts, root.path, { adapt: withImports, specifiers: styleOfImports }, () => undefined);
  const writer = new TreeWriter(project, realPath(normalize(options.out)));
  if (!options.watch) return writer.attempt() ? EXIT.ok : EXIT.errorsAndNoOutput;
  writer.watch();
  return EXIT.ok;
}

class TreeWriter {
  /** Of the last tree that was written. */
  #copied: ReadonlySet<string> = new Set();
  readonly #folders = new FolderWatch((path) => this.#notice(path));
  #timer: NodeJS.Timeout | undefined;
  #hasFailed = false;
  #isCopyEdited = false;

  constructor(
    private readonly project: LiveProject,
    private readonly folder: string,
  ) {}

  /** Says whether the tree was written. If not, it has printed why. */
  attempt(): boolean {
    return this.#guarded(() => this.#write());
  }

  watch(): void {
    status("Starting to weave in watch mode...");
    this.#follow();
    this.#finish(this.attempt());
  }

  #write(): void {
    const { project, folder } = this;
    const { ts } = project;
    project.checkConfig();
    if (project.isEmpty) fail("treeHasNoSources", shown(project.path));
    refuseOverlap(project, folder, project.listed);
    const live = project.main();
    live.leftOut.reportNear(live.sources);
    live.throwIfFailed();
    const tree = new Tree(live, folder);
    refuseOverlap(project, folder, [...project.inputs, ...tree.copied]);
    printDiagnostics(ts, live.weave.report.notes);
    if (!project.hasEntry) warnOfNoEntry(live.weave, project.path);
    this.#copied = tree.copied;
    writeTree(folder, tree.files);
  }

  #notice(path: string): void {
    const isCopy = this.#copied.has(path);
    const mayMatter = isCopy || MAY_MATTER.test(path) || this.#folders.has(path);
    if (isInside(this.folder, path) || !(mayMatter || this.project.ts.sys.directoryExists(path))) return;
    this.#isCopyEdited ||= isCopy;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#update(), QUIET_TIME);
  }

  #update(): void {
    const { project } = this;
    let isDue = true;
    const isWritten = this.#guarded(() => {
      const { programsMade } = project;
      replaceDeadCompilers();
      project.refresh(true);
      if (this.#follow()) this.#notice(project.path);
      if (!this.#hasFailed && !this.#isCopyEdited) project.main();
      isDue = this.#hasFailed || this.#isCopyEdited || programsMade !== project.programsMade;
      this.#isCopyEdited = false;
      if (!isDue) return;
      status("File change detected. Weaving again...");
      this.#write();
    });
    if (isDue) this.#finish(isWritten);
  }

  #finish(isWritten: boolean): void {
    this.#hasFailed = !isWritten;
    if (this.#follow() && isWritten) this.#notice(this.project.path);
    status(`${isWritten ? "The woven tree is up to date" : "Nothing was written"}. Watching for file changes.`);
  }

  /** Says whether there is a folder that was not yet watched. What was saved there until now has made no event. */
  #follow(): boolean {
    const { path, includedFolders, inputs, filesRead } = this.project;
    const included = includedFolders.flatMap(({ folder, isRecursive }) =>
      isRecursive ? foldersUnder(folder) : folder,
    );
    const folders = [...included, ...foldersAround([path, ...inputs, ...filesRead, ...this.#copied])];
    const wanted = folders.filter((each) => !isInside(this.folder, each));
    return this.#folders.follow(new Set(wanted)).length > 0;
  }

  #guarded(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      const failure = asFailure(error);
      if (!(failure instanceof Failure || failure instanceof HostError)) throw error;
      // Diagnostics go where a build prints them.
      console[failure instanceof HostError ? "log" : "error"](failure.message);
      return false;
    }
  }
}
