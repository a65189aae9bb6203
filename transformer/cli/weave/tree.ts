// The files of a woven tree. It mirrors the project's root folder, as `outDir` does.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import { isFile } from "../../compiler/config-chain.js";
import { decodeText } from "../../compiler/encoding.js";
import { moduleFormatOf } from "../../compiler/options.js";
import { commonFolder, folderOf, isInside, relative, resolveIn, specifierFrom } from "../../compiler/paths.js";
import type { Replacement } from "../../compiler/text/mapped-text.js";
import { once } from "../../model/collections.js";
import { isTypeScriptSource, normalize } from "../../weaver/host-paths.js";
import type { LiveProgram } from "../../session/project/live-program.js";
import { isRelative, specifierOfFile, specifiersIn, styleOfImports } from "./imports.js";
import { noteRead } from "../../compiler/disk-reads.js";

const JAVASCRIPT = /\.[cm]?jsx?$/;

export class Tree {
  /** By path from the tree's folder. */
  readonly files = new Map<string, Buffer>();
  /** What goes into it as it is, if it exists: declarations, JSON, and assets that a source imports. */
  readonly copied = new Set<string>();
  readonly #root: string;
  readonly #style = once(() => styleOfImports(this.live.weave.ts, this.live.program));

  constructor(
    private readonly live: LiveProgram,
    private readonly folder: string,
  ) {
    const folders = live.project.names.map(folderOf);
    this.#root = commonFolder([live.rootDir ?? folder, ...folders]) ?? "/";
    for (const source of live.project.sources) this.#addSource(source);
    for (const file of fileNamesOf(live.program)) this.#copy(file);
  }

  #addSource(source: ts.SourceFile): void {
    const { fileName } = source;
    const name = relative(this.#root, fileName);
    const origin = specifierFrom(folderOf(resolveIn(this.folder, name)), fileName);
    const replacements = this.#redirections(source);
    const heading = `// @ts-nocheck Heddle wove this file from ${origin}. Edit that one.`;
    const { text, mappings } = this.live.typeScript(source, { heading, replacements });
    const file = posix.basename(name);
    const map = { version: 3, file, sources: [origin], sourcesContent: [source.text], names: [], mappings };
    const link = `${text.endsWith("\n") ? "" : "\n"}//# sourceMappingURL=${encodeURIComponent(file)}.map\n`;
    this.files.set(name, Buffer.from(text + link));
    this.files.set(`${name}.map`, Buffer.from(JSON.stringify(map)));
  }

  /** The new text of each import that must change, by where it starts. */
  #redirections(source: ts.SourceFile): Map<number, Replacement> {
    const replacements = new Map<number, Replacement>();
    for (const specifier of specifiersIn(this.live.weave.ts, source)) {
      const path = this.#follow(source, specifier.text);
      const start = specifier.getStart(source);
      if (path) replacements.set(start, { length: specifier.end - start, text: JSON.stringify(path) });
    }
    return replacements;
  }

  /** Brings along what the import names, and gives the path to write in its place if it would not lead there. */
  #follow(source: ts.SourceFile, specifier: string): string | undefined {
    const { ts, program } = this.live.weave;
    const { fileName } = source;
    const path = resolveIn(folderOf(fileName), specifier.replace(/\?.*/, ""));
    if (isRelative(specifier) && isInside(this.#root, path)) {
      // JavaScript beside a source is only an earlier build.
      const isBuilt = ["ts", "tsx"].some((ending) => this.live.source(path.replace(/jsx?$/, ending)));
      if (!isBuilt) this.#copy(path);
      return undefined;
    }
    const options = program.getCompilerOptions();
    const mode = moduleFormatOf(ts, options, source) === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
    const { resolvedModule } = ts.resolveModuleName(specifier, fileName, options, ts.sys, undefined, undefined, mode);
    const file = resolvedModule && normalize(resolvedModule.resolvedFileName);
    if (isRelative(specifier)) {
      // Another project's sources are not woven here, so no import may be led to them.
      if (file && isTypeScriptSource(file)) return undefined;
      const home = folderOf(resolveIn(this.folder, relative(this.#root, fileName)));
      return specifierFrom(home, path) + specifier.replace(/^[^?]*/, "");
    }
    // JavaScript that the compiler does not read may import sources in turn.
    const script = file?.replace(/\.d\.([cm]?)ts$/, ".$1js");
    if (script && JAVASCRIPT.test(script) && this.#isUnderRoot(script) && !this.live.source(script) && isFile(script)) {
      this.#copy(script);
      return specifierFrom(folderOf(fileName), script);
    }
    const isInTree = file && (this.live.source(file) || (file.endsWith(".json") && this.#isUnderRoot(file)));
    return isInTree ? specifierOfFile(fileName, file, this.#style()) : undefined;
  }

  #isUnderRoot(file: string): boolean {
    return isInside(this.#root, file) && !`/${relative(this.#root, file)}`.includes("/node_modules/");
  }

  #copy(file: string): void {
    if (!this.#isUnderRoot(file) || this.live.source(file) || this.copied.has(file)) return;
    this.copied.add(file);
    noteRead("content", file);
    if (!isFile(file)) return;
    const bytes = readFileSync(file);
    this.files.set(relative(this.#root, file), JAVASCRIPT.test(file) ? this.#redirected(file, bytes) : bytes);
  }

  #redirected(file: string, bytes: Buffer): Buffer {
    const { ts } = this.live.weave;
    let text = decodeText(bytes);
    const replacements = this.#redirections(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
    for (const [start, { length, text: path }] of [...replacements].sort(([left], [right]) => right - left))
      text = text.slice(0, start) + path + text.slice(start + length);
    return replacements.size ? Buffer.from(text) : bytes;
  }
}
