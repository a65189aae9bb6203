import type ts from "typescript";
import type { Compiler } from "../../../compiler/api.js";

const ADAPTER = /^heddle\/web\/(express|fastify)$/;

/** Whether `node` is the specifier with which a file loads one of the adapters. */
export function namesAdapter(ts: Compiler, node: ts.StringLiteral): boolean {
  if (!ADAPTER.test(node.text)) return false;
  const { parent } = node;
  if (ts.isImportDeclaration(parent))
    return !parent.importClause || !ts.isTypeOnlyImportDeclaration(parent.importClause);
  if (ts.isExportDeclaration(parent)) return !parent.isTypeOnly;
  return ts.isExternalModuleReference(parent) || ts.isCallExpression(parent);
}
