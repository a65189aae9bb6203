import { statSync } from "node:fs";
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";

function diskVersion(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
}

/** A compiler host that parses each file once for all the programs made with one set of options. */
export class SourceCache {
  readonly host: ts.CompilerHost;
  /** Everything read, package.json files included. */
  readonly #versions = new Map<string, string | undefined>();
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();

  constructor(ts: Compiler, options: ts.CompilerOptions) {
    const host = (this.host = ts.createCompilerHost(options, true));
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

  /** Counts a file among those read. */
  track(path: string): void {
    if (!this.#versions.has(path)) this.#versions.set(path, diskVersion(path));
  }

  /** Forgets the files that have changed on disk, and says whether there were any. */
  dropChanged(): boolean {
    const changed = [...this.#versions].filter(([path, version]) => diskVersion(path) !== version);
    for (const [path] of changed) {
      this.#versions.delete(path);
      this.#parsed.delete(path);
      // It decides the module format, which is fixed as a file is parsed.
      if (path.endsWith("/package.json")) this.#parsed.clear();
    }
    return changed.length > 0;
  }
}
