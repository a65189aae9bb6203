// A global type that `lib` lacks is an error with no place. The API leaves those out of an emit's errors, and checks the
// whole program again when it is asked for them. So it is asked only where one may be missing.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import type { Checker } from "../checker.js";
import { contains } from "../syntax.js";
import { searchFor } from "../word-search.js";

/** With these, a program has all that the checker looks up, but for what `using` needs. */
const FROM_ES2018 = ["Array", "Generator", "AsyncGenerator"];
const FOR_USING = ["Disposable", "AsyncDisposable"];

export function lacksGlobal(ts: Compiler, checker: Checker, name: string): boolean {
  return !checker.resolveName(name, undefined, ts.SymbolFlags.Type, false);
}

export function mayMissGlobal(ts: Compiler, checker: Checker, files: () => readonly ts.SourceFile[]): boolean {
  const isMissing = (name: string): boolean => lacksGlobal(ts, checker, name);
  return FROM_ES2018.some(isMissing) || (FOR_USING.some(isMissing) && files().some((file) => hasUsing(ts, file)));
}

function hasUsing(ts: Compiler, file: ts.SourceFile): boolean {
  const mentions = searchFor(["using"])(file);
  const isUsing = (node: ts.Node): boolean => ts.isVariableDeclarationList(node) && !!(node.flags & ts.NodeFlags.Using);
  return contains(ts, file, isUsing, (node) => !mentions(node));
}
