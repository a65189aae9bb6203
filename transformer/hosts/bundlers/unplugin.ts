// `heddle/unplugin`: `heddle.vite()`, `heddle.rollup()` and so on.
import { type Adapter, adapter } from "./adapter.js";

const { vite, rollup, rolldown, esbuild, webpack, rspack, farm, unloader, raw } = adapter;

// Node finds the names for an ES import only in a list of plain identifiers.
export = { vite, rollup, rolldown, esbuild, webpack, rspack, farm, unloader, raw, default: adapter } as Adapter & {
  default: Adapter;
};
