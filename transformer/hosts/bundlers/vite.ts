// `heddle/vite`.
import { entryFor } from "./adapter.js";

export = entryFor("vite");
