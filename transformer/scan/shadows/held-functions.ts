// The functions that a class's objects hold besides its methods. An inherited annotation on the class covers them.
//
//   this.ban = () => {}     is woven where it is written
//   purge = purgeAll        has other callers, so the field gets a function that runs the advice and then calls it
import type ts from "typescript";
import { holderOfThis } from "../../compiler/scopes.js";
import {
  accessedName,
  choicesOf,
  contains,
  dottedName,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isFunctionValue,
  isStoringAssignment,
  itemsOf,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import { reachable } from "../../model/collections.js";
import type { Shadow } from "../../model/shadows.js";
import type { Modifier } from "../../model/types.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithDeclarations } from "../program/declarations.js";
import { memberName } from "../program/member-syntax.js";
import type { ScannedMember, WithMembers } from "../program/members.js";
import { handsOnTo, isWrapperCall, mayBeFunction, wrappedArguments } from "../program/wrapped-function.js";
import { FunctionValues } from "../values/function-values.js";
import { type Cell, isWithin } from "../values/values.js";
import { ForwardedExecution } from "./forwarded-execution.js";
import type { HandOverReaders } from "./hand-overs.js";

interface Held {
  readonly value: ts.Node;
  readonly name: string;
  /** The field that declares it, or else the assignment. */
  readonly declaration: ts.Node;
}

export function findHeldFunctions(readers: HandOverReaders, type: ts.ClassLikeDeclaration): Shadow[] {
  const { ts, reliance } = readers;
  const found: Shadow[] = [];
  reliance.classesWithHeld.add(type.getSourceFile().fileName);
  const pending = heldIn(readers, type).reverse();
  for (let held = pending.pop(); held; held = pending.pop()) {
    const { value } = held;
    const inner = (values: readonly ts.Node[]): Held[] => values.map((each) => ({ ...held, value: each }));
    const choices = hasBody(ts, value)
      ? [value]
      : choicesOf(ts, value as ts.Expression).map((each) => readers.bare(each));
    const [node] = choices;
    if (!node || choices.length > 1) pending.push(...inner(choices));
    else if (hasBody(ts, node)) found.push(...inPlace(readers, type, held, node));
    else if (ts.isArrayLiteralExpression(node))
      pending.push(...inner(itemsOf(node.elements).filter((each) => !ts.isSpreadElement(each))));
    else if (ts.isObjectLiteralExpression(node))
      for (const member of itemsOf(node.properties).filter(
        (each) => !ts.isSpreadAssignment(each) && !ts.isAccessor(each),
      )) {
        const given = ts.isPropertyAssignment(member)
          ? member.initializer
          : ts.isShorthandPropertyAssignment(member)
            ? member.name
            : member;
        pending.push({ ...held, value: given, name: memberName(readers, member) });
      }
    else if (!ts.isLiteralExpression(node) && !ts.isNewExpression(node) && mayBeFunction(readers, node)) {
      const wrapped = isWrapperCall(readers, node) ? wrappedArguments(readers, node as ts.CallExpression) : [];
      const callee = ts.isCallExpression(node) && unwrap(ts, node.expression);
      const isBound = callee && isAccess(ts, callee) && accessedName(ts, callee) === "bind";
      const isWrapper = !isBound && wrapped.some((each) => handsOnTo(readers, node as ts.CallExpression, each));
      const own = isWrapper ? wrapped.filter((each) => !isInjected(readers, type, each)) : [];
      if (own.length) pending.push(...inner(own));
      else if (!isInjected(readers, type, isBound ? callee.expression : node))
        found.push(...forwarded(readers, type, held, node));
    }
  }
  return found;
}

function heldIn(checked: CheckedProgram, type: ts.ClassLikeDeclaration): Held[] {
  const { ts, reliance } = checked;
  const held: Held[] = [];
  const isThis = (node: ts.Expression): boolean =>
    unwrap(ts, node).kind === ts.SyntaxKind.ThisKeyword && holderOfThis(ts, node)?.parent === type;
  const fields = itemsOf(type.members).filter(ts.isPropertyDeclaration);
  for (const field of fields)
    if (field.initializer)
      held.push({ value: field.initializer, name: memberName(checked, field), declaration: field });
  walk(ts, type, (node) => {
    const count = held.length;
    const target = isStoringAssignment(ts, node) && unwrap(ts, node.left);
    if (target && isAccess(ts, target) && isThis(target.expression)) {
      const name = accessedName(ts, target) ?? "anonymous";
      const declaration = fields.find((each) => memberName(checked, each) === name) ?? node;
      held.push({ value: (node as ts.BinaryExpression).right, name, declaration });
    } else if (ts.isCallExpression(node) && dottedName(ts, node.expression) === "Object.assign") {
      const [first, ...sources] = itemsOf(node.arguments);
      if (first && isThis(first))
        held.push(...sources.map((value) => ({ value, name: "anonymous", declaration: node })));
    }
    if (held.length > count) reliance.found.push(node);
    return true;
  });
  return held;
}

/** It comes from a parameter of the class's code, or is a member of the object already. */
function isInjected({ ts, evaluator }: HandOverReaders, type: ts.Node, node: ts.Expression): boolean {
  if (isFunctionValue(ts, unwrap(ts, node)) || ts.isSpreadElement(node)) return false;
  const seen = new Set<Cell>();
  for (let cell: Cell | undefined = evaluator.evaluate(node); cell && !seen.has(cell) && isWithin(cell.node, type);) {
    const { node: step }: Cell = cell;
    // The members of an object that the class makes for itself are not given to it.
    const origins =
      seen.size && cell.holder?.node.kind === ts.SyntaxKind.ThisKeyword
        ? reachable([cell], (each) => (ts.isParameter(each.node) ? [] : each.sources))
        : [];
    if ([...origins].some((each) => ts.isNewExpression(each.node))) return false;
    if (ts.isParameter(step) || step.kind === ts.SyntaxKind.ThisKeyword) return true;
    seen.add(cell);
    const callee: ts.Expression | false = ts.isCallExpression(step) && unwrap(ts, step.expression);
    // What one of its own methods makes is its own.
    if (callee)
      cell =
        isAccess(ts, callee) && callee.expression.kind !== ts.SyntaxKind.ThisKeyword
          ? evaluator.evaluate(callee.expression)
          : undefined;
    else cell = cell.holder ?? cell.onlySource;
  }
  return false;
}

function namedAs(
  { ts, declarations, members }: WithDeclarations & WithMembers,
  type: ts.ClassLikeDeclaration,
  { name, declaration }: Held,
  code: FunctionWithBody,
): ScannedMember {
  const modifiers: Modifier[] | undefined = ts.isPropertyDeclaration(declaration) ? undefined : ["public"];
  return members.asNamed({ code, declaration, name, owner: declarations.at(type), kind: "method", modifiers });
}

function inPlace(
  readers: HandOverReaders,
  type: ts.ClassLikeDeclaration,
  held: Held,
  code: FunctionWithBody,
): Shadow[] {
  const { executions } = readers;
  return executions.of(code).selectedBy === "callback"
    ? [executions.held(namedAs(readers, type, held, code), code)]
    : [];
}

function forwarded(readers: HandOverReaders, type: ts.ClassLikeDeclaration, held: Held, node: ts.Expression): Shadow[] {
  const { ts, evaluator, executions } = readers;
  const { functions, lost } = new FunctionValues(readers, evaluator).add(node, false);
  const targets = functions.map(({ code }) => executions.of(code));
  const [first] = functions;
  if (!first && !lost.length) return [];
  const isKeptAsItIs = ts.isShorthandPropertyAssignment(node.parent) || isCompared(readers, type, held.name);
  const obstacle = !first ? OBSTACLES.unknownFunction : isKeptAsItIs ? OBSTACLES.cannotForward : undefined;
  const member = first ? namedAs(readers, type, held, first.code) : readers.members.asCalled(held.declaration, node);
  return [new ForwardedExecution(readers, node, { member, within: readers.declarations.at(type), targets, obstacle })];
}

/** `this.release === noop` would be false of a function that stands in for `noop`. */
function isCompared({ ts, reliance }: CheckedProgram, type: ts.Node, name: string): boolean {
  const { EqualsEqualsToken, ExclamationEqualsEqualsToken } = ts.SyntaxKind;
  const isField = (node: ts.Expression): boolean => isAccess(ts, node) && accessedName(ts, node) === name;
  const isNothing = (node: ts.Expression): boolean =>
    node.kind === ts.SyntaxKind.NullKeyword || dottedName(ts, node) === "undefined";
  reliance.words.add(name);
  return contains(ts, type.getSourceFile(), (node) => {
    if (!ts.isBinaryExpression(node)) return false;
    const { kind } = node.operatorToken;
    const sides = [unwrap(ts, node.left), unwrap(ts, node.right)];
    return (
      kind >= EqualsEqualsToken && kind <= ExclamationEqualsEqualsToken && sides.some(isField) && !sides.some(isNothing)
    );
  });
}
