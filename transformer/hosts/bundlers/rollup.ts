// `heddle/rollup`.
import { entryFor } from "./adapter.js";

export = entryFor("rollup");
