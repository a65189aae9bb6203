// To write in the values of enums, emit checks the type of every property access, which doubles its time. Under
// `isolatedModules` it does not, and a program that has no such enum gets the same JavaScript.
import type ts from "typescript";
import { cached } from "../../model/collections.js";
import { isDeclarationName } from "../paths.js";
import { contains, importedNames } from "../syntax.js";
import { searchFor } from "../word-search.js";
import type { NativeProgram } from "./program.js";

/** Text in a comment or a string may pass for one, which only costs time. */
const CONST_ENUM = /\bconst(?:\s|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*[\r\n])+enum\b/;

const ENUM = searchFor(["enum"]);

const verdicts = new WeakMap<NativeProgram, boolean>();

export function canIsolate(program: NativeProgram): boolean {
  const { isolatedModules, verbatimModuleSyntax } = program.getCompilerOptions();
  if (isolatedModules || verbatimModuleSyntax) return true;
  return cached(verdicts, program, () => !inlinesEnums(program, program.getSourceFileNames()));
}

export function inlinesEnums(program: NativeProgram, among: readonly string[]): boolean {
  return among.some((name) => {
    const text = textWithEnum(program, name);
    return !!text && (CONST_ENUM.test(text) || (!isDeclarationName(name) && takesFromImport(program, name)));
  });
}

export function declaresConstEnum(program: NativeProgram, name: string): boolean {
  return CONST_ENUM.test(textWithEnum(program, name) ?? "");
}

function textWithEnum(program: NativeProgram, name: string): string | undefined {
  const text = /\/@typescript\/[^/]+\/lib\/lib\.[^/]*$/.test(name) ? undefined : program.textOf(name);
  return text && /\benum\b/.test(text) ? text : undefined;
}

/** In `enum Status { Ok = Wire.Ok }`, the value is written in, and an import of `Wire` may then be dropped. */
function takesFromImport(program: NativeProgram, name: string): boolean {
  const { ts } = program.host;
  const file = program.getSourceFile(name) as ts.SourceFile;
  const imported = new Set(file.statements.flatMap((each) => importedNames(ts, each)).map(({ text }) => text));
  const isImported = (node: ts.Node): boolean => ts.isIdentifier(node) && imported.has(node.text);
  const mayHoldEnum = ENUM(file);
  const takesImport = (node: ts.Node): boolean =>
    ts.isEnumDeclaration(node) &&
    node.members.some(({ initializer }) => initializer && contains(ts, initializer, isImported));
  return contains(ts, file, takesImport, (node) => !mayHoldEnum(node));
}
