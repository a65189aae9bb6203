// The ttypescript-style source transformer, for tools that know no other kind of plugin.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { cached } from "../model/collections.js";
import { writeManifest } from "./manifest/emit.js";
import { isAttached } from "./program.js";
import { printNotes, WeaveError } from "./report.js";
import { Weaver } from "./weaver.js";

/** Some hosts ask for the transformer again for every file. */
const weavers = new WeakMap<ts.Program, Map<string, Weaver>>();
const reported = new WeakMap<Weaver, Set<string>>();

/** Without `addDiagnostic`, errors are thrown as one WeaveError. */
export function classicTransformer(
  ts: Compiler,
  program: ts.Program,
  entry: object,
  addDiagnostic: ((diagnostic: ts.Diagnostic) => unknown) | undefined,
): ts.TransformerFactory<ts.SourceFile> {
  // A patched compiler has already applied the entry in tsconfig; weaving twice would run advice twice.
  if (isAttached(program)) return () => (source) => source;
  const weaver = cached(
    cached(weavers, program, () => new Map()),
    JSON.stringify(entry),
    () => start(ts, program, entry),
  );
  const report = (): void => {
    if (!weaver.hasErrors) return;
    if (!addDiagnostic) throw new WeaveError(ts, weaver.errors);
    const seen = cached(reported, weaver, () => new Set());
    for (const error of weaver.errors) {
      const key = `${error.file?.fileName}:${error.start}:${error.messageText}`;
      if (!seen.has(key)) addDiagnostic(error);
      seen.add(key);
    }
  };
  report();
  return (context) => (source) => {
    const woven = weaver.transformer(context)(source);
    report();
    return woven;
  };
}

function start(ts: Compiler, program: ts.Program, entry: object): Weaver {
  const weaver = new Weaver(ts, program, entry);
  const options = program.getCompilerOptions();
  const flag = ["composite", "incremental", "watch"].find((name) => options[name]);
  if (flag)
    weaver.problems.report(weaver.world?.optionSpan("transform", "heddle/transformer"), "needsProgramEntry", flag);
  printNotes(ts, weaver.notes, options);
  writeManifest(weaver);
  return weaver;
}
