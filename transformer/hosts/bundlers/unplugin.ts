// `heddle/unplugin`: `heddle.vite()`, `heddle.rollup()` and so on.
import { type Adapter, adapter } from "./adapter.js";

const heddle: Adapter = adapter;

// The module is the adapter itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
