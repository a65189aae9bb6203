// TypeScript 6 decides which imports to keep before a transformer runs, so one that only an erased decorator used is
// still loaded. Whatever compiles woven text would drop it, unless the text goes on using it.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import { importedNames, isTypeOnly, metadataNames, walk } from "../syntax.js";
import type { WovenText } from "./woven-text.js";

/** The imported names that are used in code which `woven` leaves out, each where it is imported. */
export function erasedImports(
  ts: Compiler,
  options: ts.CompilerOptions,
  source: ts.SourceFile,
  woven: WovenText,
): ts.Identifier[] {
  if (options.verbatimModuleSyntax || source.flags & ts.NodeFlags.JavaScriptFile) return [];
  const imported = source.statements.flatMap((each) => importedNames(ts, each));
  // A decorator may bring metadata, and an escape may spell any name.
  const signs = [...imported.map(({ text }) => text), "@", "\\"];
  const mayUseImport = (text: string): boolean => !!text.trim() && signs.some((sign) => text.includes(sign));
  const gaps = woven.omitted.filter(([start, end]) => mayUseImport(woven.source.slice(start, end)));
  if (!imported.length || !gaps.length) return [];
  const used = new Set<string>();
  let index = 0;
  walk(ts, source, (node) => {
    while ((gaps[index]?.[1] ?? Infinity) <= node.pos) index++;
    const start = gaps[index]?.[0] ?? Infinity;
    if (node.end <= start || isTypeOnly(ts, node)) return false;
    const { name, propertyName } = (node.parent ?? {}) as ts.BindingElement;
    const isLabel = (name === node || propertyName === node) && !ts.isShorthandPropertyAssignment(node.parent);
    if (ts.isIdentifier(node) && !isLabel && gaps.some(([from, to]) => from < node.end && node.end <= to))
      used.add(node.text);
    if (ts.isDecorator(node) && options.emitDecoratorMetadata)
      for (const { text } of metadataNames(ts, node)) used.add(text);
    return true;
  });
  return imported.filter(({ text }) => used.has(text));
}
