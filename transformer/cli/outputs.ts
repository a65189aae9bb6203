// A file's JavaScript with and without weaving, made in memory.
import type ts from "typescript";
import type { JavaScript } from "../compiler/toolchain.js";
import { cached } from "../model/collections.js";
import { emitterOf, weaveProgram, type WeaveResult } from "../weaver/weave.js";
import { inspect, type Inspection } from "./inspect.js";
import type { ProjectOption } from "./workspace.js";

/** As `inspect`, with options under which JavaScript is emitted whatever the project's own build does. */
export function inspectForOutput(options: ProjectOption): Inspection[] {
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

type Emit = (file: string) => JavaScript;

const plain = new WeakMap<Inspection, Emit>();
const woven = new WeakMap<Inspection, Emit>();

/** With every aspect disabled. Markers are still erased: compiled as decorators, they would bury the differences. */
export function plainOutput(inspection: Inspection, file: string): JavaScript {
  const { ts, program, project } = inspection;
  const entry = { ...project.entry, disable: true, strict: false };
  return cached(plain, inspection, () => emitting(inspection, weaveProgram(ts, program, entry)))(file);
}

export function wovenOutput(inspection: Inspection, file: string): JavaScript {
  return cached(woven, inspection, () => emitting(inspection, inspection.weave))(file);
}

function emitting(inspection: Inspection, weave: WeaveResult): Emit {
  const { program, report } = weave;
  const emit = emitterOf(weave);
  return (file) => {
    const output = emit(program.getSourceFile(file) as ts.SourceFile);
    if (report.hasErrors) throw inspection.failure(report.errors);
    if (!output) throw inspection.failure(program.getOptionsDiagnostics());
    return { ...output, code: output.code.replaceAll("\r\n", "\n").replace(/\/\/# sourceMappingURL=.*$/, "") };
  };
}
