// TypeScript 6 infers a variable's type by recursion. Asked about the end of a long chain of aliases first, it overflows
// its stack, so such a chain is asked about from its start, as a type check would.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import { isNameOrAccess, walk } from "../../compiler/syntax.js";

const LONG = 200;
const SHORTEST_ALIAS = "let a=b;".length;

export function inferLongChains(ts: Compiler, checker: Checker, source: ts.SourceFile): void {
  walk(ts, source, (node) => {
    if (node.end - node.pos < LONG * SHORTEST_ALIAS) return false;
    const aliases = ((node as Partial<ts.Block>).statements ?? [])
      .flatMap((statement) => (ts.isVariableStatement(statement) ? statement.declarationList.declarations : []))
      .filter(({ initializer }) => initializer && isNameOrAccess(ts, initializer));
    if (aliases.length >= LONG) for (const { name } of aliases) checker.getTypeAtLocation(name);
    return true;
  });
}
