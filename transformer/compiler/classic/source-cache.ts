import type ts from "typescript";
import { DiskVersions } from "../disk-versions.js";
import type { ClassicCompiler, ProgramCache, ProgramRequest } from "../toolchain.js";

/** Parses each file once for all the programs made with one set of options. */
export class SourceCache implements ProgramCache {
  readonly #host: ts.CompilerHost;
  readonly #versions = new DiskVersions();
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();

  constructor(
    private readonly ts: ClassicCompiler,
    options: ts.CompilerOptions,
  ) {
    const host = (this.#host = ts.createCompilerHost(options, true));
    const { readFile, getSourceFile } = host;
    host.readFile = (path) => {
      this.track(path);
      return readFile(path);
    };
    host.getSourceFile = (path, ...rest) => {
      if (!this.#parsed.has(path)) this.#parsed.set(path, getSourceFile(path, ...rest));
      return this.#parsed.get(path);
    };
  }

  create(request: ProgramRequest): ts.Program {
    return this.ts.createProgram({ ...request, host: this.#host });
  }

  get filesRead(): string[] {
    return this.#versions.files;
  }

  track(path: string): void {
    this.#versions.track(path);
  }

  dropChanged(): boolean {
    const changed = this.#versions.takeChanged();
    for (const path of changed) {
      this.#parsed.delete(path);
      // It decides the module format, which is fixed as a file is parsed.
      if (path.endsWith("/package.json")) this.#parsed.clear();
    }
    return changed.length > 0;
  }

  /** The garbage collector does that. */
  release(): void {}
}
