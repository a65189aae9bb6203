// TypeScript 7's public modules, and a check that they have what Heddle uses. Its API has no promise of stability.
import { createRequire } from "node:module";
import type * as Ast from "typescript7/ast" with { "resolution-mode": "import" };
import type * as Fs from "typescript7/fs" with { "resolution-mode": "import" };
import type * as Sync from "typescript7/sync" with { "resolution-mode": "import" };
import { message } from "../../diagnostics/problems.js";
import { CompilerError } from "../compiler-error.js";

export type { Ast, Fs, Sync };

export interface NativeModules {
  readonly version: string;
  readonly ast: typeof Ast;
  readonly sync: typeof Sync;
  readonly fs: typeof Fs;
}

/** The types below let the code use no other method of these. */
// prettier-ignore
const METHODS = {
  API: [
    "batch", "close", "createModuleResolver", "createSnapshot", "createSourceFile", "getTsBuildInfoEmitOutputFilePath",
    "parseConfigFile", "parseConfigFileTextToJson", "parseJsonConfigFileContent", "readConfigFile", "transpileModule",
  ],
  Snapshot: ["dispose", "getConfiguredProject", "getProgram", "update"],
  Program: [
    "emitToString", "getCompilerOptions", "getCurrentDirectory", "getDeclarationDiagnostics", "getDeclarationEmit",
    "getGlobalDiagnostics", "getJavaScriptEmit", "getProgramDiagnostics", "getProject", "getSemanticDiagnostics",
    "getSourceFile", "getSourceFileMetadata", "getSourceFileNames", "getSyntacticDiagnostics",
  ],
  Checker: [
    "getAliasedSymbol", "getAnyType", "getApparentType", "getAwaitedType", "getBaseConstraintOfType", "getBooleanType",
    "getConstantValue", "getDeclaredTypeOfSymbol", "getExportsOfModule", "getIndexInfosOfType", "getMemberInModuleExports",
    "getResolvedSignature", "getShorthandAssignmentValueSymbol", "getSignatureFromDeclaration", "getStringType",
    "getContextualType", "getSymbolAtLocation", "getTypeArguments", "getTypeAtLocation", "getTypeFromTypeNode", "getTypeOfAssignmentPattern",
    "getTypeOfSymbol", "getVoidType", "isArrayLikeType", "isArrayType", "isOptionalParameter", "isTypeAssignableTo",
    "resolveName", "typeToString",
  ],
} as const;

export type RawApi = Pick<Sync.API, (typeof METHODS.API)[number] | "printer">;
export type RawProgram = Pick<Sync.Program, (typeof METHODS.Program)[number]>;
export type RawChecker = Pick<Sync.Checker, (typeof METHODS.Checker)[number]>;

/** `folder` is that of the package. Throws if it lacks something. */
export function loadModules(folder: string, version: string): NativeModules {
  if (process.versions.bun) throw new CompilerError(message("nativeUnderBun"));
  if (process.versions.pnp) throw new CompilerError(message("nativeUnderPnp", version));
  if (!process.features.require_module) throw new CompilerError(message("nodeTooOld", process.versions.node));
  // A package may import itself by its own name, whatever it was installed as.
  const require = createRequire(`${folder}/package.json`);
  const load = <Module>(name: string): Module => {
    try {
      return require(`typescript/${name}`) as Module;
    } catch (error) {
      const { code, message: reason } = error as NodeJS.ErrnoException;
      if (code === "ERR_PACKAGE_PATH_NOT_EXPORTED") throw lacking(version, `the module 'typescript/${name}'`);
      throw new CompilerError(message("compilerWillNotStart", version, reason));
    }
  };
  const sync = load<typeof Sync>("sync");
  for (const [name, methods] of Object.entries(METHODS)) {
    const { prototype = {} } = (sync as unknown as Record<string, { prototype?: object } | undefined>)[name] ?? {};
    const missing = methods.find((method) => !(method in prototype));
    if (missing) throw lacking(version, `'${name}.${missing}'`);
  }
  const fs = load<typeof Fs>("fs");
  if (!fs.serverFS) throw lacking(version, "'serverFS'");
  return { version, sync, ast: load("ast"), fs };
}

export function lacking(version: string, what: string): CompilerError {
  return new CompilerError(message("compilerLacks", version, what));
}
