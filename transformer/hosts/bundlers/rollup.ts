import type { UnpluginOptions } from "unplugin";
import { isTypeScriptSource } from "../live/files.js";
import { fileOf, type Reporter, type Session, WatchList } from "./session.js";

/** Rollup caches what `transform` gives until the file itself changes, but calls `load` on every build. */
export function rollupHooks(session: Session): Partial<UnpluginOptions> {
  const watched = new WatchList(session);
  const hooks = {
    buildStart(): void {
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
  return { rollup: hooks };
}
