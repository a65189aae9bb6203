// Reads a tsconfig with TypeScript 7, and adds what its API leaves out.
import type ts from "typescript";
import { compilerOptionIn, configChain, type ConfigFile, isFile } from "../config-chain.js";
import { includesIn } from "../config-patterns.js";
import { fromCompiler, globalError } from "./diagnostics.js";
import type { Session } from "./session.js";

/** "Cannot read file", as tsc says it. */
const UNREADABLE = 5083;
/** TypeScript 6's `WatchDirectoryFlags`. */
export const WATCH_FLAGS = { None: 0, Recursive: 1 } as const;

export function readConfig(
  session: Session,
  path: string,
  fileNamed: (name: string) => ts.SourceFile | undefined,
): ts.ParsedCommandLine | ts.Diagnostic {
  if (!isFile(path)) return globalError(UNREADABLE, `Cannot read file '${path}'.`);
  const { api, modules } = session;
  const { fileNames, options: given, projectReferences, raw, errors } = api.parseConfigFile(path);
  const chain = configChain(path);
  const options = { ...given, plugins: compilerOptionIn(chain, "plugins") } as unknown as ts.CompilerOptions;
  Object.defineProperty(options, "configFile", {
    value: { extendedSourceFiles: chain.slice(1).map((each) => each.path) },
  });
  // The parser is lenient, and keeps the errors of syntax apart.
  const { error } = api.readConfigFile(path);
  return {
    options,
    fileNames: [...fileNames],
    projectReferences: projectReferences?.length ? projectReferences : undefined,
    raw,
    errors: fromCompiler(modules, [...(error ? [error] : []), ...errors], fileNamed),
    wildcardDirectories: includedFolders(chain),
  };
}

/** The folders in which a new file may join the project. */
function includedFolders(chain: readonly ConfigFile[]): Record<string, ts.WatchDirectoryFlags> {
  const folders: Record<string, ts.WatchDirectoryFlags> = {};
  for (const whole of includesIn(chain)) {
    const [, fixed, rest] = /^([^*?]*)\/([^/]*[*?].*)$/.exec(whole) ?? [];
    const isFolder = rest === undefined && !/\.[^/]*$/.test(whole);
    if (isFolder || rest?.includes("/")) folders[fixed ?? whole] = WATCH_FLAGS.Recursive;
    else if (fixed !== undefined) folders[fixed] ??= WATCH_FLAGS.None;
  }
  return folders;
}
