// What a compiler's options come to once its defaults apply.
import type ts from "typescript";
import type { Compiler } from "./api.js";

export function isAtLeast(ts: Compiler, major: number, minor: number): boolean {
  const [actualMajor = 0, actualMinor = 0] = ts.versionMajorMinor.split(".").map(Number);
  return actualMajor > major || (actualMajor === major && actualMinor >= minor);
}

/** `node16`, `nodenext` and those between, where package.json decides each file's format. */
export function isNodeModuleKind(ts: Compiler, kind: ts.ModuleKind | undefined): boolean {
  return kind !== undefined && kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext;
}

export function effectiveTarget(ts: Compiler, { target, module }: ts.CompilerOptions): ts.ScriptTarget {
  if (target) return target;
  return isAtLeast(ts, 6, 0) || isNodeModuleKind(ts, module) ? ts.ScriptTarget.ES2022 : ts.ScriptTarget.ES5;
}

export function effectiveModule(ts: Compiler, options: ts.CompilerOptions): ts.ModuleKind {
  return (
    options.module ??
    (effectiveTarget(ts, options) >= ts.ScriptTarget.ES2015 ? ts.ModuleKind.ES2015 : ts.ModuleKind.CommonJS)
  );
}

export function hasStrictNullChecks(ts: Compiler, options: ts.CompilerOptions): boolean {
  return options.strictNullChecks ?? options.strict ?? isAtLeast(ts, 6, 0);
}

export function definesFields(ts: Compiler, options: ts.CompilerOptions): boolean {
  return options.useDefineForClassFields ?? effectiveTarget(ts, options) >= ts.ScriptTarget.ES2022;
}

/** Whether field initializers stay in the class body. Otherwise the compiler moves them into the constructor. */
export function hasNativeFields(ts: Compiler, options: ts.CompilerOptions): boolean {
  return definesFields(ts, options) && effectiveTarget(ts, options) >= ts.ScriptTarget.ES2022;
}

export function moduleFormatOf(ts: Compiler, options: ts.CompilerOptions, file: ts.SourceFile): "esm" | "cjs" {
  const module = effectiveModule(ts, options);
  if (isNodeModuleKind(ts, module))
    return (ts.impliedFormatOf?.(file.fileName) ?? file.impliedNodeFormat) === ts.ModuleKind.ESNext ? "esm" : "cjs";
  const assignsExports = (node: ts.Statement): boolean => ts.isExportAssignment(node) && !!node.isExportEquals;
  if (module === ts.ModuleKind.Preserve && file.statements.some(assignsExports)) return "cjs";
  // Since 5.6 the extension decides under every module kind.
  const marked = isAtLeast(ts, 5, 6) ? /\.([cm])[jt]s$/.exec(file.fileName)?.[1] : undefined;
  return (marked ? marked === "c" : module === ts.ModuleKind.CommonJS) ? "cjs" : "esm";
}
