// A bundler may resolve an import that the compiler cannot. To a pointcut, all that comes from there is then `any`.
import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Checker } from "../compiler/checker.js";
import { contains, importedNames, isAccess, isFunctionValue, spanOf, unwrap } from "../compiler/syntax.js";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import { searchFor } from "../compiler/word-search.js";
import type { WeaverOptions } from "../model/options.js";
import { isNamedBy } from "../plan/file-globs.js";
import type { CheckedProgram } from "../scan/program/checked-program.js";
import { unresolvedImports } from "../scan/program/unresolved-imports.js";

/** What only a bundler can load: a virtual module, a file with a query, a component or an asset. */
const NOT_A_SCRIPT =
  /[:?!]|\.(?:vue|svelte|astro|mdx?|html|s?css|sass|less|styl|pcss|json[5c]?|ya?ml|toml|xml|csv|txt|g(?:raph)?ql|glsl|wasm|svg|png|jpe?g|gif|webp|avif|ico|pdf|woff2?|[ot]tf|mp[34]|webm|wav|ogg)$/;

/** The imports that take names from a script whose types the compiler cannot find. */
export function untypedImports(ts: Toolchain, checker: Checker, file: ts.SourceFile): ts.StringLiteral[] {
  return unresolvedImports(ts, checker, file).filter(
    ({ text, parent }) =>
      !NOT_A_SCRIPT.test(text) && !isBuiltin(text) && (!ts.isImportDeclaration(parent) || !!parent.importClause),
  );
}

/** For a host that checks no types. In any other, the compiler has an error of its own for each of these. */
export function reportLostImports(
  ts: Toolchain,
  program: HostProgram,
  { checker, project, problems, reliance }: CheckedProgram,
  { include, exclude = [] }: WeaverOptions,
): void {
  const everyUseCounts = reliance.wantedUses.size + reliance.wantedHandOvers.size > 0;
  for (const file of project.sources) {
    const specifiers = untypedImports(ts, checker, file);
    const isAmong = (globs: readonly string[]): boolean => isNamedBy(globs, project.pathOf(file));
    if (!specifiers.length || isAmong(exclude) || (include && !isAmong(include))) continue;
    for (const specifier of specifiers) {
      // JavaScript with no types is found, and has nothing for a pointcut to see.
      if (ts.resolveModuleName(specifier.text, file.fileName, program.getCompilerOptions(), ts.sys).resolvedModule)
        continue;
      const statement = specifier.parent as ts.Statement;
      const names = importedNames(ts, statement).map(({ text }) => text);
      const mentions = searchFor(names)(file);
      const matters = (node: ts.Node): boolean =>
        ts.isIdentifier(node) && names.includes(node.text) && (everyUseCounts || reachesDeclaration(ts, node));
      if (
        ts.isExportDeclaration(statement) ||
        contains(ts, file, matters, (node) => node === statement || !mentions(node))
      )
        problems.report(spanOf(specifier), "importUnresolved", specifier.text);
      // An edit inside a function may bring a use that matters.
      else for (const name of names) reliance.words.add(name);
    }
  }
}

/** False of a value that is used up where it stands, or is kept under a written type. */
function reachesDeclaration(ts: Toolchain, use: ts.Node): boolean {
  const { parent } = use;
  if (ts.isExpressionWithTypeArguments(parent)) return true;
  if (ts.isAssertionExpression(parent)) return false;
  // It may register a handler, or annotate it.
  if (ts.isCallExpression(parent) && parent.expression === use)
    if (parent.arguments.some((each) => isFunctionValue(ts, unwrap(ts, each)))) return true;
  if (isAccess(ts, parent) && parent.expression !== use) return false;
  const isResult = ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === use);
  if (isResult) return !ts.findAncestor(parent, ts.isFunctionLike)?.type;
  if (ts.isExpression(parent) || ts.isObjectLiteralElement(parent)) return reachesDeclaration(ts, parent);
  if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent))
    return !parent.type;
  const isUsedUp =
    parent.kind === ts.SyntaxKind.TemplateSpan ||
    ts.isExpressionStatement(parent) ||
    ts.isIfStatement(parent) ||
    ts.isThrowStatement(parent) ||
    ts.isJsxOpeningLikeElement(parent) ||
    parent.kind === ts.SyntaxKind.JsxClosingElement ||
    parent.kind === ts.SyntaxKind.JsxAttribute;
  return !isUsedUp;
}
