// A bundler or a loader checks no types, and never loads an aspect that matched nothing. So an aspect that the
// compiler could not read would simply vanish. These are the compiler's errors that must still stop such a host.
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { spanOf } from "../../compiler/syntax.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import type { Problems } from "../../diagnostics/problems.js";
import { unresolvedImports } from "../../scan/program/unresolved-imports.js";

/** "Output file has not been built from source file": a referenced project's types are missing. */
const REFERENCE_NOT_BUILT = 6305;

/** What only a bundler can load: a virtual module, a file with a query, a component or an asset. */
const NOT_A_SCRIPT =
  /[:?!]|\.(?:vue|svelte|astro|mdx?|html|s?css|sass|less|styl|json|ya?ml|txt|g(?:raph)?ql|wasm|svg|png|jpe?g|gif|webp|avif|ico|woff2?|mp[34])$/;

/** The imports that take names from a script whose types the compiler cannot find. */
export function untypedImports(ts: Toolchain, program: HostProgram, file: ts.SourceFile): ts.StringLiteral[] {
  return unresolvedImports(ts, program.getTypeChecker(), file).filter(
    ({ text, parent }) =>
      !NOT_A_SCRIPT.test(text) && !isBuiltin(text) && (!ts.isImportDeclaration(parent) || !!parent.importClause),
  );
}

/** A bundler may resolve what the compiler cannot. One alias makes many such imports, so this names only the first. */
export function reportLostImport(
  ts: Toolchain,
  program: HostProgram,
  sources: readonly ts.SourceFile[],
  problems: Problems,
): void {
  for (const file of sources) {
    // JavaScript with no types is found, and has nothing for a pointcut to see.
    const lost = untypedImports(ts, program, file).find(
      ({ text }) => !ts.resolveModuleName(text, file.fileName, program.getCompilerOptions(), ts.sys).resolvedModule,
    );
    if (lost) return problems.report(spanOf(lost), "importUnresolved", lost.text);
  }
}

export function findBlockingErrors(
  ts: Toolchain,
  program: HostProgram,
  sources: readonly ts.SourceFile[],
): ts.Diagnostic[] {
  return sources.flatMap((file) => {
    const unbuilt =
      program.getProjectReferences()?.length && unresolvedImports(ts, program.getTypeChecker(), file).length
        ? program.getSemanticDiagnostics(file).filter(({ code }) => code === REFERENCE_NOT_BUILT)
        : [];
    return [...program.getSyntacticDiagnostics(file), ...unbuilt];
  });
}
