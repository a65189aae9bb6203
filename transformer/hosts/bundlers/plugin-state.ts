// One plugin instance's state, the same in every bundler.
import { isInside, resolveIn } from "../../compiler/paths.js";
import type { JavaScript } from "../../compiler/toolchain.js";
import type { EmitSettings } from "../../emit/file/file-context.js";
import type { SpecifierStyle } from "../../model/options.js";
import { Session, type WovenFile } from "../../session/session.js";
import { isTypeScriptSource, normalize, shown } from "../../weaver/host-paths.js";
import { asEsModules } from "../../session/project/emit-options.js";
import { hostError } from "../../session/host-error.js";
import type { BundlerOptions } from "./options.js";
import { SignalFile } from "./signal-file.js";

/** What a bundler says of itself once it is configured. */
export interface BundlerSettings {
  coverage?: EmitSettings["coverage"];
  folder: string;
  tsconfig?: string | undefined;
  specifiers?: SpecifierStyle;
  /** It keeps a file's output until the file or its plan changes, so nothing of another file may be written into it. */
  isolated?: boolean;
  /** It has a JSX transform of its own, which must see the JSX. */
  keepsJsx?: boolean;
}

export interface Reporter {
  readonly meta?: { readonly watchMode?: boolean };
  warn(message: string): void;
  addWatchFile(path: string): void;
}

/** The file behind a module's id. Empty for a virtual module, and for an import of a file's text or address. */
export function fileOf(id: string): string {
  return id.startsWith("\0") || /[?&](raw|url|worker|sharedworker)(&|$)/.test(id) ? "" : id.replace(/\?.*/, "");
}

/** Plugins that need every file as TypeScript. That of ttsc compiles from the disk, whatever it is given. */
const RIVALS = ["ttsc-unplugin", "@ttsc/unplugin", "deepkit-type"];

export class PluginState {
  readonly bundler: BundlerSettings = { folder: process.cwd() };
  /** The folders and files that the bundler writes. A tsconfig may include them, and to follow them is to build for ever. */
  readonly #outputs = new Set<string>();
  readonly #isOutput = (path: string): boolean =>
    !isTypeScriptSource(path) && [...this.#outputs].some((each) => isInside(each, path));
  readonly signal = new SignalFile(() => this.session.basis, this.#isOutput);
  readonly #notes: string[] = [];
  #session: Session | undefined;
  readonly #plugins = new Set<string>();

  constructor(private readonly options: BundlerOptions = {}) {}

  get session(): Session {
    const { tsconfig = this.bundler.tsconfig, ...options } = this.options;
    const { isolated, keepsJsx } = this.bundler;
    return (this.#session ??= new Session({
      ...this.bundler,
      tsconfig,
      options,
      adaptation: JSON.stringify(["bundler", !!isolated, !!keepsJsx]),
      adapt: (ts, given) => ({
        ...asEsModules(ts, given, ts.ModuleKind.Preserve),
        ...(isolated && { isolatedModules: true }),
        ...(keepsJsx && { jsx: ts.JsxEmit.Preserve }),
      }),
      onNote: (note) => this.#notes.push(note),
    }));
  }

  /** A folder that holds the project itself does not count. */
  noteOutput(path: string | undefined): void {
    const output = path && resolveIn(normalize(this.bundler.folder), path);
    if (output && !isInside(output, normalize(this.bundler.folder))) this.#outputs.add(output);
  }

  get watched(): { inputs: string[]; inputFolders: string[] } {
    const { inputs, inputFolders } = this.session.watched;
    const isInput = (path: string): boolean => !this.#isOutput(path);
    return { inputs: inputs.filter(isInput), inputFolders: inputFolders.filter(isInput) };
  }

  /** Warnings and messages since the last call. */
  takeNotes(): string[] {
    return this.#notes.splice(0);
  }

  /** Takes the names of the bundler's plugins, or the requests of a module's loaders. */
  notePlugins(names: readonly (string | undefined)[]): void {
    for (const name of names) if (name) this.#plugins.add(name);
  }

  #pluginWith(word: string): string | undefined {
    return [...this.#plugins].find((name) => name.includes(word));
  }

  get #rival(): string | undefined {
    return RIVALS.find((rival) => this.#pluginWith(rival));
  }

  /** For a bundler that compiles TypeScript itself: only a file that an aspect concerns. */
  woven(found: WovenFile | undefined): JavaScript | undefined {
    if (!found?.stamp) return undefined;
    if (this.#rival) throw hostError("pluginNeedsSource", shown(found.path), this.#rival);
    const reader = typeReaderOf(found);
    if (reader) throw hostError("callNeedsTypes", shown(found.path), reader, this.#pluginWith(`-${reader}`) ?? reader);
    return found.emit({ coverage: this.bundler.coverage });
  }

  /** For a bundler that does not: that, and all other TypeScript whose types no other plugin needs. */
  compiled(id: string): JavaScript | undefined {
    const file = fileOf(id);
    const found = this.session.find(file);
    if (!found || found.stamp) return this.woven(found);
    return isTypeScriptSource(file) && !this.#rival && !typeReaderOf(found) ? found.emit() : undefined;
  }
}

function typeReaderOf(found: WovenFile): string | undefined {
  return found.ask("type reader", ({ live, source }) => live.typeReaderOf(source));
}

/** Tells Rollup, or a bundler like it, what to watch. It must hear before an error ends the build. */
export class WatchList {
  readonly #told = new Set<string>();
  #revision: unknown;

  constructor(private readonly state: PluginState) {}

  /** Rollup's `renderStart`, in which a plugin first hears where the output goes. */
  readonly noteOutput = ({ dir, file }: { dir?: string; file?: string }): void => this.state.noteOutput(dir ?? file);

  clear(): void {
    this.#told.clear();
    this.#revision = undefined;
  }

  /** Runs `work`, then passes on what it read and what it warned of. */
  after<T>(reporter: Reporter, work: () => T): T {
    try {
      return work();
    } finally {
      for (const note of this.state.takeNotes()) reporter.warn(note);
      const { session } = this.state;
      if (this.#revision !== session.revision) {
        this.#revision = session.revision;
        const { inputs, inputFolders } = this.state.watched;
        const signals = reporter.meta?.watchMode ? [this.state.signal.open()] : [];
        for (const path of [...inputs, ...inputFolders, ...signals]) {
          if (!this.#told.has(path)) reporter.addWatchFile(path);
          this.#told.add(path);
        }
      }
    }
  }
}
