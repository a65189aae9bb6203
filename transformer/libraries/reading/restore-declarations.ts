// Puts back into a declaration file's text what the compiler left out of it. Nothing is written to disk, and each line
// keeps its number.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { hasModifier } from "../../compiler/syntax.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { type ManifestModule, referencesIn } from "../format/manifest.js";
import { membersNamed } from "../format/member-keys.js";

/** The name under which a restored file imports a package that its pointcuts name. */
export function packageAlias(specifier: string): string {
  return `heddle$${Buffer.from(specifier).toString("hex")}`;
}

export function restore(ts: Toolchain, text: string, module: ManifestModule): string {
  const parse = (source: string): ts.SourceFile =>
    ts.createSourceFile(module.file, source, ts.ScriptTarget.Latest, true);
  const declared = new Set(parse(text).statements.flatMap((statement) => namesDeclaredBy(ts, statement)));
  const packages = new Set(referencesIn(module).flatMap((reference) => reference.package ?? []));
  const additions = [
    ...Object.entries(module.dropped ?? {}).flatMap(([name, declaration]) => (declared.has(name) ? [] : [declaration])),
    ...[...packages].map((name) => `import * as ${packageAlias(name)} from ${JSON.stringify(name)};`),
  ];
  let restored = [text, ...additions].join("\n");

  for (const { name: className, dropped = {} } of module.classes ?? []) {
    for (const [name, declaration] of Object.entries(dropped)) {
      const node = findClass(ts, parse(restored), className);
      const member = node && membersNamed(node, name)[0];
      if (!node || (member && !hasModifier(ts, member, ts.SyntaxKind.PrivateKeyword))) continue;
      const [start, end] = member ? [member.getStart(), member.end] : [node.end - 1, node.end - 1];
      restored = restored.slice(0, start) + declaration + restored.slice(end);
    }
  }
  return restored;
}

/** `path` is the class's name, after those of any namespaces around it. */
export function findClass(ts: Compiler, file: ts.SourceFile, path: string): ts.ClassDeclaration | undefined {
  const search = (node: ts.Node, prefix: string): ts.ClassDeclaration | undefined => {
    if (ts.isClassDeclaration(node)) return prefix + (node.name?.text ?? "default") === path ? node : undefined;
    if (ts.isModuleDeclaration(node)) return node.body && search(node.body, `${prefix}${node.name.text}.`);
    const hasStatements = ts.isSourceFile(node) || ts.isModuleBlock(node);
    return hasStatements ? ts.forEachChild(node, (child) => search(child, prefix)) : undefined;
  };
  return search(file, "");
}

function namesDeclaredBy(ts: Toolchain, node: ts.Node): string[] {
  if (ts.isExportDeclaration(node)) return [];
  const { name } = node as ts.NamedDeclaration;
  const names = name && ts.isIdentifier(name) ? [name.text] : [];
  if (!name || ts.isImportClause(node))
    ts.forEachChild(node, (child) => void names.push(...namesDeclaredBy(ts, child)));
  return names;
}
