// Finds the calls of a function by its name, and by every other name that the program gives it. That spares the
// checker all the other calls.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { hasModifier, isTypeOnly, lastName, outermost, walk } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import type { Reliance } from "./reliance.js";

/** Those whose callee's last name is one of `names`, or another for it. Calls that are decorators are left out. */
export function callsNamed(
  { ts, reliance }: { readonly ts: Compiler; readonly reliance: Reliance },
  roots: readonly ts.Node[],
  names: readonly string[],
): ts.CallExpression[] {
  const calls: ts.CallExpression[] = [];
  const known = new Set(names);
  for (let wanted = new Set(known); wanted.size;) {
    const [search, others] = [searchFor(wanted), new Set<string>()];
    const isWanted = (node: ts.Node | undefined): boolean => !!node && wanted.has(lastName(ts, node) ?? "");
    for (const root of roots) {
      const mentions = search(root.getSourceFile());
      walk(ts, root, (node) => {
        if (!mentions(node) || isTypeOnly(ts, node) || isDeclared(ts, node)) return false;
        if (ts.isCallExpression(node) && isWanted(node.expression) && !ts.isDecorator(outermost(ts, node).parent))
          calls.push(node);
        const other = isWanted(renamedBy(ts, node)) && lastName(ts, (node as ts.BindingElement).name);
        if (other) reliance.found.push(node);
        if (other && !known.has(other)) others.add(other);
        return true;
      });
    }
    for (const name of others) known.add(name);
    wanted = others;
  }
  for (const name of known) reliance.calledNames.add(name);
  for (const call of calls) reliance.found.push(call);
  return calls;
}

function isDeclared(ts: Compiler, node: ts.Node): boolean {
  return (ts.isClassLike(node) || ts.isModuleDeclaration(node)) && hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword);
}

/** The `a` of `const b = a`, of `{ a: b }`, and of `a as b` in an import or an export. */
function renamedBy(ts: Compiler, node: ts.Node): ts.Node | undefined {
  const { ImportSpecifier, ExportSpecifier, BindingElement } = ts.SyntaxKind;
  if (ts.isVariableDeclaration(node)) return node.initializer;
  const renames = node.kind === ImportSpecifier || node.kind === ExportSpecifier || node.kind === BindingElement;
  return renames ? (node as ts.BindingElement).propertyName : undefined;
}
