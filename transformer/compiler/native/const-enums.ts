// The compiler finds the const enum in `palette().Colour.Red` by an inferred type, which weaving may change. There is no
// such object at run time, so those values are written into the woven text.
import type ts from "typescript";
import { cached } from "../../model/collections.js";
import type { EmitContext } from "../api.js";
import { accessedName, gather, isAccess, walk } from "../syntax.js";
import type { TextTools } from "../text/weave-text.js";
import { hasAnyIn, searchFor } from "../word-search.js";
import { canIsolate, declaresConstEnum } from "./isolation.js";
import type { NativeProgram } from "./program.js";

const memberNames = new WeakMap<NativeProgram, ReadonlySet<string>>();
const searchForEnums = searchFor(["enum"]);

/** `woven` is what weaving made of `source`. */
export function withEnumValues(
  { ts }: TextTools,
  context: EmitContext,
  program: NativeProgram,
  source: ts.SourceFile,
  woven: ts.SourceFile,
): ts.SourceFile {
  const values = woven === source || canIsolate(program) ? undefined : valuesFoundByType(program, source);
  if (!values?.size) return woven;
  const { factory: f } = context;
  const positions = [...values.keys()].map(({ pos }) => pos).sort((left, right) => left - right);
  const visit = (node: ts.Node): ts.Node => {
    const original = ts.getOriginalNode(node);
    const value = values.get(original);
    if (value === undefined)
      return original === node && node.parent && !hasAnyIn(positions, node)
        ? node
        : ts.visitEachChild(node, visit, context);
    const literal = typeof value === "string" ? f.createStringLiteral(value) : f.createNumericLiteral(value);
    return ts.setTextRange(f.createParenthesizedExpression(literal), original);
  };
  return ts.visitEachChild(woven, visit, context);
}

function valuesFoundByType(program: NativeProgram, source: ts.SourceFile): Map<ts.Node, string | number> {
  const { ts } = program.host;
  const checker = program.getTypeChecker();
  const names = cached(memberNames, program, () => constMemberNames(program));
  const isByName = (node: ts.Expression): boolean => {
    if (isAccess(ts, node) && !isByName(node.expression)) return false;
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const symbol = ts.isIdentifier(name) ? checker.getSymbolAtLocation(name) : undefined;
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return !!target && !!(target.flags & (ts.SymbolFlags.Enum | ts.SymbolFlags.Module));
  };
  const values = new Map<ts.Node, string | number>();
  const mentions = searchFor(names)(source);
  walk(ts, source, (node) => {
    if (!mentions(node)) return false;
    if (!isAccess(ts, node) || !names.has(accessedName(ts, node) ?? "") || isByName(node.expression)) return true;
    const name = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
    const member = checker.getSymbolAtLocation(name)?.valueDeclaration;
    const isConst =
      member && ts.isEnumMember(member) && ts.getCombinedModifierFlags(member.parent) & ts.ModifierFlags.Const;
    const value = isConst ? checker.getConstantValue(member) : undefined;
    if (value !== undefined) values.set(node, value);
    return value === undefined;
  });
  return values;
}

function constMemberNames(program: NativeProgram): Set<string> {
  const { ts } = program.host;
  const enums = program
    .getSourceFileNames()
    .filter((name) => declaresConstEnum(program, name))
    .flatMap((name) => {
      const file = program.getSourceFile(name) as ts.SourceFile;
      return gather(ts, file, (node) => ts.isEnumDeclaration(node) && node, searchForEnums(file));
    });
  return new Set(enums.flatMap(({ members }) => members.map(({ name }) => (name as ts.Identifier).text)));
}
