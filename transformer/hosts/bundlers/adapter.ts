// The one plugin for every bundler. They differ in how they cache and watch, so each brings its own hooks.
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from "unplugin";
import { hostError } from "../../session/host-error.js";
import { esbuildHooks } from "./hooks/esbuild.js";
import { rollupHooks } from "./hooks/rollup.js";
import { viteHooks } from "./hooks/vite.js";
import { webpackHooks } from "./hooks/webpack.js";
import type { BundlerOptions } from "./options.js";
import { PluginState } from "./plugin-state.js";

export type Adapter = UnpluginInstance<BundlerOptions | undefined, false>;

function hooksFor(
  framework: string,
  state: PluginState,
  options: BundlerOptions | undefined,
): Partial<UnpluginOptions> {
  switch (framework) {
    case "vite":
      return viteHooks(state, () => adapter.vite(options));
    case "rollup":
    case "rolldown":
      return { [framework]: rollupHooks(state) };
    case "webpack":
    case "rspack":
      return webpackHooks(state);
    case "esbuild":
      return esbuildHooks(state);
    default:
      throw hostError("unsupportedBundler", framework);
  }
}

export const adapter: Adapter = createUnplugin<BundlerOptions | undefined, false>((options, { framework }) => ({
  name: "heddle",
  enforce: "pre",
  ...hooksFor(framework, new PluginState(options), options),
}));

export type Entry<Name extends keyof Adapter> = Adapter[Name] & { default: Adapter[Name] };

/** The module is the function itself, so that `import heddle from` and `require()` both give it. */
export function entryFor<Name extends keyof Adapter>(name: Name): Entry<Name> {
  const heddle = adapter[name];
  return Object.assign(heddle, { default: heddle });
}
