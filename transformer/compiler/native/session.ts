import { message } from "../../diagnostics/problems.js";
import { orUndefined } from "../../model/collections.js";
import { CompilerError } from "../compiler-error.js";
import { noting, type ReadKind, unsavedText } from "../disk-reads.js";
import type { Fs, NativeModules, RawApi } from "./modules.js";

/** In percent, between Go's collections. Its default of 100 saves little time, and a large build then needs more than twice tsc's memory. */
const HEAP_GROWTH = "80";

/** The compiler's process. It starts at first use, and ends with ours. */
export class Session {
  #api: RawApi | undefined;

  constructor(
    readonly modules: NativeModules,
    /** That costs a message for each read, so a single build does without. */
    private readonly notesReads: boolean,
  ) {}

  get api(): RawApi {
    return (this.#api ??= this.#start());
  }

  /** Whether something that was made by `api` can still be used. */
  owns(api: RawApi): boolean {
    return api === this.#api;
  }

  /** What to throw for `error`, which may have come of the process's death. */
  explain(error: unknown): unknown {
    if (error instanceof CompilerError || !this.forgetIfDead()) return error;
    return new CompilerError(message("compilerDied", this.modules.version));
  }

  /** Says whether the process had died. If so, the next use starts another. */
  forgetIfDead(): boolean {
    if (!this.#api || this.isAlive) return false;
    // It first releases what it holds, which a dead process does not answer.
    orUndefined(() => this.#api?.close());
    this.#api = undefined;
    return true;
  }

  #start(): RawApi {
    const { GOGC } = process.env;
    // The process takes our environment as it starts.
    process.env.GOGC ??= HEAP_GROWTH;
    try {
      return new this.modules.sync.API({
        cwd: process.cwd(),
        fs: this.notesReads ? notedDisk(this.modules) : undefined,
      });
    } catch (error) {
      throw new CompilerError(message("compilerWillNotStart", this.modules.version, (error as Error).message));
    } finally {
      if (GOGC === undefined) delete process.env.GOGC;
    }
  }

  get isAlive(): boolean {
    return !!orUndefined(() => this.#api?.parseConfigFileTextToJson("empty.json", "{}"));
  }
}

/** The compiler's process says what it is about to read, and then reads it itself. */
function notedDisk({ fs }: NativeModules): Fs.FileSystemCallbacks {
  type UseOS = typeof fs.serverFS.useOS;
  const noted = (kind: ReadKind): ((path: string) => UseOS) => noting(kind, (): UseOS => fs.serverFS.useOS);
  return {
    readFile: noting("content", (path) => unsavedText(path) ?? fs.serverFS.useOS),
    fileExists: noted("type"),
    directoryExists: noted("type"),
    stat: noted("type"),
    getAccessibleEntries: noted("entries"),
    realpath: noted("target"),
    writeFile: fs.serverFS.useOS,
    removeFile: fs.serverFS.useOS,
  };
}
