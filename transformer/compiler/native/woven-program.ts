// TypeScript 7 has no transformer hook. So the woven files are printed as TypeScript, and a second program, in which
// they stand in for the sources, emits the JavaScript. It checks nothing, so no error points into woven text.
import type ts from "typescript";
import { WeaverFault } from "../../model/weaver-fault.js";
import { erasedImports } from "../text/erased-imports.js";
import { type TextTools, weaveText } from "../text/weave-text.js";
import type { WovenText } from "../text/woven-text.js";
import type { FileTransformer } from "../toolchain.js";
import { inParts } from "./bulk.js";
import { withEnumValues } from "./const-enums.js";
import { hasMetadata, withPlainMetadata } from "./decorator-metadata.js";
import { withInferredMetadata } from "./inferred-metadata.js";
import { canIsolate, inlinesEnums } from "./isolation.js";
import type { Sync } from "./modules.js";
import type { NativeProgram } from "./program.js";
import { withSourceMapped } from "./source-maps.js";

/** Both processes hold an answer several times over, so a large emit is asked for in parts. */
const FILES_IN_AN_ANSWER = 150;

export interface WovenProgram {
  /** Of the files that weaving changed, by name. */
  readonly texts: ReadonlyMap<string, WovenText>;
  readonly plain: NativeProgram;
  readonly second: NativeProgram;
}

/**
 * `transformer` changes no file but those that are `concerned`. `earlier` is the second program of a version from which
 * this one differs only inside functions. With it, the new second program must be released on its own.
 */
export function weaveTexts(
  tools: TextTools,
  program: NativeProgram,
  transformer: FileTransformer,
  concerned: readonly string[],
  earlier?: NativeProgram,
): WovenProgram {
  const options = program.getCompilerOptions();
  const texts = new Map<string, WovenText>();
  const laidOver = new Map<string, string>();
  const transform: FileTransformer = (context) => (source) =>
    withEnumValues(tools, context, program, source, transformer(context)(source));
  for (const name of concerned) {
    const source = program.getSourceFile(name) as ts.SourceFile;
    const woven = weaveText(tools, options, source, transform, (printed) =>
      keeping(erasedImports(tools.ts, options, source, printed)),
    );
    if (!woven) continue;
    texts.set(name, woven);
    // This also joins the thousands of pieces that the text was made of, while they are cheap to collect.
    laidOver.set(name, woven.text.toWellFormed());
  }
  const second = (earlier && nextVersion(earlier, program, concerned, laidOver)) ?? secondProgram(program, laidOver);
  const woven = { texts, plain: program, second };
  requireSoundSyntax(woven);
  return woven;
}

/** To TypeScript, a type with a computed key counts as a use, and emits nothing. */
function keeping(imports: readonly ts.Identifier[]): string {
  return imports.length ? `type heddle$kept = { ${imports.map(({ text }) => `[${text}]: 0`).join("; ")} };` : "";
}

/** The JavaScript and the source maps of `files`, by the names that they are to be written under. */
export function emitWoven({ texts, plain, second }: WovenProgram, files: readonly string[]): Map<string, string> {
  const { modules } = second.host.session;
  const { emitDecoratorMetadata } = plain.getCompilerOptions();
  // Only the user's own program is sure of the const enums in a file that is not woven.
  const isPlain = (source: string): boolean => !texts.has(source) && !canIsolate(plain);
  const outputs = new Map<string, string>();
  for (const part of inParts(files, FILES_IN_AN_ANSWER)) {
    for (const [name, { text }] of emitted(plain, part.filter(isPlain))) outputs.set(name, text);
    const all = [
      ...emitted(
        second,
        part.filter((source) => !isPlain(source)),
      ),
    ];
    const described = all.flatMap(([name, { text, sourceFileName }]) =>
      emitDecoratorMetadata && sourceFileName && !name.endsWith(".map") && hasMetadata(text) ? [sourceFileName] : [],
    );
    const plainOutputs = emitted(plain, described.length ? withInferredMetadata(plain, described) : []);
    for (const [name, { text, sourceFileName = "" }] of all) {
      const plainCode = name.endsWith(".map") ? undefined : plainOutputs.get(name)?.text;
      const code = plainCode === undefined ? text : withPlainMetadata(plain, sourceFileName, text, plainCode);
      const woven = texts.get(sourceFileName);
      outputs.set(name, woven ? withSourceMapped(modules, name, code, woven) : code);
    }
  }
  return outputs;
}

function emitted({ raw }: NativeProgram, files: readonly string[]): Sync.EmitOutput["outputFiles"] {
  return files.length ? raw.getJavaScriptEmit(files).outputFiles : new Map();
}

function secondProgram(program: NativeProgram, laidOver: ReadonlyMap<string, string>): NativeProgram {
  return program.derive({ noCheck: true, noEmitOnError: false, isolatedModules: canIsolate(program) }, laidOver);
}

/** Undefined if the edits may call for other options, or the process that made `earlier` has died. */
function nextVersion(
  earlier: NativeProgram,
  program: NativeProgram,
  edited: readonly string[],
  laidOver: ReadonlyMap<string, string>,
): NativeProgram | undefined {
  const { isolatedModules } = earlier.getCompilerOptions();
  if (earlier.api !== program.api || (isolatedModules && inlinesEnums(program, edited))) return undefined;
  const textOf = (name: string): string => laidOver.get(name) ?? (program.textOf(name) as string).toWellFormed();
  return earlier.afterEdits(edited, new Map(edited.map((name) => [name, textOf(name)])));
}

/** The compiler emits something for any text, so a fault of the printer's would otherwise pass unnoticed. */
function requireSoundSyntax({ texts, plain, second }: WovenProgram): void {
  const isSound = (name: string | undefined): boolean => !!name && !plain.raw.getSyntacticDiagnostics(name).length;
  const broken = texts.size ? second.raw.getSyntacticDiagnostics([...texts.keys()]) : [];
  const fault = broken.find(({ fileName }) => isSound(fileName));
  if (!fault?.fileName) return;
  const before = texts.get(fault.fileName)?.text.slice(0, fault.end).split("\n").at(-1)?.trim();
  throw new WeaverFault(fault.fileName, `its woven text has a syntax error at the end of \`${before?.slice(-80)}\``);
}
