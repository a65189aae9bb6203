// A file's JavaScript with and without weaving, made in memory.
import type ts from "typescript";
import { Weaver } from "../hosts/weaver.js";
import { cached } from "../model/collections.js";
import { inspect, type Weave } from "./inspect.js";
import type { ProjectOption } from "./workspace.js";

export interface Output {
  readonly code: string;
  readonly sourceMap: string;
}

/** As `inspect`, with options under which JavaScript is emitted whatever the project's own build does. */
export function inspectForOutput(options: ProjectOption): Weave[] {
  const overrides = ({ outDir }: ts.CompilerOptions): ts.CompilerOptions => ({
    noEmit: false,
    noEmitOnError: false,
    emitDeclarationOnly: false,
    sourceMap: true,
    inlineSourceMap: false,
    // The compiler refuses to emit a JavaScript file over itself, even if nothing is written.
    outDir: outDir ?? "/unwritten",
  });
  return inspect(options, { overrides, mustBeSound: true });
}

const disabled = new WeakMap<Weave, Weaver>();

/** With every aspect disabled. Markers are still erased: compiled as decorators, they would bury the differences. */
export function plainOutput(weave: Weave, file: string): Output {
  const { ts, program, project } = weave;
  const entry = { ...project.entry, disable: true, strict: false };
  return emit(
    weave,
    cached(disabled, weave, () => new Weaver(ts, program, entry)),
    file,
  );
}

export function wovenOutput(weave: Weave, file: string): Output {
  return emit(weave, weave.weaver, file);
}

function emit(weave: Weave, weaver: Weaver, file: string): Output {
  const { program } = weave;
  let code: string | undefined;
  let sourceMap = "";
  const keep = (name: string, text: string): void => {
    if (/\.[cm]?jsx?$/.test(name)) code = text.replaceAll("\r\n", "\n").replace(/\/\/# sourceMappingURL=.*$/, "");
    else if (/\.[cm]?jsx?\.map$/.test(name)) sourceMap = text;
  };
  program.emit(program.getSourceFile(file), keep, undefined, false, { before: [weaver.transformer] });
  if (weaver.hasErrors) throw weave.failure(weaver.errors);
  if (code === undefined) throw weave.failure(program.getOptionsDiagnostics());
  return { code, sourceMap };
}
