import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { type Compiler, isAtLeast } from "../compiler/compiler.js";
import { type Message, message } from "../diagnostics/problems.js";

/** TypeScript 7 is a native program with no transformer hook. This package is the API of 6, made to sit beside it. */
const SIDE_BY_SIDE = "@typescript/typescript6";

/** Its message says what to install, so it has no stack. */
export class NoCompilerError extends Error {
  override readonly name = "NoCompilerError";

  constructor(readonly problem: Message) {
    super(problem.message);
    this.stack = this.message;
  }
}

/** The compiler API for a host that passes none: the project's own, as seen from `folder`, or else the one beside us. */
export function loadCompiler(folder: string): Compiler {
  const main = load("typescript", folder);
  if (isUsable(main)) return main;
  const beside = load(SIDE_BY_SIDE, folder);
  if (isUsable(beside)) return beside;
  if (!main) throw new NoCompilerError(message("noCompiler"));
  const version = main.version ?? "of an unknown version";
  throw new NoCompilerError(message(main.createProgram ? "oldCompiler" : "nativeCompiler", version));
}

function isUsable(ts: Partial<Compiler> | undefined): ts is Compiler {
  return !!ts?.createProgram && isAtLeast(ts as Compiler, 5, 4);
}

function load(name: string, folder: string): Partial<Compiler> | undefined {
  for (const require of [createRequire(join(resolve(folder), "noop.js")), createRequire(__filename)]) {
    let entry: string;
    try {
      entry = require.resolve(name);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "MODULE_NOT_FOUND") continue;
      if (code !== "ERR_PACKAGE_PATH_NOT_EXPORTED") throw error;
      // A package with no main entry has no API, but still has a version.
      entry = `${name}/package.json`;
    }
    return require(entry) as Partial<Compiler>;
  }
  return undefined;
}
