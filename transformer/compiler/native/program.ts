// One of TypeScript 7's programs, in the shape of the seam.
import type ts from "typescript";
import { cached, once } from "../../model/collections.js";
import type { Compiler } from "../api.js";
import { readText } from "../config-chain.js";
import { isDeclarationName, pathKey, resolveIn } from "../paths.js";
import type { HostProgram, ProgramRequest } from "../toolchain.js";
import { NativeChecker } from "./checker.js";
import { namingConfig, optionsDiagnostics, saysSame } from "./config-diagnostics.js";
import { fromCompiler } from "./diagnostics.js";
import { lacksGlobal, mayMissGlobal } from "./missing-globals.js";
import type { RawApi, RawProgram, Sync } from "./modules.js";
import type { Session } from "./session.js";
import { withAlignedText } from "./source-text.js";

export interface ProgramSetting {
  /** The program whose view of the disk this one takes over, so that both see each file the same. */
  readonly base?: NativeProgram;
  /** These stand in for the files on disk, by name. */
  readonly texts?: ReadonlyMap<string, string> | undefined;
  /** With these, it is the next version of `base`, and no other file is read again. */
  readonly edited?: readonly string[];
}

export interface NativeHost {
  readonly ts: Compiler;
  readonly session: Session;
  readConfig(path: string): ts.ParsedCommandLine | undefined;
  /** For a file that is in no program, such as a tsconfig. */
  parseFile(path: string): ts.SourceFile;
  parse(name: string, text: string): ts.SourceFile;
}

export class NativeProgram implements HostProgram {
  /** When the compiler began to read its files. */
  readonly started = Date.now();
  readonly api: RawApi;
  readonly raw: RawProgram;
  readonly #snapshot: Sync.Snapshot;
  readonly #files = new Map<string, ts.SourceFile | undefined>();
  /** Those that were made from this one, and end with it. */
  readonly #derived: NativeProgram[] = [];
  #holders = 0;
  #isReleased = false;

  constructor(
    readonly host: NativeHost,
    readonly request: ProgramRequest,
    { base, texts, edited }: ProgramSetting = {},
  ) {
    const { modules } = host.session;
    this.api = base?.api ?? host.session.api;
    const fileSystem = texts?.size ? modules.fs.createFileSystemLayer([...texts]) : undefined;
    if (base && edited) {
      const { id } = base.raw.getProject();
      const fileNotifications = { changed: [...edited] };
      this.#snapshot = base.#snapshot.update({ fileSystem, fileNotifications, ensurePrograms: [id] });
      this.raw = this.#snapshot.getProgram(id) as RawProgram;
      return;
    }
    const changes = { createPrograms: [programParameters(request)] as const, fileSystem };
    const snapshot = base ? base.#snapshot.update(changes) : this.api.createSnapshot(changes);
    this.#snapshot = snapshot;
    [this.raw] = snapshot.operation.createdPrograms;
    if (base) base.#derived.push(this);
  }

  readonly getSourceFileNames = once((): readonly string[] => this.raw.getSourceFileNames());
  readonly getTypeChecker = once(() => new NativeChecker(this.host.ts, this.api, this.raw.getProject()));
  readonly #names = once(() => new Map(this.getSourceFileNames().map((name) => [pathKey(name), name])));

  readonly #external = once(() => {
    const roots = new Set(this.request.rootNames);
    const doubtful = this.getSourceFileNames().filter((name) => !roots.has(name) && !isDeclarationName(name));
    const metadata = this.api.batch(...doubtful.map((name) => this.raw.getSourceFileMetadata.gen(name)));
    return new Set(doubtful.filter((_, index) => metadata[index]?.isFromExternalLibrary));
  });

  readonly getResolvedProjectReferences = once(() =>
    this.request.projectReferences?.map((reference) => {
      const fileName = configPathOf(reference);
      const commandLine = this.host.readConfig(fileName);
      return commandLine && { sourceFile: { fileName }, commandLine };
    }),
  );

  getCompilerOptions(): ts.CompilerOptions {
    return this.request.options;
  }

  getCurrentDirectory(): string {
    return this.raw.getCurrentDirectory();
  }

  getRootFileNames(): readonly string[] {
    return this.request.rootNames;
  }

  getProjectReferences(): readonly ts.ProjectReference[] | undefined {
    return this.request.projectReferences;
  }

  getSourceFile(path: string): ts.SourceFile | undefined {
    return cached(this.#files, path, () => {
      const name = this.#names().get(pathKey(resolveIn(this.getCurrentDirectory(), path)));
      const file = name === undefined ? undefined : (this.raw.getSourceFile(name) as ts.SourceFile | undefined);
      // Its own getter decodes the name anew each time.
      return file && withAlignedText(Object.defineProperty(file, "fileName", { value: name }));
    });
  }

  /** From the disk, unless the file's syntax has been fetched. */
  textOf(name: string): string | undefined {
    return this.#files.get(name)?.text ?? readText(name);
  }

  getConfigFileParsingDiagnostics(): readonly ts.Diagnostic[] {
    return this.request.configFileParsingDiagnostics ?? [];
  }

  getSyntacticDiagnostics(file?: ts.SourceFile): readonly ts.Diagnostic[] {
    const all = this.#syntactic();
    return file ? all.filter((each) => each.file === file) : all;
  }

  readonly #syntactic = once(() => this.converted(this.raw.getSyntacticDiagnostics()));

  getOptionsDiagnostics(): readonly ts.Diagnostic[] {
    return this.converted(optionsDiagnostics(this.api, this.raw));
  }

  /** Those that tsc finds before it checks any file: there is no `lib` at all. */
  getGlobalDiagnostics(): readonly ts.Diagnostic[] {
    return lacksGlobal(this.host.ts, this.getTypeChecker(), "Array") ? this.missingGlobals() : [];
  }

  getSemanticDiagnostics(file?: ts.SourceFile): readonly ts.Diagnostic[] {
    return [...this.converted(this.raw.getSemanticDiagnostics(file?.fileName)), ...(file ? [] : this.missingGlobals())];
  }

  /** With `among`, the other files are known to miss none. */
  missingGlobals(among: readonly string[] = this.ownFileNames()): readonly ts.Diagnostic[] {
    const files = (): ts.SourceFile[] => among.flatMap((name) => this.getSourceFile(name) ?? []);
    if (!mayMissGlobal(this.host.ts, this.getTypeChecker(), files)) return [];
    // The API counts those of the options among them, with no place in the tsconfig.
    const ofOptions = this.raw.getProgramDiagnostics();
    return this.converted(this.raw.getGlobalDiagnostics().filter((each) => !ofOptions.some(saysSame(each))));
  }

  getDeclarationDiagnostics(): readonly ts.Diagnostic[] {
    return this.converted(this.raw.getDeclarationDiagnostics());
  }

  /** Where an incremental build keeps its record. */
  get buildInfoFile(): string | undefined {
    return this.api.getTsBuildInfoEmitOutputFilePath(rawOptions(this.request.options));
  }

  /** Those that are emitted. It fetches no syntax. */
  ownFileNames(): string[] {
    return this.getSourceFileNames().filter((name) => !isDeclarationName(name) && !this.#external().has(name));
  }

  /** The same program under other options. `texts` stand in for files, by name. */
  derive(options: ts.CompilerOptions, texts?: ReadonlyMap<string, string>): NativeProgram {
    const request = { ...this.request, options: { ...this.request.options, ...options } };
    return new NativeProgram(this.host, request, { base: this, texts });
  }

  /** With more `roots`, and with `texts` standing in for files. */
  extended(roots: readonly string[], texts: ReadonlyMap<string, string>): NativeProgram {
    const request = { ...this.request, rootNames: [...this.request.rootNames, ...roots] };
    if (roots.length) return new NativeProgram(this.host, request, { base: this, texts });
    const edited = this.afterEdits([...texts.keys()], texts);
    this.#derived.push(edited);
    return edited;
  }

  /** Many times faster than a new program. It must be released on its own. `texts` stand in for files, by name. */
  afterEdits(edited: readonly string[], texts?: ReadonlyMap<string, string>): NativeProgram {
    return new NativeProgram(this.host, this.request, { base: this, texts, edited });
  }

  converted(diagnostics: readonly Sync.Diagnostic[]): ts.Diagnostic[] {
    const fileNamed = (name: string): ts.SourceFile => this.getSourceFile(name) ?? this.host.parseFile(name);
    return fromCompiler(this.host.session.modules, namingConfig(this.api, this.raw, diagnostics), fileNamed);
  }

  hold(): () => void {
    this.#holders++;
    return () => {
      this.#holders--;
      if (this.#isReleased) this.release();
    };
  }

  /** Lets the compiler's process free it. */
  release(): void {
    this.#isReleased = true;
    if (this.#holders) return;
    for (const program of this.#derived.splice(0)) program.release();
    const { session } = this.host;
    try {
      if (session.owns(this.api)) this.#snapshot.dispose();
    } catch (error) {
      // Nothing is left to free, and what was made from it is whole. Any later use of the process reports its death.
      if (session.isAlive) throw error;
    }
  }
}

export function configPathOf({ path }: ts.ProjectReference): string {
  return path.endsWith(".json") ? path : resolveIn(path, "tsconfig.json");
}

export function rawOptions({
  plugins: _plugins,
  ...options
}: ts.CompilerOptions): Sync.CreateSnapshotProgramParams["compilerOptions"] {
  // As in a build, and not as in an editor, a referenced project is known by its declaration files.
  return {
    ...options,
    disableSourceOfProjectReferenceRedirect: true,
  } as Sync.CreateSnapshotProgramParams["compilerOptions"];
}

export function programParameters({
  rootNames,
  options,
  projectReferences,
}: ProgramRequest): Sync.CreateSnapshotProgramParams {
  return { rootFiles: rootNames, compilerOptions: rawOptions(options), options: { projectReferences } };
}
