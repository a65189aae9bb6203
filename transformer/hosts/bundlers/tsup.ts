// `heddle/tsup`. An esbuild plugin is not enough: for decorator metadata, tsup puts SWC ahead of all of those.
import { esbuildSetup } from "./hooks/esbuild.js";
import type { BundlerOptions } from "./options.js";
import { PluginState } from "./plugin-state.js";

/** The parts of tsup's options that Heddle changes. `tsconfigDecoratorMetadata` is one that tsup sets for itself. */
interface TsupOptions {
  esbuildPlugins?: { readonly name: string }[];
  keepNames?: boolean;
  tsconfigDecoratorMetadata?: boolean;
  watch?: boolean | string | (boolean | string)[];
}

interface TsupPlugin {
  readonly name: string;
  buildStart(this: { readonly options: TsupOptions }): void;
  buildEnd(this: { readonly options: TsupOptions }): void;
}

function heddle(options?: BundlerOptions): TsupPlugin {
  /** By the options of each build, which its formats share. */
  const states = new WeakMap<TsupOptions, PluginState>();
  return {
    name: "heddle",
    buildStart() {
      if (states.has(this.options)) return;
      const state = new PluginState(options);
      states.set(this.options, state);
      // The compiler writes the metadata in SWC's place, so it must have every file.
      const compilesAll = !!this.options.tsconfigDecoratorMetadata;
      if (compilesAll) Object.assign(this.options, { tsconfigDecoratorMetadata: false, keepNames: true });
      const ours = { name: "heddle", setup: esbuildSetup(state, compilesAll) };
      const theirs = this.options.esbuildPlugins?.filter(({ name }) => name !== "heddle") ?? [];
      this.options.esbuildPlugins = [ours, ...theirs];
    },
    buildEnd() {
      // Left at `true`, tsup would rebuild only for the files in the bundle, and a new aspect is not among them.
      const watched = this.options.watch === true && states.get(this.options)?.session.watched;
      if (watched) this.options.watch = ["package.json", ...watched.inputs, ...watched.inputFolders];
    },
  };
}

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
