// The ttypescript-style source transformer, for tools that know no other kind of plugin.
import type ts from "typescript";
import { ConfigSource } from "../../compiler/config-source.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { writeManifest } from "../../libraries/writing/write-to-disk.js";
import { cached } from "../../model/collections.js";
import { isAttached } from "../../session/project/attach.js";
import { printNotes, WeaveError } from "../../weaver/format-diagnostics.js";
import { weaveProgram, type WeaveResult } from "../../weaver/weave.js";

/** Some hosts ask for the transformer again for every file. */
const weaves = new WeakMap<ts.Program, Map<string, WeaveResult>>();
const reported = new WeakMap<WeaveResult, Set<string>>();

/** Without `addDiagnostic`, errors are thrown as one WeaveError. */
export function sourceTransformer(
  ts: ClassicCompiler,
  program: ts.Program,
  entry: object,
  addDiagnostic: ((diagnostic: ts.Diagnostic) => unknown) | undefined,
): ts.TransformerFactory<ts.SourceFile> {
  // A patched compiler has already applied the entry in tsconfig; weaving twice would run advice twice.
  if (isAttached(program)) return () => (source) => source;
  const weave = cached(
    cached(weaves, program, () => new Map()),
    JSON.stringify(entry),
    () => start(ts, program, entry),
  );
  const report = (): void => {
    if (!weave.report.hasErrors) return;
    if (!addDiagnostic) throw new WeaveError(ts, weave.report.errors);
    const seen = cached(reported, weave, () => new Set());
    for (const error of weave.report.errors) {
      const key = `${error.file?.fileName}:${error.start}:${error.messageText}`;
      if (!seen.has(key)) addDiagnostic(error);
      seen.add(key);
    }
  };
  report();
  return (context) => (source) => {
    const woven = weave.transformer(context)(source);
    report();
    return woven;
  };
}

function start(ts: ClassicCompiler, program: ts.Program, entry: object): WeaveResult {
  const weave = weaveProgram(ts, program, entry);
  const options = program.getCompilerOptions();
  const flag = ["composite", "incremental", "watch"].find((name) => options[name]);
  if (flag) {
    const span = new ConfigSource(ts, options).span("transform", "heddle/transformer");
    weave.report.problems.report(span, "needsProgramEntry", flag);
  }
  printNotes(ts, weave.report.notes, options);
  writeManifest(weave);
  return weave;
}
