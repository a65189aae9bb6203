// The functions of a file that are no join points by themselves, and why.
import type ts from "typescript";
import { type FunctionWithBody, gather, hasBody } from "../../compiler/syntax.js";
import type { OtherFunction } from "../../model/functions.js";
import { placeOfFunction } from "../program/function-places.js";
import type { WithMembers } from "../program/members.js";
import type { Executions } from "./execution-index.js";
import type { ShadowTables } from "./shadow.js";
import { UseFinder } from "./use-finder.js";

export function findOtherFunctions(
  tables: ShadowTables & WithMembers,
  executions: Executions,
  file: ts.SourceFile,
): OtherFunction[] {
  const { ts } = tables;
  const finder = new UseFinder(tables, executions, [{ kind: "call" }]);
  const describe = (code: FunctionWithBody): Omit<OtherFunction, "shadow"> => {
    const { holder, call: node, key } = placeOfFunction(tables, code);
    const [call] = node ? finder.callsAt(node) : [];
    const isBuiltIn = call?.member.owner.origin === "global";
    const isIncidental = isBuiltIn && !!ts.findAncestor(code.parent, ts.isFunctionLike);
    if (tables.functions.of(code)) return { hole: { kind: "unnamedBySetting" }, isIncidental: false };
    if (ts.isFunctionDeclaration(code) || (ts.isVariableDeclaration(holder) && !node && !key))
      return { hole: { kind: "local" }, isIncidental };
    if (node) return { hole: { kind: "callback", call }, isIncidental };
    const isReturned = ts.isReturnStatement(holder) || ts.isArrowFunction(holder);
    return { hole: { kind: isReturned ? "returned" : "anonymous" }, isIncidental };
  };
  const other = (node: ts.Node): OtherFunction | undefined => {
    const shadow = hasBody(ts, node) && executions.of(node);
    return shadow && shadow.selectedBy ? { shadow, ...describe(node) } : undefined;
  };
  return gather(ts, file, other, (node) => tables.isRunningCode(node));
}
