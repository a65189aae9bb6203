import type ts from "typescript";
import { type ClassicCompiler, type ProgramCache, programKey, type ProgramRequest } from "../toolchain.js";

/** Parses each file once for all the programs made with one set of options. */
export class SourceCache implements ProgramCache {
  readonly isLost = false;
  readonly #host: ts.CompilerHost;
  readonly #parsed = new Map<string, ts.SourceFile>();
  /** By `programKey`. A program that follows one of these need not look for the imports that have not been edited. */
  #current = new Map<string, ts.Program>();
  #retired = new Map<string, ts.Program>();

  constructor(
    private readonly ts: ClassicCompiler,
    options: ts.CompilerOptions,
  ) {
    const host = (this.#host = ts.createCompilerHost(options, true));
    const { getSourceFile } = host;
    host.getSourceFile = (path, ...rest) => {
      const file = this.#parsed.get(path) ?? getSourceFile(path, ...rest);
      if (file) this.#parsed.set(path, file);
      return file;
    };
  }

  create(request: ProgramRequest): ts.Program {
    const key = programKey(request);
    const program = this.ts.createProgram({ ...request, host: this.#host, oldProgram: this.#retired.get(key) });
    this.#retired.delete(key);
    this.#current.set(key, program);
    return program;
  }

  retire(changed: readonly string[], areEdits: boolean): void {
    this.#retired = areEdits ? this.#current : new Map();
    this.#current = new Map();
    for (const path of changed) {
      this.#parsed.delete(path);
      // It decides the module format, which is fixed as a file is parsed.
      if (path.endsWith("/package.json")) this.#parsed.clear();
    }
  }

  /** The garbage collector does that. */
  release(): void {}
}
