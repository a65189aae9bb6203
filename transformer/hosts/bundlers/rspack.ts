// `heddle/rspack`.
import { entryFor } from "./adapter.js";

export = entryFor("rspack");
