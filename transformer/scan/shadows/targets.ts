// The object that a function runs on, for `this()`, `target()` and the join point.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { holderOfThis } from "../../compiler/scopes.js";
import {
  contains,
  type FunctionWithBody,
  idOf,
  isAssignedToExports,
  isStatic,
  isThisParameter,
} from "../../compiler/syntax.js";
import type { NodeId } from "../../model/source.js";
import { type TypeRef, unionOf, UNKNOWN } from "../../model/types.js";
import type { WithDeclarations } from "../program/declarations.js";
import type { ScannedMember } from "../program/members.js";
import type { WithFunctions } from "../program/named-functions.js";
import type { WithTypes } from "../program/types.js";

export interface ExecutionTarget {
  /** Undefined if it has none. */
  readonly type: TypeRef | undefined;
  /** The object literal that stands in for `this`, in an arrow or in a function that is called without it. */
  readonly object?: NodeId;
}

const UNDEFINED: TypeRef = { kind: "primitive", name: "undefined", text: "undefined" };

/** `literal` is the object that the function is a member of. */
export function targetOf(
  tables: WithTypes & WithDeclarations & WithFunctions,
  { kind, modifiers, owner, isWrapped, syntax }: ScannedMember,
  code: FunctionWithBody | undefined,
  literal: ts.ObjectLiteralExpression | undefined,
): ExecutionTarget {
  const { ts, types } = tables;
  if (modifiers.includes("static")) return { type: undefined };
  const isArrow = !!code && ts.isArrowFunction(code);
  // A factory can call its own function before the object exists.
  const isListed = !!literal && syntax.parent !== literal;
  const type = (): TypeRef => (isListed ? unionOf([owner.type, UNDEFINED]) : owner.type);
  if (code && literal && (isArrow || (kind === "method" && !usesThis(ts, code))) && canKeep(ts, literal, code))
    return { type: type(), object: idOf(literal) };
  if (isArrow && owner.kind !== "class") return { type: typeOfThisAt(tables, code) };
  // Its wrapper calls a `function` on whatever it likes.
  if (isWrapped && !isArrow) return { type: UNKNOWN };
  if (kind !== "function") return { type: type() };
  if (isArrow) return { type: typeOfThisAt(tables, code) };
  const declared = code?.parameters.find((parameter) => isThisParameter(ts, parameter))?.type;
  return { type: declared && declared.kind !== ts.SyntaxKind.VoidKeyword ? types.at(declared) : undefined };
}

/** Inside an instance member of a class, or a method of an object that has a name. */
export function typeOfThisAt(
  { ts, declarations, functions }: WithDeclarations & WithFunctions,
  node: ts.Node,
): TypeRef | undefined {
  const holder = holderOfThis(ts, node);
  if (!holder || isStatic(ts, holder)) return undefined;
  return (ts.isClassLike(holder.parent) ? declarations.at(holder.parent) : functions.objectAt(holder.parent))?.type;
}

function usesThis(ts: Compiler, code: ts.Node): boolean {
  return contains(ts, code, (node) => node.kind === ts.SyntaxKind.ThisKeyword && holderOfThis(ts, node) === code);
}

/** Whether a variable beside the literal can hold it for `code`: one for each time that it is made. */
function canKeep(ts: Compiler, literal: ts.Node, code: ts.Node): boolean {
  const scope = ts.findAncestor(literal, (node) => ts.isFunctionLike(node) || ts.isClassElement(node));
  if (isAssignedToExports(ts, literal)) return false;
  return !scope || (ts.isFunctionLike(scope) && !!ts.findAncestor(code.parent, (node) => node === scope));
}
