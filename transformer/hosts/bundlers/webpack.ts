// `heddle/webpack`.
import { entryFor } from "./adapter.js";

export = entryFor("webpack");
