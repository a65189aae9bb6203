// Weaves a file into TypeScript text, with either compiler's syntax trees.
import type ts from "typescript";
import { workingOn } from "../../model/weaver-fault.js";
import type { Compiler, EmitContext } from "../api.js";
import { TextContext } from "./emit-context.js";
import type { NodeFunctions } from "./node-functions.js";
import { Parentheses } from "./parentheses.js";
import { type Epilogue, type PrinterTools, printFile } from "./printer.js";
import { templatesFor } from "./templates.js";
import type { WovenText } from "./woven-text.js";

export interface TextTools extends PrinterTools {
  /** The one that the transformer must use. */
  readonly ts: Compiler & NodeFunctions;
}

export function textTools(ts: TextTools["ts"], skipTrivia: TextTools["skipTrivia"]): TextTools {
  return { ts, skipTrivia, templates: templatesFor(ts), parentheses: new Parentheses(ts) };
}

/** Undefined if `transformer` leaves the file as it is. */
export function weaveText(
  tools: TextTools,
  options: ts.CompilerOptions,
  source: ts.SourceFile,
  transformer: (context: EmitContext) => (source: ts.SourceFile) => ts.SourceFile,
  epilogue: Epilogue,
): WovenText | undefined {
  const woven = transformer(new TextContext(tools.ts, tools.ts.factory, options, source))(source);
  if (woven === source) return undefined;
  return workingOn(
    () => source.fileName,
    () => printFile(tools, source, woven, epilogue),
  );
}
