// Finds the compiler for a host that passes none: the project's own, or else the one beside us.
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { CompilerError } from "../compiler/compiler-error.js";
import { compilerOptionIn, configChain, isFile, parseJson, readText, referencesIn } from "../compiler/config-chain.js";
import { currentListener, realPath } from "../compiler/disk-reads.js";
import { loadModules } from "../compiler/native/modules.js";
import { type NativeToolchain, nativeToolchain } from "../compiler/native/toolchain.js";
import type { ClassicCompiler, Toolchain } from "../compiler/toolchain.js";
import { message } from "../diagnostics/problems.js";
import { cached, orUndefined } from "../model/collections.js";
import type { CompilerChoice, WeaverOptions } from "../model/options.js";
import { pluginEntry } from "./tsconfig.js";

/** The API of TypeScript 6, made to sit beside 7. */
export const SIDE_BY_SIDE = "@typescript/typescript6";

interface Installed {
  readonly folder: string;
  readonly version: string;
}

const natives = new Map<string, NativeToolchain>();

const classic = ({ folder }: Installed): ClassicCompiler => createRequire(__filename)(folder) as ClassicCompiler;

/** `config` is the project's tsconfig, and `choice` a `compiler` option that wins over the one there. */
export function loadCompiler(folder: string, config: string | undefined, choice?: CompilerChoice): Toolchain {
  const main = installed("typescript", folder);
  if (!main || parseInt(main.version) < 7) return loadClassicCompiler(folder);
  if ((choice ?? choiceIn(config)) === "typescript6") {
    const beside = installed(SIDE_BY_SIDE, folder);
    if (!beside) throw new CompilerError(message("noSideBySide"));
    return classic(beside);
  }
  // A process reports its reads from its start, or never.
  const notesReads = !!currentListener();
  return cached(natives, `${main.folder} ${notesReads}`, () =>
    nativeToolchain(loadModules(main.folder, main.version), notesReads),
  );
}

export function loadClassicCompiler(folder: string): ClassicCompiler {
  const [main, beside] = ["typescript", SIDE_BY_SIDE].map((name) => installed(name, folder));
  const [major = 0, minor = 0] = main?.version.split(".").map(Number) ?? [];
  const usable = major === 6 || (major === 5 && minor >= 4) ? main : beside;
  if (usable) return classic(usable);
  if (!main) throw new CompilerError(message("noCompiler"));
  throw new CompilerError(message(major < 7 ? "oldCompiler" : "nativeCompiler", main.version));
}

/** What to throw for an error that may have come of the death of a compiler's process. */
export function explained(error: unknown): unknown {
  return [...natives.values()].reduce((current, { session }) => session.explain(current), error);
}

/** For a watcher that starts over: a compiler's process that died while it was idle has cost nothing. Says if one had. */
export function replaceDeadCompilers(): boolean {
  return [...natives.values()].map(({ session }) => session.forgetIfDead()).includes(true);
}

/** Runs `work`, and throws what `explained` gives. */
export function explaining<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explained(error);
  }
}

/** One compiler builds a project and all that it references. */
function choiceIn(config: string | undefined): CompilerChoice | undefined {
  const chains = (config === undefined ? [] : [config, ...referencesIn(config)]).map((path) => configChain(path));
  const entries = chains.map(
    (chain) => pluginEntry({ plugins: compilerOptionIn(chain, "plugins") }) as WeaverOptions | undefined,
  );
  return entries.find((entry) => entry?.compiler)?.compiler;
}

export function installed(name: string, folder: string): Installed | undefined {
  for (const from of [join(resolve(folder), "noop.js"), __filename]) {
    const { resolve: lookUp } = createRequire(from);
    const places = lookUp.paths(name)?.map((each) => join(each, name, "package.json"));
    // Some package managers have no node_modules.
    const manifest = places?.find(isFile) ?? orUndefined(() => lookUp(`${name}/package.json`));
    if (manifest)
      return { folder: realPath(dirname(manifest)), version: String(parseJson(readText(manifest)).version) };
  }
  return undefined;
}
