// The state that one module can set up for others as it loads: the environment, globals, and top-level variables.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import {
  accessedName,
  accessKinds,
  dottedName,
  isAccess,
  isAmbient,
  outermost,
  unwrap,
} from "../../compiler/syntax.js";
import type { StatePath } from "../../model/world.js";
import type { CheckedProgram } from "../program/checked-program.js";

const ENVIRONMENT: StatePath = ["process", "env"];
const GLOBAL_OBJECTS = new Set(["globalThis", "global", "window", "self"]);
const FILLS_ITS_ARGUMENT = /^(Object|Reflect)\.(assign|set|defineProperty|defineProperties)$/;
const CHANGES_ITS_OBJECT = new Set(["set", "add", "push", "unshift"]);
/** dotenv and its relatives. */
const ENVIRONMENT_PACKAGE = /^(@[^/]+\/)?(dotenv|env$|env-)/;

export interface StateUse {
  readonly path: StatePath;
  readonly writes: boolean;
}

export function loadsEnvironment(specifier: string): boolean {
  return ENVIRONMENT_PACKAGE.test(specifier);
}

/** What the expression that starts at `name` reads or writes, if it is shared. `symbol` is that of `name`. */
export function stateUsedAt(
  checked: CheckedProgram,
  name: ts.Identifier,
  symbol: CheckerSymbol | undefined,
): StateUse | undefined {
  const { ts } = checked;
  const { parent } = name;
  const isNaming = (parent as ts.NamedDeclaration).name === name && !ts.isShorthandPropertyAssignment(parent);
  if (isNaming) return undefined;
  const from = importedFrom(checked, symbol);
  if (from && loadsEnvironment(from)) return { path: ENVIRONMENT, writes: true };
  const root = rootOf(checked, name, symbol, from);
  if (!root) return undefined;

  const path = [...root];
  let end = outermost(ts, name);
  for (; isAccess(ts, end.parent) && end.parent.expression === end; end = outermost(ts, end.parent)) {
    const member = accessedName(ts, end.parent);
    if (member === undefined) return { path, writes: isWritten(checked, end.parent) };
    if (path.length || !GLOBAL_OBJECTS.has(member)) path.push(member);
  }
  if (path.join(".") === "process.loadEnvFile") return { path: ENVIRONMENT, writes: true };
  const user = end.parent;
  if (ts.isCallExpression(user) && user.expression === end)
    return path.length > 1 ? { path: path.slice(0, -1), writes: CHANGES_ITS_OBJECT.has(path.at(-1) ?? "") } : undefined;
  const isFilled =
    ts.isCallExpression(user) &&
    user.arguments[0] === end &&
    FILLS_ITS_ARGUMENT.test(dottedName(ts, user.expression) ?? "");
  return path.length ? { path, writes: isFilled || isWritten(checked, end) } : undefined;
}

function isWritten({ ts }: CheckedProgram, node: ts.Node): boolean {
  // `delete` neither gets nor sets.
  return accessKinds(ts, unwrap(ts, node as ts.Expression) as ts.AccessExpression).join() !== "get";
}

function importedFrom({ ts }: CheckedProgram, symbol: CheckerSymbol | undefined): string | undefined {
  if (symbol?.isOnlyDeclared) return undefined;
  const specifier = ts.findAncestor(symbol?.declarations?.[0], ts.isImportDeclaration)?.moduleSpecifier;
  return specifier && ts.isStringLiteral(specifier) ? specifier.text : undefined;
}

function rootOf(
  checked: CheckedProgram,
  name: ts.Identifier,
  symbol: CheckerSymbol | undefined,
  from: string | undefined,
): StatePath | undefined {
  const { ts, project } = checked;
  if (from === "process" || from === "node:process") return name.text === "env" ? ENVIRONMENT : ["process"];
  const meant = symbol && checked.unalias(symbol);
  const declaration = meant?.isOnlyDeclared ? undefined : meant?.valueDeclaration;
  const file = declaration?.getSourceFile();
  if (!declaration || !file || !project.isOwn(file) || isAmbient(ts, declaration))
    return from ? undefined : GLOBAL_OBJECTS.has(name.text) ? [] : [name.text];
  const isTopLevel = ts.isVariableDeclaration(declaration) || ts.isClassDeclaration(declaration);
  const { name: declared } = declaration as ts.NamedDeclaration;
  if (!isTopLevel || !declared || !ts.isIdentifier(declared) || ts.findAncestor(declaration, ts.isFunctionLike))
    return undefined;
  return [`${declared.text} of ${project.pathOf(file)}`];
}
