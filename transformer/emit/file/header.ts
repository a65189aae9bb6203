import type ts from "typescript";
import { splitDirectives } from "../../compiler/syntax.js";
import type { FileContext } from "./file-context.js";

/**
 * Our imports follow the file's own, so that whatever those set up is ready for the aspects. In a cycle they come
 * first, since one of the file's own may lead back to a function here while it loads; only a bare import of a package,
 * such as `import "reflect-metadata"`, stays ahead.
 */
export function withHeader(file: FileContext, source: ts.SourceFile): ts.SourceFile {
  const { ts, b, imports, declarations, helpers } = file;
  if (!imports.length && !declarations.length && !helpers.length) return source;
  const [directives, rest] = splitDirectives(ts, source.statements);
  const [first] = rest;
  const isHoisted = first && first.pos < 0 && ts.isVariableStatement(first);
  const hoisted =
    isHoisted && !first.declarationList.declarations.some((each) => each.initializer) ? rest.splice(0, 1) : [];
  const leading = (test: (node: ts.ImportDeclaration) => boolean): ts.Statement[] => {
    const end = rest.findIndex((each) => !ts.isImportDeclaration(each) || !test(each));
    return rest.splice(0, end < 0 ? rest.length : end);
  };
  const isPackage = ({ importClause, moduleSpecifier }: ts.ImportDeclaration): boolean =>
    !importClause && ts.isStringLiteral(moduleSpecifier) && !moduleSpecifier.text.startsWith(".");
  const ahead = leading((node) => !file.plan.loadsInCycle || isPackage(node));
  // An ES module's imports all run before its declarations anyway, and read better together.
  const behind = leading(() => file.plan.format === "esm");
  const statements = [...directives, ...ahead, ...imports, ...behind, ...declarations, ...hoisted, ...rest, ...helpers];
  return b.f.updateSourceFile(source, ts.setTextRange(b.f.createNodeArray(statements), source.statements));
}
