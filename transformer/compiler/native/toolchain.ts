// TypeScript 7 as a toolchain. It runs in a process of its own, and is reached only through its public API.
import type ts from "typescript";
import { cached, once } from "../../model/collections.js";
import { SYNTAX_API } from "../api.js";
import { packageTypeAt, readText } from "../config-chain.js";
import { currentListener } from "../disk-reads.js";
import { folderOf } from "../paths.js";
import { textTools, type TextTools } from "../text/weave-text.js";
import {
  type FileTransformer,
  javaScriptAmong,
  type ProgramRequest,
  type Programs,
  type Toolchain,
} from "../toolchain.js";
import { readConfig } from "./config.js";
import { diagnosticFunctions } from "./diagnostics.js";
import { lacking, type Ast, type NativeModules, type RawApi, type Sync } from "./modules.js";
import { outputNames } from "./output-names.js";
import { configPathOf, type NativeHost, NativeProgram, rawOptions } from "./program.js";
import { NativeProgramCache } from "./program-cache.js";
import { Session } from "./session.js";
import { type NativeSyntax, nativeSyntax } from "./syntax.js";
import { nativeSystem } from "./system.js";
import { emitWoven, weaveTexts, type WovenProgram } from "./woven-program.js";

export interface NativeToolchain extends Toolchain {
  readonly programs: Programs;
  readonly session: Session;
  createProgram(request: ProgramRequest): NativeProgram;
  /** As `weaveTexts`. */
  weave(
    program: NativeProgram,
    transformer: FileTransformer,
    concerned: readonly string[],
    earlier?: NativeProgram,
  ): WovenProgram;
}

export function isNative(toolchain: Toolchain): toolchain is NativeToolchain {
  return "session" in toolchain;
}

export function nativeToolchain(modules: NativeModules, notesReads: boolean): NativeToolchain {
  const session = new Session(modules, notesReads);
  const syntax = nativeSyntax(modules);
  const missing = SYNTAX_API.find((name) => !syntax[name]);
  if (missing) throw lacking(modules.version, `'${missing}'`);
  const { ModuleKind } = syntax;
  const packageTypes = new Map<string, unknown>();

  function createSourceFile(name: string, text: string): ts.SourceFile {
    const retained = session.api.createSourceFile(name, text);
    // The syntax is ours by now, and nothing more is asked about it.
    retained.dispose();
    return retained.sourceFile as unknown as ts.SourceFile;
  }
  const parseFile = (path: string): ts.SourceFile => createSourceFile(path, readText(path) ?? "");
  const host: NativeHost = {
    get ts() {
      return toolchain;
    },
    session,
    parseFile,
    parse: createSourceFile,
    readConfig(path) {
      const read = readConfig(session, path, parseFile);
      return "options" in read ? read : undefined;
    },
  };
  function createProgram(request: ProgramRequest): NativeProgram {
    packageTypes.clear();
    return new NativeProgram(host, request);
  }
  const tools = once((): TextTools =>
    textTools(toolchain as NativeToolchain & NativeSyntax, (text, position) => modules.ast.skipTrivia(text, position)),
  );

  const toolchain: NativeToolchain = {
    ...(syntax as NativeSyntax & Toolchain),
    ...diagnosticFunctions(modules),
    version: modules.version,
    session,
    sys: nativeSystem(session),
    EmitHint: { Unspecified: 0 } as unknown as Toolchain["EmitHint"],
    createSourceFile,
    createProgram,
    createPrinter: () => ({ printNode: (_hint, node) => session.api.printer.printNode(node as unknown as Ast.Node) }),
    readJsonConfigFile: (path) => parseFile(path) as ts.TsConfigSourceFile,
    getConfigFileParsingDiagnostics: ({ errors }) => errors,
    getOutputFileNames: ({ options }, source) => outputNames(syntax, options, source),
    resolveProjectReferencePath: (reference) => configPathOf(reference) as ts.ResolvedConfigFileName,
    getParsedCommandLineOfConfigFile(path, overrides, { onUnRecoverableConfigFileDiagnostic }) {
      const read = readConfig(session, path, parseFile);
      if (!("options" in read)) return void onUnRecoverableConfigFileDiagnostic(read);
      Object.assign(read.options, overrides);
      return read;
    },
    impliedFormatOf(fileName) {
      const marked = /\.([cm])[jt]s$/.exec(fileName)?.[1];
      const folder = folderOf(fileName);
      const isModule = marked ? marked === "m" : cached(packageTypes, folder, () => packageTypeAt(folder)) === "module";
      return isModule ? ModuleKind.ESNext : ModuleKind.CommonJS;
    },
    resolveModuleName: moduleResolver(session),
    transpileModule: (text, { fileName, compilerOptions = {} }) =>
      session.api.transpileModule(text, { fileName, compilerOptions: rawOptions(compilerOptions) }),
    weave: (...given) => weaveTexts(tools(), ...given),
    programs: {
      create: createProgram,
      textTools: tools,
      cache: () => new NativeProgramCache(session, createProgram),
      extend: (program, roots, texts) => (program as NativeProgram).extended(roots, texts),
      emitter(program, transformer, concerned) {
        const woven = once(() => toolchain.weave(program as NativeProgram, transformer, concerned));
        return ({ fileName }) => javaScriptAmong(emitWoven(woven(), [fileName]));
      },
    },
  };
  return toolchain;
}

function moduleResolver(session: Session): Toolchain["resolveModuleName"] {
  const resolvers = new WeakMap<RawApi, WeakMap<object, Map<string, Sync.ModuleResolver>>>();
  return (specifier, importer, given, _host, _cache, _reference, mode) => {
    const { api } = session;
    const options = rawOptions(given);
    // A resolver may remember what it has read, and then another listener would not hear of it.
    const byListener = cached(resolvers, api, () => new WeakMap());
    const resolver = cached(
      cached(byListener, currentListener() ?? api, () => new Map()),
      JSON.stringify(options),
      () => api.createModuleResolver(options),
    );
    return resolver.resolveModuleName(specifier, folderOf(importer), mode as number | undefined);
  };
}
