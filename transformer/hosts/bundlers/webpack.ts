// `heddle/webpack`.
import { type Adapter, adapter } from "./adapter.js";

const heddle: Adapter["webpack"] = adapter.webpack;

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
