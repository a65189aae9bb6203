// `heddle/rolldown`.
import { entryFor } from "./adapter.js";

export = entryFor("rolldown");
