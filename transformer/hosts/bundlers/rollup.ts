// `heddle/rollup`.
import { type Adapter, adapter } from "./adapter.js";

const heddle: Adapter["rollup"] = adapter.rollup;

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
