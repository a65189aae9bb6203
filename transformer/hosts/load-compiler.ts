import { createRequire } from "node:module";
import { join } from "node:path";
import type { Compiler } from "../compiler/compiler.js";
import { message } from "../diagnostics/problems.js";

/** The compiler API for a host that passes none: the project's own, as seen from `folder`, or else the one beside us. */
export function loadCompiler(folder: string): Compiler {
  let found = "none";
  for (const require of [createRequire(join(folder, "noop.js")), createRequire(__filename)]) {
    try {
      const ts = require("typescript") as Partial<Compiler>;
      if (ts.createProgram) return ts as Compiler;
      found = ts.version ?? found;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new Error(message("unsupportedCompiler", found).message);
}
