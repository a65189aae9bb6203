// The parameters of advice and pointcut methods, and what an advice's body does with its join point.
import type ts from "typescript";
import {
  decoratorsOf,
  gather,
  idOf,
  isAssignmentOperator,
  isIncrement,
  isTypeOnly,
  parametersOf,
  spanOf,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { PARAMETER_PROBLEMS } from "../../diagnostics/catalogue.js";
import {
  type AdviceKind,
  type AdviceMethod,
  type Formal,
  JOIN_POINT_MEMBERS,
  type JoinPointMember,
} from "../../model/aspects.js";
import { memberLabel, type TypeDeclaration, type TypeRef } from "../../model/types.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithDeclarations } from "../program/declarations.js";
import { implementationOf } from "../program/member-syntax.js";
import type { WithMembers } from "../program/members.js";
import type { WithTypes } from "../program/types.js";
import { markerCall } from "./markers.js";
import { aheadOf } from "./runs-ahead.js";

/** They tell of an aspect's class, its methods and their parameters. */
export type AspectTables = WithTypes & WithDeclarations & WithMembers;

export function readAdviceMethod(tables: AspectTables, node: ts.MethodDeclaration, kind: AdviceKind): AdviceMethod {
  const { ts, members, problems } = tables;
  tables.reliance.read.push(node);
  const member = members.at(node);
  const parameters = parametersOf(ts, node);
  const [first] = parameters;
  const joinPointType = first && joinPointTypeOf(tables, first);
  const joinPoint = first && joinPointType && { reads: readsOf(tables, node, first) };
  if (first && joinPointType === "proceeding" && kind !== "around")
    problems.report(spanOf(first), "badParameter", memberLabel(member), PARAMETER_PROBLEMS.cannotProceed);
  return {
    host: member.owner,
    node: idOf(node),
    joinPoint,
    formals: readFormals(
      tables,
      joinPoint ? parameters.slice(1) : parameters,
      memberLabel(member),
      PARAMETER_PROBLEMS.joinPointLate,
    ),
    canTwin: !!first && ts.isIdentifier(first.name) && !!node.body && member.owner.origin === "program",
    ahead: kind === "around" && first && ts.isIdentifier(first.name) ? aheadOf(ts, node, first.name.text) : undefined,
    calls: directCalls(tables, node),
  };
}

export function readFormals(
  tables: WithTypes & WithDeclarations,
  parameters: readonly ts.ParameterDeclaration[],
  user: string,
  onJoinPoint: string,
): Formal[] {
  return parameters.flatMap((parameter) => {
    const isPlain = tables.ts.isIdentifier(parameter.name) && !parameter.dotDotDotToken;
    const problem = joinPointTypeOf(tables, parameter)
      ? onJoinPoint
      : isPlain
        ? undefined
        : PARAMETER_PROBLEMS.notPlain;
    if (!problem) return [toFormal(tables, parameter)];
    tables.problems.report(spanOf(parameter), "badParameter", user, problem);
    return [];
  });
}

export function toFormal(tables: WithTypes & WithDeclarations, parameter: ts.ParameterDeclaration): Formal {
  const annotation = parameter.type && annotationIn(tables, parameter.type);
  return {
    name: parameter.name.getText(),
    type: wantedType(tables, parameter),
    annotation,
    span: spanOf(parameter.name),
  };
}

/** A library's `Request` stands for every `Request<…>`, as it does in a pattern, and not only for its defaults. */
function wantedType(tables: WithTypes & WithDeclarations, parameter: ts.ParameterDeclaration): TypeRef {
  const { ts, types, declarations } = tables;
  const type = types.at(parameter);
  const written = parameter.type;
  if (type.kind !== "named" || !written || !ts.isTypeReferenceNode(written) || written.typeArguments) return type;
  const symbol =
    type.declaration.origin === "library" && type.typeArguments.length && tables.symbolAt(written.typeName);
  return symbol && declarations.of(symbol) === type.declaration ? type.declaration.type : type;
}

/** Whether a declaration is a member of one of these interfaces in runtime/types.ts. */
export function isMemberOf({ ts }: CheckedProgram, { parent }: ts.Declaration, interfaces: readonly string[]): boolean {
  return (
    ts.isInterfaceDeclaration(parent) &&
    interfaces.includes(parent.name.text) &&
    /runtime\/types(\.d)?\.ts$/.test(parent.getSourceFile().fileName)
  );
}

/** Goes by where the members come from, so that aliases and `Pick<JoinPoint, "args">` count too. */
function joinPointTypeOf(
  checked: CheckedProgram,
  parameter: ts.ParameterDeclaration,
): "proceeding" | "plain" | undefined {
  const { checker } = checked;
  const type = checker.getApparentType(checker.getTypeAtLocation(parameter).getNonNullableType());
  const members = type.getProperties().flatMap(({ declarations }) => declarations ?? []);
  if (members.some((member) => isMemberOf(checked, member, ["ProceedingJoinPoint"]))) return "proceeding";
  return members.some((member) => isMemberOf(checked, member, ["JoinPoint", "Site"])) ? "plain" : undefined;
}

/** The `Audit` of `Annotation<typeof Audit>`. Two annotations can have the same type, so this reads the syntax. */
function annotationIn(tables: WithDeclarations, node: ts.TypeNode, depth = 0): TypeDeclaration | undefined {
  const { ts, checker, declarations } = tables;
  if (!ts.isTypeReferenceNode(node) || depth > 10) return undefined;
  const [argument] = node.typeArguments ?? [];
  if (!argument || !ts.isTypeQueryNode(argument)) {
    const alias = tables.symbolAt(node.typeName)?.declarations?.find(ts.isTypeAliasDeclaration);
    return alias && annotationIn(tables, alias.type, depth + 1);
  }
  const members = checker.getTypeFromTypeNode(node).getProperty("args")?.declarations ?? [];
  const decorator = members.some((member) => isMemberOf(tables, member, ["Annotation"]))
    ? tables.symbolAt(argument.exprName)
    : undefined;
  return decorator && declarations.of(decorator);
}

/** Undefined if the join point may be used in any way other than reading a member or calling `proceed`. */
export function readsOf(
  checked: CheckedProgram,
  method: ts.MethodDeclaration | ts.ArrowFunction,
  parameter: ts.ParameterDeclaration,
): JoinPointMember[] | undefined {
  const { ts } = checked;
  const isWrapped = [method, ...method.parameters]
    .flatMap((each) => decoratorsOf(ts, each))
    .some((each) => !markerCall(checked, each));
  if (isWrapped || !method.body) return undefined;

  const { name } = parameter;
  const used = new Set<string | undefined>();
  if (ts.isObjectBindingPattern(name)) {
    for (const element of name.elements)
      used.add(element.dotDotDotToken ? undefined : (element.propertyName ?? element.name).getText());
    if (used.has("proceed") || !used.size) return undefined;
  }
  walk(ts, method, (node) => {
    if (
      !ts.isIdentifier(node) ||
      node === name ||
      (ts.isPropertyAccessExpression(node.parent) && node.parent.name === node)
    )
      return !isTypeOnly(ts, node);
    if (node.text === "arguments" || node.text === "eval") used.add(undefined);
    else if (ts.isIdentifier(name) && node.text === name.text) used.add(memberRead(checked, node));
    return false;
  });
  used.delete("proceed");
  const reads = JOIN_POINT_MEMBERS.filter((member) => used.has(member));
  return reads.length === used.size ? reads : undefined;
}

function memberRead({ ts }: CheckedProgram, { parent: access }: ts.Identifier): string | undefined {
  if (!ts.isPropertyAccessExpression(access) || access.questionDotToken) return undefined;
  const { parent } = access;
  if (ts.isJsxOpeningLikeElement(parent)) return undefined;
  const isCalled = ts.isCallExpression(parent) && parent.expression === access;
  if (access.name.text === "proceed") {
    return isCalled &&
      !parent.questionDotToken &&
      parent.arguments.length < 2 &&
      !parent.arguments.some(ts.isSpreadElement)
      ? "proceed"
      : undefined;
  }
  const isWritten =
    ts.isBinaryExpression(parent) && parent.left === access && isAssignmentOperator(ts, parent.operatorToken.kind);
  return isCalled || isWritten || isIncrement(ts, parent) || ts.isDeleteExpression(parent)
    ? undefined
    : access.name.text;
}

function directCalls(tables: WithMembers, method: ts.MethodDeclaration): AdviceMethod["calls"] {
  const { ts, members } = tables;
  return gather(ts, method.body ?? method, (node) => {
    const symbol = ts.isCallExpression(node) ? tables.codeSymbolAt(unwrap(ts, node.expression)) : undefined;
    const declaration = symbol && implementationOf(tables, symbol);
    const member = declaration && members.calledThrough(declaration)?.member;
    return member && { member, span: spanOf(node) };
  });
}
