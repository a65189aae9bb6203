// The function literal in `retry(3, traced(async () => {}))`.
import type ts from "typescript";
import type { CheckerType } from "../../compiler/checker.js";
import { isAccess, isFunctionValue, unwrap } from "../../compiler/syntax.js";
import { once } from "../../model/collections.js";
import type { CheckedProgram } from "./checked-program.js";

export type FunctionLiteral = ts.ArrowFunction | ts.FunctionExpression;

export interface Wrapping {
  /** What receives the value. It must be callable: `total = items.reduce(…)` wraps nothing. */
  readonly holder: ts.Node;
  /** Any other function among the arguments may be the one that is wrapped. For where that gets a warning. */
  readonly isWary: boolean;
}

/** By syntax alone: whether `value` is a call that is given a function literal, directly or through further calls. */
export function mayWrapFunction(checked: CheckedProgram, value: ts.Expression): boolean {
  return literalsGivenTo(checked, value, () => true).length > 0;
}

/** The one function literal that the call `value` is given, directly or through further wrappers. */
export function wrappedFunction(
  checked: CheckedProgram,
  value: ts.Expression,
  { holder, isWary }: Wrapping,
): FunctionLiteral | undefined {
  const held = mayWrapFunction(checked, value) ? checked.checker.getTypeAtLocation(holder) : undefined;
  if (!held || !(isCallable(held) || isUntypedWrapper(checked, value, held))) return undefined;
  const [literal, ...others] = literalsGivenTo(checked, value, (call) => mayBeFunction(checked, call));
  return literal && !others.length && !servesAnother(checked, literal, value, held, isWary) ? literal : undefined;
}

/** JavaScript seldom has a type for `asyncHandler(async () => {})`. A method of a value with none is more often `map`. */
function isUntypedWrapper({ ts }: CheckedProgram, value: ts.Expression, held: CheckerType): boolean {
  const call = unwrap(ts, value);
  const isInJavaScript = !!(value.getSourceFile().flags & ts.NodeFlags.JavaScriptFile);
  return (
    isInJavaScript &&
    !!(held.flags & ts.TypeFlags.Any) &&
    ts.isCallExpression(call) &&
    !isAccess(ts, unwrap(ts, call.expression))
  );
}

/** It gives a function, and is neither an array's search nor a router's `get`. */
export function isWrapperCall(checked: CheckedProgram, call: ts.Node): boolean {
  return (
    checked.ts.isCallExpression(call) &&
    mayBeFunction(checked, call) &&
    !isArrayMethodCall(checked, call) &&
    !givesItsReceiver(checked, call)
  );
}

function givesItsReceiver({ ts, checker }: CheckedProgram, call: ts.CallExpression): boolean {
  const callee = unwrap(ts, call.expression);
  const result = checker.getTypeAtLocation(call);
  return isAccess(ts, callee) && isCallable(result) && checker.getTypeAtLocation(callee.expression) === result;
}

/**
 * The arguments that a wrapper is likeliest to wrap: those whose parameters are most like its result. So it is `save` in
 * `retry(save, (error) => true)`, and nothing in `makeHandler(getDatabase)`.
 */
export function wrappedArguments(checked: CheckedProgram, call: ts.CallExpression): ts.Expression[] {
  const { ts, checker } = checked;
  const itemOf = (type: CheckerType): CheckerType => (type.getNumberIndexType() ?? type).getNonNullableType();
  const result = itemOf(checker.getTypeAtLocation(call));
  const parameters = once(() => checker.getResolvedSignature(call)?.parameters ?? []);
  const takesArguments = (type: CheckerType): boolean =>
    type.getCallSignatures().some((each) => each.parameters.length);
  const likeness = (argument: ts.Expression, index: number): number => {
    const value = ts.isSpreadElement(argument) ? argument.expression : argument;
    const own = itemOf(checker.getTypeAtLocation(value));
    const isLiteral = isFunctionValue(ts, checked.bare(value)) || mayWrapFunction(checked, value);
    if (!isCallable(own) && !(isLiteral && own.flags & ts.TypeFlags.Any)) return 0;
    const parameter = parameters()[index] ?? parameters().at(-1);
    const wanted = parameter ? itemOf(checker.getTypeOfSymbol(parameter)) : own;
    if (wanted === result) return 4;
    if (!isLiteral && isCallable(wanted) && !takesArguments(wanted) && takesArguments(result)) return 0;
    return 1 + Number(checker.isTypeAssignableTo(wanted, result)) + Number(checker.isTypeAssignableTo(result, wanted));
  };
  const scores = call.arguments.map(likeness);
  return call.arguments.filter((_, index) => scores[index] === Math.max(1, ...scores));
}

/**
 * Whether the function that a call gives hands its own first argument on to `given`. One that does not, as in
 * `removeOne("users", (id) => log(id))`, does work of its own and only has `given` help.
 */
export function handsOnTo({ ts, checker }: CheckedProgram, call: ts.CallExpression, given: ts.Expression): boolean {
  const parametersOf = (type: CheckerType | undefined): CheckerType[] =>
    (type?.getNonNullableType().getCallSignatures() ?? []).flatMap(({ parameters }) =>
      parameters.map((each) => checker.getTypeOfSymbol(each)),
    );
  const [first] = parametersOf(checker.getTypeAtLocation(call));
  const wanted = checker.getContextualType(given);
  if (!first || !wanted || wanted.flags & ts.TypeFlags.Any || !wanted.getNonNullableType().getCallSignatures().length)
    return true;
  const takes = (type: CheckerType): boolean =>
    checker.isTypeAssignableTo(first, type) || checker.isTypeAssignableTo(type, first);
  return parametersOf(wanted).some((each) => takes(each) || takes(each.getNumberIndexType() ?? each));
}

export function mayBeFunction({ ts, checker }: CheckedProgram, node: ts.Node): boolean {
  const type = checker.getTypeAtLocation(node);
  return isCallable(type) || !!(type.flags & ts.TypeFlags.Any);
}

/** As in `handlers.find((each) => …)`, whose result is a function but no wrapper. */
export function isArrayMethodCall({ ts, checker }: CheckedProgram, call: ts.CallExpression): boolean {
  const callee = unwrap(ts, call.expression);
  return isAccess(ts, callee) && checker.isArrayLikeType(checker.getTypeAtLocation(callee.expression));
}

/** Whether the literal only helps to make the function that is `held`, or to run it. */
function servesAnother(
  checked: CheckedProgram,
  literal: FunctionLiteral,
  value: ts.Expression,
  held: CheckerType,
  isWary: boolean,
): boolean {
  const { ts, checker } = checked;
  const typeOf = (node: ts.Node): CheckerType => checker.getTypeAtLocation(node);
  const couldBeHeld = (type: CheckerType): boolean => isCallable(type) && checker.isTypeAssignableTo(type, held);
  const resultsOf = (type: CheckerType): CheckerType[] => type.getCallSignatures().map((each) => each.getReturnType());
  const fits = (): boolean => couldBeHeld(typeOf(literal));
  // `factory(() => () => {})`
  if (resultsOf(typeOf(literal)).some(couldBeHeld) && !resultsOf(held).some(isCallable)) return true;
  for (let node: ts.Node = literal; node !== value; node = node.parent) {
    const call = node.parent;
    if (!ts.isCallExpression(call) || checked.isAnnotateCall(call)) continue;
    if (isArrayMethodCall(checked, call) || givesItsReceiver(checked, call)) return true;
    // `catching(save, (error) => …)`
    const isRival = (argument: ts.Expression): boolean =>
      couldBeHeld(typeOf(argument))
        ? isWary || !fits()
        : isWary && argument.pos < node.pos && isCallable(typeOf(argument)) && !fits();
    if (call.arguments.some((argument) => argument !== node && isRival(argument))) return true;
  }
  return false;
}

function literalsGivenTo(
  checked: CheckedProgram,
  value: ts.Expression,
  isWrapperCall: (call: ts.Expression) => boolean,
): FunctionLiteral[] {
  const { ts } = checked;
  const call = checked.bare(value);
  if (!ts.isCallExpression(call)) return [];
  return call.arguments.flatMap((argument) => {
    const given = checked.bare(argument);
    if (isFunctionValue(ts, given)) return [given];
    const inner = literalsGivenTo(checked, given, isWrapperCall);
    return inner.length && isWrapperCall(argument) ? inner : [];
  });
}

export function isCallable(type: CheckerType): boolean {
  const present = type.getNonNullableType();
  return present.getCallSignatures().length > 0 || present.getSymbol()?.name === "Function";
}

export const HTTP_METHODS = ["get", "post", "put", "patch", "delete", "del", "head", "options", "all"];

/** An application, a router or a route of a web framework. */
export function isRouter(type: CheckerType): boolean {
  const present = type.getNonNullableType();
  return ["get", "post", "put", "all"].every((name) => present.getProperty(name));
}
