// `heddle/bun`, for `Bun.build` and for `Bun.plugin`. unplugin does not know Bun.
import { resolve } from "node:path";
import { mayCompile, SCRIPT_FILE, shown } from "../../weaver/host-paths.js";
import { inlineMap } from "../inline-map.js";
import { hostError } from "../../session/host-error.js";
import { Mailbox } from "../watch-helper.js";
import type { BundlerOptions } from "./options.js";
import { PluginState } from "./plugin-state.js";

interface Loaded {
  readonly contents: string;
  readonly loader: "js" | "jsx";
}

interface Builder {
  /** Only a bundle has these two. */
  readonly config?: { readonly tsconfig?: string; metafile?: unknown };
  onEnd?(listener: (result: { readonly metafile?: { readonly inputs: object } }) => void): unknown;
  onLoad(options: { filter: RegExp }, load: (module: { path: string }) => Loaded | undefined): unknown;
}

interface BunPlugin {
  readonly name: string;
  setup(build: Builder): void;
}

const OWN_SCRIPT = new RegExp(`^(?!.*[\\\\/]node_modules[\\\\/]).*${SCRIPT_FILE.source}`);

const isWatching = process.execArgv.some((flag) => flag === "--watch" || flag === "--hot");
const mailbox = isWatching ? new Mailbox(process.pid) : undefined;

/** Bun's watcher passes over a file that a plugin loads, but follows one that is imported as text. */
function watch(files: readonly string[]): void {
  // One that has just been deleted needs no watching.
  for (const file of files) import(`${file}?heddle`, { with: { type: "text" } }).catch(() => undefined);
}

function heddle(options?: BundlerOptions): BunPlugin {
  const state = new PluginState(options);
  const setup = (build: Builder): void => {
    state.bundler.tsconfig = build.config?.tsconfig;
    const { session } = state;
    session.refresh();
    const loaded = new Set<string>();
    let watched: string | undefined;
    const load = ({ path }: { path: string }): Loaded | undefined => {
      if (!mayCompile(path)) return undefined;
      // A file is loaded twice only by a watcher that is starting over.
      if (loaded.has(path) && !build.config) {
        loaded.clear();
        watched = undefined;
        session.refresh();
      }
      if (mailbox && !loaded.size) watch([mailbox.open()]);
      loaded.add(path);
      try {
        const output = state.woven(session.find(path));
        return output && { contents: inlineMap(output), loader: path.endsWith("x") ? "jsx" : "js" };
      } finally {
        for (const note of state.takeNotes()) console.warn(note);
        if (mailbox && watched !== session.revision) {
          watch(session.watched.inputs);
          mailbox.post("bun", session.basis);
        }
        watched = session.revision;
      }
    };
    build.onLoad({ filter: OWN_SCRIPT }, load);

    // The first plugin to load a file is the only one.
    if (build.config) build.config.metafile ||= true;
    build.onEnd?.(({ metafile }) => {
      const inputs = Object.keys(metafile?.inputs ?? {}).map((input) => resolve(input));
      const missed = inputs.find((path) => !loaded.has(path) && session.find(path)?.stamp);
      if (missed) throw hostError("loadedBeforeWeaving", shown(missed));
    });
  };
  return { name: "heddle", setup };
}

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
