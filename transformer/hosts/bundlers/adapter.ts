// The one plugin for every bundler. They differ in how they cache and watch, so each brings its own hooks.
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from "unplugin";
import { hostError } from "../live/host-error.js";
import { esbuildHooks } from "./esbuild.js";
import { rollupHooks } from "./rollup.js";
import { type BundlerOptions, Session } from "./session.js";
import { viteHooks } from "./vite.js";
import { webpackHooks } from "./webpack.js";

export type Adapter = UnpluginInstance<BundlerOptions | undefined, false>;

function hooksFor(framework: string, session: Session, options: BundlerOptions | undefined): Partial<UnpluginOptions> {
  switch (framework) {
    case "vite":
      return viteHooks(session, () => adapter.vite(options));
    case "rollup":
      return rollupHooks(session);
    case "webpack":
      return webpackHooks(session);
    case "esbuild":
      return esbuildHooks(session);
    default:
      throw hostError("unsupportedBundler", framework);
  }
}

export const adapter: Adapter = createUnplugin<BundlerOptions | undefined, false>((options, { framework }) => ({
  name: "heddle",
  enforce: "pre",
  ...hooksFor(framework, new Session(options), options),
}));
