// Reads a tsconfig with TypeScript 7, and adds what its API leaves out.
import type ts from "typescript";
import { compilerOptionIn, configChain, isFile } from "../config-chain.js";
import { fromCompiler, globalError } from "./diagnostics.js";
import type { Session } from "./session.js";

/** "Cannot read file", as tsc says it. */
const UNREADABLE = 5083;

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
  };
}
