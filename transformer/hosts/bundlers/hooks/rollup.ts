import { isTypeScriptSource } from "../../../weaver/host-paths.js";
import { fileOf, type Reporter, type Session, WatchList } from "../session.js";

/** For Rolldown too. Rollup caches what `transform` gives until the file itself changes, but calls `load` on every build. */
export function rollupHooks(session: Session): object {
  const watched = new WatchList(session);
  return {
    /** Only Rolldown has `cwd`. */
    buildStart(options?: { readonly cwd?: string; readonly plugins?: readonly { readonly name?: string }[] }): void {
      session.notePlugins(options?.plugins?.map(({ name }) => name) ?? []);
      session.bundler.folder = options?.cwd ?? session.bundler.folder;
      session.workspace.refresh();
      watched.clear();
    },
    resolveId(specifier: string, importer: string | undefined): string | undefined {
      const file = fileOf(importer ?? "");
      return isTypeScriptSource(file) ? session.workspace.resolve(specifier, file) : undefined;
    },
    load: {
      // Ahead of any other TypeScript plugin, wherever it is in the list.
      order: "pre" as const,
      handler(this: Reporter, id: string) {
        return watched.after(this, () => session.compiled(id));
      },
    },
  };
}
