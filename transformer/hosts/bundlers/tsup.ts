// `heddle/tsup`. An esbuild plugin is not enough: for decorator metadata, tsup puts SWC ahead of all of those.
import type { PluginBuild } from "esbuild";
import { setUpEsbuild } from "./hooks/esbuild.js";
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
}

/**
 * Left at `true`, tsup would rebuild only for the files in the bundle, and a new aspect is not among them. It reads its
 * list once, so only the signal tells it of the files that come later.
 */
function follow({ watched, signal }: PluginState, options: TsupOptions): void {
  options.watch = ["package.json", ...watched.inputs, ...watched.inputFolders, signal.open()];
}

function heddle(options?: BundlerOptions): TsupPlugin {
  /** The options of each build, which its formats share. */
  const started = new WeakSet<TsupOptions>();
  return {
    name: "heddle",
    buildStart() {
      if (started.has(this.options)) return;
      const state = new PluginState(options);
      started.add(this.options);
      const isWatching = this.options.watch === true;
      // The compiler writes the metadata in SWC's place, so it must have every file.
      const compilesAll = !!this.options.tsconfigDecoratorMetadata;
      if (compilesAll) Object.assign(this.options, { tsconfigDecoratorMetadata: false, keepNames: true });
      const ours = {
        name: "heddle",
        setup: (build: PluginBuild): void => {
          setUpEsbuild(state, build, compilesAll);
          if (isWatching) build.onEnd(() => follow(state, this.options));
        },
      };
      const theirs = this.options.esbuildPlugins?.filter(({ name }) => name !== "heddle") ?? [];
      this.options.esbuildPlugins = [ours, ...theirs];
    },
  };
}

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
