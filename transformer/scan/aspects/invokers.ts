// Finds the `invoke` methods that an @Advisor field may hold, to give them twins. To miss one costs only time.
import type ts from "typescript";
import { contains, hasModifier, idOf, isStatic, parametersOf, unwrap } from "../../compiler/syntax.js";
import type { AdvisorField } from "../../model/aspects.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Evaluator } from "../values/evaluator.js";
import { readsOf } from "./advice-method.js";

export function invokersOf(
  checked: CheckedProgram,
  evaluator: Evaluator,
  field: ts.PropertyDeclaration,
): AdvisorField["invokers"] {
  const { ts, checker, reliance } = checked;
  const type = checker.getTypeAtLocation(field.initializer ?? field).getNonNullableType();
  const declared = type.getProperty("invoke")?.declarations ?? [];
  // An interface does not say whose method it is.
  const isHidden = declared.some(({ kind }) => kind === ts.SyntaxKind.MethodSignature);
  const values = isHidden && field.initializer && evaluator.glance(field.initializer).items;
  const written = (values || []).flatMap((value): readonly ts.Node[] => {
    if (value.kind === "instance") return value.node.members;
    return value.kind === "object" && ts.isObjectLiteralExpression(value.node) ? value.node.properties : [];
  });
  const members = [...declared, ...written].filter(
    (member) => isInvoke(ts, member) && !member.getSourceFile().isDeclarationFile,
  );
  reliance.read.push(...members);
  return members
    .filter((member) => canTwin(checked, member))
    .map((member) => ({ file: member.getSourceFile().fileName, node: idOf(member) }));
}

function isInvoke(ts: CheckedProgram["ts"], member: ts.Node): boolean {
  const { name } = member as ts.NamedDeclaration;
  return !!name && ts.isIdentifier(name) && name.text === "invoke" && !isStatic(ts, member);
}

/** An async one is left out, since the runtime must see it to refuse it on a synchronous method. */
function canTwin(checked: CheckedProgram, member: ts.Node): boolean {
  const { ts } = checked;
  const code = ts.isPropertyAssignment(member) ? unwrap(ts, member.initializer) : member;
  if (!ts.isMethodDeclaration(code) && !ts.isArrowFunction(code)) return false;
  if (code.asteriskToken || hasModifier(ts, code, ts.SyntaxKind.AsyncKeyword)) return false;
  const [call, ...others] = parametersOf(ts, code);
  if (!call || others.length || call.dotDotDotToken || !ts.isIdentifier(call.name)) return false;
  if (ts.isObjectLiteralExpression(member.parent)) {
    // A later member may take its place, and the twin stands outside the literal.
    const later = member.parent.properties.filter(({ pos }) => pos > member.pos);
    if (later.some((each) => !each.name || !ts.isIdentifier(each.name) || isInvoke(ts, each))) return false;
    const { SuperKeyword, ThisKeyword } = ts.SyntaxKind;
    const isTied = (node: ts.Node): boolean =>
      node.kind === SuperKeyword ||
      (ts.isArrowFunction(code) && (node.kind === ThisKeyword || ts.isMetaProperty(node)));
    if (contains(ts, code, isTied)) return false;
  }
  return !!readsOf(checked, code, call);
}
