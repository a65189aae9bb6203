// `heddle/transformer`. One function serves both kinds of plugin entry, and tells them apart by their arguments.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { message } from "../diagnostics/problems.js";
import type { WeaverOptions } from "../model/options.js";
import { classicTransformer } from "./classic.js";
import { watchLibraries } from "./manifest/watch.js";
import { emitWith, transformerForPartialProgram } from "./partial-programs.js";
import { attachWeaver } from "./program.js";
import { compilerOf } from "./program-compiler.js";

interface Extras {
  readonly ts?: Compiler;
  readonly addDiagnostic?: (diagnostic: ts.Diagnostic) => unknown;
}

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
  const borrowed = transformerForPartialProgram(ts, program, options);
  if (borrowed) return isProgramEntry ? emitWith(program, borrowed) : borrowed;
  if (!isProgramEntry) return classicTransformer(ts, program, options, extras.addDiagnostic);
  const weaver = attachWeaver(ts, program, options);
  const [host] = rest as [ts.CompilerHost?];
  if (host && program.getCompilerOptions().watch) watchLibraries(program, host, weaver());
  return program;
}

// The module is the function itself, so that `import heddle from` and `require()` both give it.
export = Object.assign(heddle, { default: heddle });
