// `heddle/esbuild`.
import { entryFor } from "./adapter.js";

export = entryFor("esbuild");
