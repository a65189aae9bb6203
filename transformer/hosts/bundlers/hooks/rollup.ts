import { isTypeScriptSource } from "../../../weaver/host-paths.js";
import { fileOf, type Reporter, type PluginState, WatchList } from "../plugin-state.js";

/** For Rolldown too. Rollup caches what `transform` gives until the file itself changes, but calls `load` on every build. */
export function rollupHooks(state: PluginState): object {
  const watched = new WatchList(state);
  return {
    /** Only Rolldown has `cwd`. */
    buildStart(options?: { readonly cwd?: string; readonly plugins?: readonly { readonly name?: string }[] }): void {
      state.notePlugins(options?.plugins?.map(({ name }) => name) ?? []);
      state.bundler.folder = options?.cwd ?? state.bundler.folder;
      state.session.refresh();
      watched.clear();
    },
    renderStart: watched.noteOutput,
    closeWatcher: state.signal.close,
    resolveId(specifier: string, importer: string | undefined): string | undefined {
      const file = fileOf(importer ?? "");
      return isTypeScriptSource(file) ? state.session.resolve(specifier, file) : undefined;
    },
    load: {
      // Ahead of any other TypeScript plugin, wherever it is in the list.
      order: "pre" as const,
      handler(this: Reporter, id: string) {
        return watched.after(this, () => state.compiled(id));
      },
    },
  };
}
