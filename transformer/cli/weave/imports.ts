// The imports of a woven tree, which must lead to its own files and never back to the unwoven sources.
import type ts from "typescript";
import { isNodeModuleKind } from "../../compiler/options.js";
import { folderOf, specifierFrom } from "../../compiler/paths.js";
import { dottedName, gather } from "../../compiler/syntax.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import { searchFor } from "../../compiler/word-search.js";
import type { SpecifierStyle } from "../../model/options.js";
import { Project } from "../../scan/program/project.js";

const MAY_IMPORT = searchFor(["import", "export", "require", "mock", "Mock"]);

/** A test's mock must name the same file as the import that it replaces. */
const NAMES_MODULE =
  /^(require|(vi|jest)\.((do)?(un)?mock|(import|require)(actual|mock)|setmock|unstable_(un)?mockmodule))$/i;

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

/** What a file imports, exports from, requires or mocks. */
export function specifiersIn(ts: Toolchain, source: ts.SourceFile): ts.StringLiteralLike[] {
  const specifierOf = (node: ts.Node): ts.Node | undefined => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
    if (ts.isExternalModuleReference(node)) return node.expression;
    if (!ts.isCallExpression(node)) return undefined;
    const { expression: callee } = node;
    const loads = callee.kind === ts.SyntaxKind.ImportKeyword || NAMES_MODULE.test(dottedName(ts, callee) ?? "");
    return loads ? node.arguments[0] : undefined;
  };
  return gather(ts, source, specifierOf, MAY_IMPORT(source)).filter(ts.isStringLiteralLike);
}

/** The tool that compiles the tree can follow the project's own imports, so ours are written as those are. */
export function styleOfImports(ts: Toolchain, program: HostProgram): SpecifierStyle {
  const written = new Project(ts, program).sources
    .flatMap((source) => specifiersIn(ts, source).map(({ text }) => text))
    .filter(isRelative);
  const { module, allowImportingTsExtensions } = program.getCompilerOptions();
  const needsExtensions = isNodeModuleKind(ts, module);
  if (!needsExtensions && written.some((text) => !/\.\w+$/.test(text))) return "extensionless";
  if (written.some((text) => /(?<!\.d)\.([cm]?ts|tsx)$/.test(text))) return "source";
  if (written.some((text) => /\.jsx?$/.test(text))) return "output";
  return allowImportingTsExtensions ? "source" : needsExtensions ? "output" : "extensionless";
}

export function specifierOfFile(importer: string, file: string, style: SpecifierStyle): string {
  const path = specifierFrom(folderOf(importer), file);
  if (style === "source") return path;
  return path.replace(/\.([cm]?)[jt]sx?$/, (_, format: string) => (format || style === "output" ? `.${format}js` : ""));
}
