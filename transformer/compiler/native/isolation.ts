// To write in the values of const enums, emit checks the type of every property access, which doubles its time. Under
// `isolatedModules` it does not, and a program that has no const enum gets the same JavaScript.
import { cached } from "../../model/collections.js";
import type { NativeProgram } from "./program.js";

/** Text in a comment or a string may pass for one, which only costs time. */
const CONST_ENUM = /\bconst(?:\s|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*[\r\n])+enum\b/;

const verdicts = new WeakMap<NativeProgram, boolean>();

export function canIsolate(program: NativeProgram): boolean {
  const { isolatedModules, verbatimModuleSyntax } = program.getCompilerOptions();
  if (isolatedModules || verbatimModuleSyntax) return true;
  return cached(verdicts, program, () => !hasConstEnum(program, program.getSourceFileNames()));
}

export function hasConstEnum(program: NativeProgram, among: readonly string[]): boolean {
  return among.some((name) => {
    if (/\/@typescript\/[^/]+\/lib\/lib\.[^/]*$/.test(name)) return false;
    const text = program.textOf(name);
    return !!text?.includes("enum") && CONST_ENUM.test(text);
  });
}
