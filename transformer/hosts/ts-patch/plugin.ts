// `heddle/transformer`. One function serves both kinds of plugin entry, and tells them apart by their arguments.
import type ts from "typescript";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { message } from "../../diagnostics/problems.js";
import { watchLibraries } from "../../libraries/reading/watch-manifests.js";
import { cached } from "../../model/collections.js";
import type { WeaverOptions } from "../../model/options.js";
import { attachWeaver } from "../../session/project/attach.js";
import { Reweaver } from "../../session/carry/reweaver.js";
import { compilerOf } from "../compiler-of-program.js";
import { sourceTransformer } from "./source-transformer.js";
import { emitWith, transformerForPartialProgram } from "./ts-node.js";

interface Extras {
  readonly ts?: ClassicCompiler;
  readonly addDiagnostic?: (diagnostic: ts.Diagnostic) => unknown;
}

/** By the path of the tsconfig that is being watched. */
const reweavers = new Map<unknown, Reweaver>();

/** With `transformProgram`: the program, changed so that its own `emit` weaves and its diagnostics include Heddle's. */
function heddle(
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  options: WeaverOptions,
  extras: Extras,
): ts.Program;
/** A source transformer, for `customTransformers.before`. */
function heddle(program: ts.Program, options?: WeaverOptions, extras?: Extras): ts.TransformerFactory<ts.SourceFile>;
function heddle(program: ts.Program, ...rest: unknown[]): ts.Program | ts.TransformerFactory<ts.SourceFile> {
  if (typeof program?.getTypeChecker !== "function") throw new Error(message("noChecker").message);
  const isProgramEntry = rest.length > 2;
  const [options = {}, extras = {}] = (isProgramEntry ? rest.slice(1) : rest) as [object?, Extras?];
  const ts = extras.ts ?? compilerOf(program);
  const forTsNode = transformerForPartialProgram(ts, program, options);
  if (forTsNode) return isProgramEntry ? emitWith(program, forTsNode) : forTsNode;
  if (!isProgramEntry) return sourceTransformer(ts, program, options, extras.addDiagnostic);
  const { watch, configFilePath } = program.getCompilerOptions();
  const reweaver = watch ? cached(reweavers, configFilePath, () => new Reweaver()) : undefined;
  const weave = attachWeaver(ts, program, options, { reweaver });
  const [host] = rest as [ts.CompilerHost?];
  if (host && watch) watchLibraries(ts, program, host, weave().libraryFiles);
  return program;
}

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
