// Where a value goes when it is an argument, or when one of its methods is called.
import type ts from "typescript";
import {
  accessedName,
  baseOf,
  contains,
  dottedName,
  type FunctionWithBody,
  isAccess,
  parametersOf,
  unwrap,
} from "../../compiler/syntax.js";
import { forwarded, IDENTITIES, invocationOf, visiting } from "./calls.js";
import { constructorOf } from "./classes.js";
import type { Write } from "./engine.js";
import { FORWARDERS, LIST_METHODS, type ListMethod } from "./list-methods.js";
import { includeCopied } from "./members.js";
import { foreignEscape } from "./outside.js";
import { holding, includeParts, partsOf } from "./reading.js";
import type { Reader, Traveller } from "./traveller.js";
import { type BuiltIn, FOREIGN, type Invocation, type ListValue, UNKNOWN, type Value } from "./values.js";

type Invoked = ts.CallExpression | ts.NewExpression;

/** After a spread, an argument may be in any later position. */
interface Position {
  readonly index: number;
  readonly orLater: boolean;
}

export function pass(value: Traveller, call: Invoked, argument: ts.Expression): void {
  const { engine } = value;
  const { checked } = engine;
  const { ts } = checked;
  const args = [...(call.arguments ?? [])];
  const [index, spread] = [args.indexOf(argument), args.findIndex(ts.isSpreadElement)];
  if (checked.isAnnotateCall(call)) return index ? value.arrive(call) : void value.escapes.add("kept");
  const position = spread >= 0 && spread <= index ? { index: spread, orLater: true } : { index, orLater: false };
  const owner = call.expression.kind === ts.SyntaxKind.SuperKeyword ? ts.findAncestor(call, ts.isClassLike) : undefined;
  engine.at((owner && baseOf(ts, owner)) ?? call.expression).each((callee) => passTo(value, call, callee, position));
}

function passTo(value: Traveller, call: Invoked, callee: Value, position: Position, classes: Value[] = []): void {
  const { engine } = value;
  const { checked } = engine;
  const { ts } = checked;
  if (callee.kind === "function") toParameter(value, callee.node, position);
  else if (callee.kind === "bound")
    toParameter(value, callee.target.node, callee.isShifted ? { index: 0, orLater: true } : position);
  else if (callee.kind === "class") {
    const [constructor, base] = [constructorOf(ts, callee.node), baseOf(ts, callee.node)];
    if (constructor) toParameter(value, constructor as FunctionWithBody, position);
    else if (base && !classes.includes(callee))
      engine.at(base).each((each) => passTo(value, call, each, position, [...classes, callee]));
  } else if (callee.kind === "builtIn" && ts.isCallExpression(call)) toBuiltIn(value, call, callee, position);
  else if (callee.kind === "foreign" && ts.isNewExpression(call) && dottedName(ts, call.expression) === "Promise")
    value.calls.add({ node: call, invocation: everyArgument(value, call, FOREIGN) });
  else if (callee.kind === "foreign")
    value.escapes.add(engine.shared(call, "escape", () => foreignEscape(checked, call)));
  else if (callee.kind === "unknown") value.escapes.add("lost");
}

function everyArgument({ engine }: Traveller, call: Invoked, value: Value): Invocation {
  return { args: [{ cell: holding(engine, call, value), isSpread: true }] };
}

function toParameter(value: Traveller, code: FunctionWithBody, { index, orLater }: Position): void {
  const { engine } = value;
  const { ts, reliance } = engine.checked;
  const { parameters, readsArguments } = engine.shared(code, "parameters", () => {
    reliance.words.add("arguments");
    const isArguments = (node: ts.Node): boolean => ts.isIdentifier(node) && node.text === "arguments";
    return {
      parameters: parametersOf(ts, code).map((node) => ({ node, isRest: !!node.dotDotDotToken })),
      readsArguments: !ts.isArrowFunction(code) && contains(ts, code, isArguments),
    };
  });
  if (readsArguments) value.escapes.add("lost");
  parameters.forEach(({ node, isRest }, at) => {
    if (isRest && (orLater || index >= at)) value.heldIn(node, undefined);
    else if (at === index || (orLater && at > index)) value.arrive(node);
  });
}

/** It goes into the list that `call` makes, as itself or, if it is a list, as its items. */
const flattenedInto =
  (call: ts.Node): Reader =>
  (value) => {
    value.heldIn(call, undefined);
    value.readers.add(undefined, (item) => item.heldIn(call, undefined));
  };

const pairedIn =
  ({ expression }: ts.CallExpression): Reader =>
  (value) =>
    value.heldIn(expression, undefined);

function toBuiltIn(value: Traveller, call: ts.CallExpression, { name, receiver }: BuiltIn, position: Position): void {
  const { engine } = value;
  const isFirst = !position.index;
  if (receiver?.kind === "list")
    return toListMethod(value, call, LIST_METHODS.get(name) as ListMethod, receiver, position);
  if (receiver) {
    const code = receiver.kind === "bound" ? receiver.target.node : receiver.kind === "function" && receiver.node;
    if (!code) return void value.escapes.add("kept");
    const anywhere = (each: Traveller): void => toParameter(each, code, { index: 0, orLater: true });
    if (isFirst) value.becomesThisOf(code);
    if (name === "apply") value.readers.add(undefined, anywhere);
    if (position.orLater || (!isFirst && receiver.kind === "bound")) anywhere(value);
    else if (!isFirst && name !== "apply") toParameter(value, code, { ...position, index: position.index - 1 });
  } else if (name === "Object.assign") {
    const [target, ...sources] = partsOf(engine, call.arguments, engine.top);
    if (position.orLater || !target) return void value.escapes.add("lost");
    if (!isFirst)
      return value.readers.add(undefined, (member, key) => target.cell.each((each) => member.storedIn(each, key)));
    value.arrive(call);
    if (sources.some(({ isSpread }) => isSpread)) value.escapes.add("lost");
    for (const source of call.arguments.slice(1))
      value.writes.add(undefined, {
        holder: call.arguments[0] as ts.Expression,
        value: (key, scope) =>
          engine.cell(source, scope, (cell) => includeCopied(engine, cell, engine.at(source, scope), key)),
      });
  } else if (IDENTITIES.has(name) || name === "Promise.resolve") value.arrive(call);
  else if (call.arguments.length > 1) value.escapes.add("lost");
  else if (name === "Object.entries") value.readers.add(undefined, pairedIn(call));
  else if (name !== "Object.keys") value.readers.add(undefined, (member) => member.heldIn(call, undefined));
}

function toListMethod(
  value: Traveller,
  call: ts.CallExpression,
  method: ListMethod,
  list: ListValue,
  { index }: Position,
): void {
  const { gives, visits, addsFrom } = method;
  if (addsFrom !== undefined) value.heldIn(list.node, undefined);
  else if (gives === "joined") flattenedInto(call)(value, undefined);
  else if (visits && index) value.escapes.add("lost");
  else if (visits) {
    value.calls.add({ node: call, invocation: visiting(value.engine, list, visits) });
    if (gives === "mapped") value.results.add((result) => result.heldIn(call, undefined));
    else if (gives === "flatMapped") value.results.add(flattenedInto(call));
    else if (gives === "other") value.results.add((result) => result.escapes.add("lost"));
  }
}

export function callMethod(value: Traveller, call: ts.CallExpression, access: ts.AccessExpression): void {
  const { engine, origin } = value;
  const { ts } = engine.checked;
  const name = accessedName(ts, access);
  // What a call makes may be a list, or a bound function.
  const isNamed = ts.isObjectLiteralExpression(origin) || ts.isClassLike(origin) || ts.isSourceFile(origin);
  const method = isNamed || ts.isFunctionLike(origin) ? undefined : LIST_METHODS.get(name);
  // A promise is taken for its value, which `then` hands to other code.
  if (name === "then") value.escapes.add("lost");
  if (method) callListMethod(value, call, method);
  else if (!isNamed && FORWARDERS.has(name)) {
    if (name !== "bind") {
      value.calls.add({ node: call, invocation: forwarded(name as string, invocationOf(engine, call, engine.top)) });
      return void value.results.add((result) => result.arrive(call));
    }
    value.arrive(call);
    // Its later arguments are then out of their places.
    if (call.arguments.length > 1 || call.arguments.some(ts.isSpreadElement))
      value.calls.add({ node: call, invocation: everyArgument(value, call, UNKNOWN) });
  } else if (!ts.isSourceFile(origin))
    engine.at(access).each((callee) => {
      if (callee.kind === "function" && !ts.isArrowFunction(callee.node)) value.becomesThisOf(callee.node);
      else if (callee.kind === "unknown" && !isNamed) value.escapes.add("lost");
    });
}

function callListMethod(
  list: Traveller,
  call: ts.CallExpression,
  { gives, visits, addsFrom, moves }: ListMethod,
): void {
  const { engine } = list;
  const { ts } = engine.checked;
  const eachItem = (reader: Reader): void => list.readers.add(undefined, reader);
  const callee = unwrap(ts, call.expression);
  const added =
    addsFrom === undefined ? [] : call.arguments.slice(call.arguments.some(ts.isSpreadElement) ? 0 : addsFrom);
  const value: Write["value"] = (_key, scope) =>
    engine.cell(call, scope, (cell) => includeParts(engine, cell, partsOf(engine, added, scope)));
  if ((added.length || moves) && isAccess(ts, callee))
    list.writes.add(undefined, { holder: callee.expression, call, ...(added.length && { value }) });

  if (gives === "itself") list.arrive(call);
  else if (gives === "item") eachItem((item) => item.arrive(call));
  else if (gives === "selection" || gives === "joined") eachItem((item) => item.heldIn(call, undefined));
  else if (gives === "pairs") eachItem(pairedIn(call));
  else if (gives === "flat") eachItem(call.arguments.length ? (item) => item.escapes.add("lost") : flattenedInto(call));
  else if (gives === "other" && call.arguments.length < 2) eachItem((item) => item.escapes.add("lost"));

  const [callback] = call.arguments;
  if (!visits || !callback) return;
  engine.at(callback).each((visitor) =>
    visits.forEach((visited, index) => {
      const give = (each: Traveller): void => {
        // Such as `Boolean`, or a package's wrapper.
        if (visitor.kind === "foreign") each.escapes.add("kept");
        else if (visitor.kind === "builtIn") each.escapes.add("lost");
        else passTo(each, call, visitor, { index, orLater: false });
      };
      if (visited === "item") eachItem(give);
      else if (visited === "list") give(list);
    }),
  );
}
