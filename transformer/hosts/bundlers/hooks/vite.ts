import type { UnpluginOptions } from "unplugin";
import type { JavaScript } from "../../../compiler/toolchain.js";
import { RUNTIME } from "../../../emit/file/file-context.js";
import { orUndefined } from "../../../model/collections.js";
import { SCRIPT_FILE } from "../../../weaver/host-paths.js";
import { SideWatch } from "../../../session/watch/side-watch.js";
import { fileOf, type Reporter, type PluginState, WatchList } from "../plugin-state.js";

interface Watcher {
  add(path: string): unknown;
  on(event: "all", listener: (event: string, path: string) => void): unknown;
  emit(event: "change", path: string): unknown;
}

type DefineCacheKey = (generate: (module: { id: string }) => string | undefined) => void;

interface VitestContext {
  readonly vitest: { readonly vite?: { readonly watcher: Watcher }; readonly config: { readonly watch: boolean } };
  readonly defineCacheKeyGenerator?: DefineCacheKey;
  /** Its name in Vitest 4. */
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Only woven code imports these, so Vite's scan misses them, and finding them late would reload the page. */
const WOVEN_IMPORTS = Object.values(RUNTIME).map(([specifier]) => specifier);

const FAILED = "failed";

/** Keeps a dev server's modules in step with their plans. */
class DevServer {
  /** The stamp of each file as it was last handed over. */
  readonly #served = new Map<string, string>();
  #revision: string | undefined;
  #isWatching = false;
  readonly sideWatch = new SideWatch(
    () => this.state.session.basis,
    () => this.#refresh(),
  );
  watcher: Watcher | undefined;

  constructor(private readonly state: PluginState) {}

  /** `vitest run` has a watcher that watches nothing. */
  watch(watcher: Watcher, isWatching: boolean): void {
    this.#isWatching = isWatching;
    if (this.watcher === watcher) return;
    this.watcher = watcher;
    watcher.on("all", (_, path) => {
      if (this.watcher === watcher && (SCRIPT_FILE.test(path) || path.endsWith(".json"))) this.#refresh();
    });
  }

  serve(file: string): string {
    const stamp = this.#stampOf(file);
    this.#served.set(file, stamp);
    // A request may be the first to meet an edit.
    if (this.#isWatching && this.#revision !== this.state.session.revision) this.#compare(false);
    return stamp;
  }

  #refresh(): void {
    this.state.session.refresh();
    this.#compare(true);
  }

  /** To Vite and to Vitest alike, a file that is woven another way has changed. */
  #compare(retry: boolean): void {
    const isChanged = ([file, stamp]: [string, string]): boolean =>
      (retry && stamp === FAILED) || stamp !== this.#stampOf(file);
    const changed = [...this.#served].filter(isChanged);
    this.#revision = this.state.session.revision;
    for (const [file] of changed) if (this.#served.delete(file)) this.watcher?.emit("change", file);
    this.sideWatch.follow();
  }

  #stampOf(file: string): string {
    // Transforming the file reports any error.
    return orUndefined(() => this.state.session.find(file)?.stamp ?? "") ?? FAILED;
  }
}

/** `forWorkers` makes the plugin for a web worker's bundle, which Vite builds without the page's plugins. */
export function viteHooks(state: PluginState, forWorkers: () => unknown): Partial<UnpluginOptions> {
  const watched = new WatchList(state);
  const server = new DevServer(state);
  const weave = (file: string, code: string): JavaScript | undefined => {
    // A configuration may have the plugin twice, as when it names it for workers too.
    const isWoven = state.woven(state.session.find(file))?.code === code;
    return isWoven ? undefined : state.woven(state.session.find(file, code));
  };
  const vite = {
    config: () => ({
      optimizeDeps: { include: WOVEN_IMPORTS },
      worker: { plugins: () => [forWorkers()] },
    }),
    configResolved({ root, plugins = [] }: { root: string; plugins?: readonly { name: string }[] }): void {
      state.notePlugins(plugins.map(({ name }) => name));
      state.bundler.folder = root;
      state.bundler.isolated = true;
    },
    configureServer({ watcher, config }: { watcher: Watcher; config: { server: { watch?: unknown } } }): void {
      server.watch(watcher, config.server.watch !== null);
    },
    configureVitest(context: VitestContext): void {
      const { vitest, defineCacheKeyGenerator: addToCacheKey = context.experimental_defineCacheKeyGenerator } = context;
      state.bundler.coverage = "hints";
      // All of Vitest's projects share the root's watcher.
      if (vitest.vite) server.watch(vitest.vite.watcher, vitest.config.watch);
      addToCacheKey?.(({ id }) => (SCRIPT_FILE.test(fileOf(id)) ? `heddle ${server.serve(fileOf(id))}` : undefined));
    },
    buildStart(): void {
      state.session.refresh();
      watched.clear();
    },
    renderStart: watched.noteOutput,
    closeWatcher: state.signal.close,
    // A dev server's last hook.
    closeBundle: server.sideWatch.close,
    // Not `load`, which would get round the dev server's limits on the files that it may serve.
    transform: {
      order: "pre" as const,
      handler(this: Reporter, code: string, id: string) {
        const file = fileOf(id);
        if (!SCRIPT_FILE.test(file)) return undefined;
        const { watcher } = server;
        // In a dev server, addWatchFile would make this module depend on every other.
        const reporter: Reporter = watcher
          ? { warn: (note) => this.warn(note), addWatchFile: (path) => watcher.add(path) }
          : this;
        try {
          return watched.after(reporter, () => weave(file, code));
        } finally {
          if (watcher) server.serve(file);
        }
      },
    },
  };
  return { vite };
}
