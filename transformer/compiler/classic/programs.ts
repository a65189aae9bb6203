import type ts from "typescript";
import { sameFile } from "../api.js";
import { pathKey } from "../paths.js";
import {
  type ClassicCompiler,
  type FileTransformer,
  type HostProgram,
  type JavaScript,
  javaScriptAmong,
  type Programs,
} from "../toolchain.js";
import { SourceCache } from "./source-cache.js";
import { classicTextTools } from "./text-tools.js";

export function classicPrograms(ts: ClassicCompiler): Programs {
  return {
    create: (request) => ts.createProgram(request),
    cache: (options) => new SourceCache(ts, options),
    extend: (program, roots, texts) => extend(ts, program, roots, texts),
    emitter: (program, transformer) => (source) => emit(program as ts.Program, transformer, source),
    textTools: () => classicTextTools(ts),
  };
}

function extend(
  ts: ClassicCompiler,
  program: HostProgram,
  roots: readonly string[],
  texts: ReadonlyMap<string, string>,
): ts.Program {
  const textsByKey = new Map([...texts].map(([name, text]) => [pathKey(name), text]));
  // Without its plugins, or a patched compiler would run this one again.
  const options = { ...program.getCompilerOptions(), plugins: [] };
  const host = ts.createCompilerHost(options, true);
  const { getSourceFile, fileExists } = host;
  host.getCurrentDirectory = () => program.getCurrentDirectory();
  host.fileExists = (name) => fileExists(name) || !!sameFile(program, name);
  host.getSourceFile = (name, language, ...rest) => {
    const text = textsByKey.get(pathKey(name));
    if (text !== undefined) return ts.createSourceFile(name, text, language, true);
    return sameFile(program, name) ?? getSourceFile(name, language, ...rest);
  };
  const rootNames = [...program.getRootFileNames(), ...roots];
  return ts.createProgram({ rootNames, options, host, projectReferences: program.getProjectReferences() });
}

function emit(program: ts.Program, transformer: FileTransformer, source: ts.SourceFile): JavaScript | undefined {
  const outputs = new Map<string, string>();
  program.emit(source, (name, text) => outputs.set(name, text), undefined, false, { before: [transformer] });
  return javaScriptAmong(outputs);
}
