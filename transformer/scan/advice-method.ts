// The parameters of advice and pointcut methods, and what an advice's body does with its join point.
import type ts from "typescript";
import {
  decoratorsOf,
  idOf,
  isAssignmentOperator,
  isIncrement,
  isThisParameter,
  isTypeOnly,
  spanOf,
  unwrap,
  walk,
} from "../compiler/syntax.js";
import { PARAMETER_PROBLEMS } from "../diagnostics/catalogue.js";
import {
  type AdviceKind,
  type AdviceMethod,
  type Formal,
  JOIN_POINT_MEMBERS,
  type JoinPointMember,
} from "../model/aspects.js";
import { memberLabel, type TypeDeclaration } from "../model/types.js";
import { markerCall } from "./markers.js";
import type { Scan } from "./scan.js";

export function readAdviceMethod(scan: Scan, node: ts.MethodDeclaration, kind: AdviceKind): AdviceMethod {
  const { ts, members, problems } = scan;
  const member = members.at(node);
  const parameters = node.parameters.filter((parameter) => !isThisParameter(ts, parameter));
  const [first] = parameters;
  const joinPointType = first && joinPointTypeOf(scan, first);
  const joinPoint = first &&
    joinPointType && {
      proceeding: joinPointType === "proceeding",
      span: spanOf(first),
      reads: readsOf(scan, node, first),
    };
  if (joinPoint?.proceeding && kind !== "around") {
    problems.report(joinPoint.span, "badParameter", memberLabel(member), PARAMETER_PROBLEMS.cannotProceed);
  }
  return {
    host: member.owner,
    node: idOf(node),
    joinPoint,
    formals: readFormals(
      scan,
      joinPoint ? parameters.slice(1) : parameters,
      memberLabel(member),
      PARAMETER_PROBLEMS.joinPointLate,
    ),
    canTwin: !!first && ts.isIdentifier(first.name) && !!node.body && member.owner.origin === "program",
    calls: directCalls(scan, node),
  };
}

export function readFormals(
  scan: Scan,
  parameters: readonly ts.ParameterDeclaration[],
  user: string,
  onJoinPoint: string,
): Formal[] {
  return parameters.flatMap((parameter) => {
    const isPlain = scan.ts.isIdentifier(parameter.name) && !parameter.dotDotDotToken;
    const problem = joinPointTypeOf(scan, parameter) ? onJoinPoint : isPlain ? undefined : PARAMETER_PROBLEMS.notPlain;
    if (!problem) return [toFormal(scan, parameter)];
    scan.problems.report(spanOf(parameter), "badParameter", user, problem);
    return [];
  });
}

export function toFormal(scan: Scan, parameter: ts.ParameterDeclaration): Formal {
  const annotation = parameter.type && annotationIn(scan, parameter.type);
  return { name: parameter.name.getText(), type: scan.types.at(parameter), annotation, span: spanOf(parameter.name) };
}

/** Whether a declaration is a member of one of these interfaces in runtime/types.ts. */
function isMemberOf({ ts }: Scan, { parent }: ts.Declaration, interfaces: readonly string[]): boolean {
  return (
    ts.isInterfaceDeclaration(parent) &&
    interfaces.includes(parent.name.text) &&
    /runtime\/types(\.d)?\.ts$/.test(parent.getSourceFile().fileName)
  );
}

/** Goes by where the members come from, so that aliases and `Pick<JoinPoint, "args">` count too. */
function joinPointTypeOf(scan: Scan, parameter: ts.ParameterDeclaration): "proceeding" | "plain" | undefined {
  const { checker } = scan;
  const type = checker.getApparentType(checker.getTypeAtLocation(parameter).getNonNullableType());
  const members = type.getProperties().flatMap(({ declarations }) => declarations ?? []);
  if (members.some((member) => isMemberOf(scan, member, ["ProceedingJoinPoint"]))) return "proceeding";
  return members.some((member) => isMemberOf(scan, member, ["JoinPoint", "Site"])) ? "plain" : undefined;
}

/** The `Audit` of `Annotation<typeof Audit>`. Two annotations can have the same type, so this reads the syntax. */
function annotationIn(scan: Scan, node: ts.TypeNode, depth = 0): TypeDeclaration | undefined {
  const { ts, checker, declarations } = scan;
  if (!ts.isTypeReferenceNode(node) || depth > 10) return undefined;
  const [argument] = node.typeArguments ?? [];
  if (!argument || !ts.isTypeQueryNode(argument)) {
    const alias = scan.symbolAt(node.typeName)?.declarations?.find(ts.isTypeAliasDeclaration);
    return alias && annotationIn(scan, alias.type, depth + 1);
  }
  const members = checker.getTypeFromTypeNode(node).getProperty("args")?.declarations ?? [];
  const decorator = members.some((member) => isMemberOf(scan, member, ["Annotation"]))
    ? scan.symbolAt(argument.exprName)
    : undefined;
  return decorator && declarations.of(decorator);
}

/** Undefined if the join point may be used in any way other than reading a member or calling `proceed`. */
function readsOf(
  scan: Scan,
  method: ts.MethodDeclaration,
  parameter: ts.ParameterDeclaration,
): JoinPointMember[] | undefined {
  const { ts } = scan;
  const isWrapped = [method, ...method.parameters]
    .flatMap((each) => decoratorsOf(ts, each))
    .some((each) => !markerCall(scan, each));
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
    else if (ts.isIdentifier(name) && node.text === name.text) used.add(memberRead(scan, node));
    return false;
  });
  used.delete("proceed");
  const reads = JOIN_POINT_MEMBERS.filter((member) => used.has(member));
  return reads.length === used.size ? reads : undefined;
}

function memberRead({ ts }: Scan, { parent: access }: ts.Identifier): string | undefined {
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

function directCalls(scan: Scan, method: ts.MethodDeclaration): AdviceMethod["calls"] {
  const { ts, members } = scan;
  const calls: AdviceMethod["calls"][number][] = [];
  walk(ts, method.body ?? method, (node) => {
    const symbol = ts.isCallExpression(node) ? scan.symbolAt(unwrap(ts, node.expression)) : undefined;
    const declaration = symbol && members.implementationOf(symbol);
    if (declaration && members.functionOf(declaration))
      calls.push({ member: members.at(declaration), span: spanOf(node) });
    return true;
  });
  return calls;
}
