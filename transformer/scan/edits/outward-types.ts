// Whether an edit to a function's body can change any type outside that function.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { lookUp } from "../../compiler/scopes.js";
import { accessKinds, contains, type FunctionWithBody, gather, outermost, unwrap } from "../../compiler/syntax.js";
import { unique } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { BodyEdit } from "./edited-bodies.js";
import type { ScanNotes } from "./scan-notes.js";
import { identityOf } from "./type-identity.js";

export function keepsOutwardTypes(
  old: CheckedProgram,
  now: CheckedProgram,
  { before, after }: BodyEdit,
  notes: ScanNotes,
): boolean {
  const { ts } = old;
  // The checker follows the flow into a function that is called where it is written.
  const { parent } = outermost(ts, before);
  if (ts.isCallExpression(parent) && unwrap(ts, parent.expression) === before) return false;
  if (outerAssignments(ts, before) !== outerAssignments(ts, after)) return false;
  if (ts.isConstructorDeclaration(before)) return !before.parent.members.some((each) => isUntypedField(ts, each));
  if (before.type || ts.isSetAccessor(before)) return true;

  if (declaresType(ts, before) || declaresType(ts, after)) return false;
  const type = inferredType(old, before, notes);
  return type !== undefined && type === inferredType(now, after, notes);
}

/** An assignment from inside a function ends the narrowing of a variable in all the others. */
function outerAssignments(ts: Compiler, code: FunctionWithBody): string {
  const assigned = gather(
    ts,
    code.body,
    (node) => ts.isIdentifier(node) && accessKinds(ts, node).includes("set") && node,
  );
  const isOuter = (declaration?: ts.Node): boolean =>
    !!declaration && !ts.findAncestor(declaration, (each) => each === code);
  return unique(assigned.flatMap((name) => (isOuter(lookUp(ts, name)?.declaration) ? name.text : [])))
    .sort()
    .join();
}

/** It takes its type from what the constructor assigns. */
function isUntypedField(ts: Compiler, member: ts.ClassElement): boolean {
  return ts.isPropertyDeclaration(member) && !member.type && !member.initializer;
}

function declaresType(ts: Compiler, { body }: FunctionWithBody): boolean {
  const isType = (node: ts.Node): boolean =>
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node);
  return contains(ts, body, isType);
}

/** Undefined if it cannot be compared with one of another program. */
function inferredType(checked: CheckedProgram, code: FunctionWithBody, notes: ScanNotes): string | undefined {
  const { ts, checker } = checked;
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType;
  const result = checker.getSignatureFromDeclaration(code)?.getReturnType();
  // The compiler also says `any` where it gives up, as it does on all the functions whose results depend on each other.
  if (!result || result.flags & ts.TypeFlags.Any) return undefined;
  const text = checker.typeToString(result, undefined, flags);
  const isPredicate =
    text === "boolean" && checker.typeToString(checker.getTypeAtLocation(code), undefined, flags).includes(" is ");
  const identity = !isPredicate && isToldByText(text, notes) ? identityOf(checked, result) : undefined;
  return identity && `${text} ${identity}`;
}

/** Two types with no name may read alike, while their members are declared in different places. */
function isToldByText(text: string, { wantedUses, wantedHandOvers }: ScanNotes): boolean {
  const followsMembers = wantedUses.size + wantedHandOvers.size > 0;
  return !/\.\.\.|\btypeof |\bunique |=>|\): |\[\S+ in /.test(text) && !(followsMembers && text.includes("{"));
}
