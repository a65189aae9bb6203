import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { OnLoadResult, PluginBuild } from "esbuild";
import type { UnpluginOptions } from "unplugin";
import { orUndefined, reachable } from "../../../model/collections.js";
import { isSource, SCRIPT_FILE, shown } from "../../../weaver/host-paths.js";
import { inlineMap } from "../../inline-map.js";
import { hostError } from "../../../session/host-error.js";
import type { PluginState } from "../plugin-state.js";

/** esbuild watches the list of a folder's own entries, and no deeper. */
function withSubfolders(folders: readonly string[]): string[] {
  const children = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "node_modules")
      .map(({ name }) => join(folder, name));
  return [...reachable(folders, children)];
}

/** esbuild does not say whether it is watching. If not, it disposes of the plugin before the signal's first look. */
export function esbuildHooks(state: PluginState): Partial<UnpluginOptions> {
  const setup = (build: PluginBuild): void => {
    setUpEsbuild(state, build);
    build.onEnd(state.signal.follow);
    build.onDispose(state.signal.close);
  };
  return { esbuild: { setup } };
}

/** unplugin's `load` cannot give files to watch along with an error, or for a file that it leaves to esbuild. */
export function setUpEsbuild(state: PluginState, build: PluginBuild, compilesAll = false): void {
  const { initialOptions: options } = build;
  const folder = options.absWorkingDir ?? process.cwd();
  Object.assign(state.bundler, {
    folder,
    tsconfig: options.tsconfig,
    specifiers: options.bundle ? "loaded" : "output",
  });
  state.noteOutput(options.outdir ?? options.outfile);
  state.notePlugins(options.plugins?.map(({ name }) => name) ?? []);
  const { session } = state;
  options.metafile = true;
  const seen = new Set<string>();
  const failures = new Set<string>();
  let revision: string | undefined;

  build.onStart(() => {
    session.refresh();
    seen.clear();
    failures.clear();
    revision = undefined;
  });

  const weave = (path: string): OnLoadResult | undefined => {
    try {
      const output = compilesAll ? state.compiled(path) : state.woven(session.find(path));
      const loader = path.endsWith("x") ? "jsx" : "js";
      return output && { contents: inlineMap(output), loader, resolveDir: dirname(path) };
    } catch (error) {
      const { message: text } = error as Error;
      const errors = failures.has(text) ? [] : [{ text }];
      failures.add(text);
      return { contents: "", errors };
    }
  };
  const toWatch = (): Pick<OnLoadResult, "watchFiles" | "watchDirs"> => {
    if (revision === session.revision) return {};
    revision = session.revision;
    const { inputs, inputFolders } = state.watched;
    return { watchFiles: [...inputs, state.signal.path], watchDirs: withSubfolders(inputFolders) };
  };

  // esbuild prints these from a load or a resolution. From `onEnd`, it only returns them.
  const warnings = (): { text: string }[] => state.takeNotes().map((text) => ({ text }));

  // Any answer, even one with no contents, keeps a file from the plugins that follow.
  const isLast = options.plugins?.at(-1)?.name === "heddle";
  build.onLoad({ filter: SCRIPT_FILE, namespace: "file" }, ({ path, with: attributes }) => {
    seen.add(path);
    if (!isSource(path) || attributes?.type) return undefined;
    const result = weave(path);
    return result || isLast ? { ...result, ...toWatch(), warnings: warnings() } : undefined;
  });

  // So with those, the files to watch go along with the first source that is resolved, in case none is woven.
  const resolving = new Set<string>();
  if (!isLast)
    build.onResolve({ filter: /./ }, async ({ path, ...request }) => {
      const key = `${request.importer}\0${path}`;
      if (revision !== undefined || resolving.has(key)) return undefined;
      resolving.add(key);
      const found = await build.resolve(path, request).finally(() => resolving.delete(key));
      if (found.namespace !== "file" || found.external || !isSource(found.path)) return undefined;
      // Loading the file reports any error.
      orUndefined(() => session.find(found.path));
      return { ...found, ...toWatch(), warnings: [...found.warnings, ...warnings()] };
    });

  // The first plugin to load a file is the only one.
  build.onEnd(({ metafile }) => {
    const missed = Object.keys(metafile?.inputs ?? {})
      .map((input) => resolve(folder, input))
      .filter((path) => !seen.has(path) && session.find(path)?.stamp);
    const isTsup = options.plugins?.some(({ name }) => name === "modify-options");
    const fault = isTsup ? "tsupLoadedFirst" : "loadedBeforeWeaving";
    return {
      errors: missed.map((path) => ({ text: hostError(fault, shown(path)).message })),
      warnings: warnings(),
    };
  });
}
