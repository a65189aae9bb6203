// Where a function that has no name of its own ends up: in a variable, in a call, or with its caller.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import {
  type FunctionWithBody,
  isAssignmentOperator,
  isNameOrAccess,
  isPlainAssignment,
  isWrapper,
  lastName,
  unwrap,
} from "../../compiler/syntax.js";
import type { CheckedProgram } from "./checked-program.js";
import { memberName } from "./member-syntax.js";
import { isWrapperCall } from "./wrapped-function.js";

export type Invocation = ts.CallExpression | ts.NewExpression;

export interface FunctionPlace {
  /** What takes the value last, through any wrappers. */
  readonly holder: ts.Node;
  /** The outermost call that it is handed to. */
  readonly call: Invocation | undefined;
  /** Its key, in an object that it is written in. */
  readonly key: string | undefined;
}

export function placeOfFunction(checked: CheckedProgram, code: ts.Node): FunctionPlace {
  const { ts } = checked;
  let call: Invocation | undefined;
  let key: string | undefined;
  for (let node = code; ; node = node.parent) {
    const { parent } = node;
    if (isInvocation(ts, parent) && parent.arguments?.includes(node as ts.Expression)) {
      if (checked.isAnnotateCall(parent)) continue;
      call = parent;
      // A wrapper's options are its own, and not handed on.
      if (key !== undefined || !isWrapperCall(checked, parent)) return { holder: parent, call, key };
    } else if (ts.isObjectLiteralExpression(parent) && !ts.isSpreadAssignment(node)) key ??= memberName(checked, node);
    else if (!passesValueOn(ts, node)) return { holder: parent, call, key };
  }
}

export function isInvocation(ts: Compiler, node: ts.Node): node is Invocation {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** Whether the node's parent only holds its value, or may have the same one. */
function passesValueOn(ts: Compiler, { parent }: ts.Node): boolean {
  return (
    isWrapper(ts, parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isConditionalExpression(parent) ||
    (ts.isBinaryExpression(parent) && !isAssignmentOperator(ts, parent.operatorToken.kind))
  );
}

export function looseName(checked: CheckedProgram, code: FunctionWithBody): string {
  const { ts } = checked;
  if (ts.isFunctionDeclaration(code)) return memberName(checked, code);
  const { holder, call, key } = placeOfFunction(checked, code);
  const target = isPlainAssignment(ts, holder) ? holder.left : (holder as Partial<ts.VariableDeclaration>).name;
  const isHeld = !key && (ts.isVariableDeclaration(holder) || isPlainAssignment(ts, holder));
  const variable = isHeld && target ? lastName(ts, target) : undefined;
  return (
    variable ??
    (call ? nameByCall(checked, call, code) : (key ?? (code.name ? memberName(checked, code) : "anonymous")))
  );
}

/**
 * "get /users/:id". Where the string is in an object of options, it is the `url` or the `path`, and the function's key
 * follows. `callee` is for a method that is called under another name.
 */
export function nameByCall(checked: CheckedProgram, call: Invocation, code: ts.Node, callee?: string): string {
  const { ts, checker } = checked;
  const member = ts.findAncestor(code, (node) => node === call || ts.isObjectLiteralElement(node));
  const key = member && member !== call ? memberName(checked, member) : undefined;
  const args = (call.arguments ?? []).map((argument) => unwrap(ts, argument));
  const paths = args
    .flatMap((argument) => (ts.isObjectLiteralExpression(argument) ? [...argument.properties] : []))
    .filter(ts.isPropertyAssignment)
    .filter(({ name }) => ts.isIdentifier(name) && (name.text === "url" || name.text === "path"));
  const textOf = (node: ts.Expression): string | undefined => {
    if (ts.isStringLiteralLike(node)) return node.text;
    const mayBeConstant = isNameOrAccess(ts, node) || ts.isTemplateExpression(node);
    const type = mayBeConstant ? checker.getTypeAtLocation(node) : undefined;
    return type?.isStringLiteral() ? type.value : undefined;
  };
  const text = [...args, ...paths.map(({ initializer }) => unwrap(ts, initializer))]
    .map(textOf)
    .find((each) => each !== undefined);
  return [ts.isNewExpression(call) && "new", callee ?? lastName(ts, call.expression) ?? "call", text, key]
    .filter(Boolean)
    .join(" ");
}
