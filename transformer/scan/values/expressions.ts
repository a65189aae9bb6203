// The values of each kind of expression.
import type ts from "typescript";
import { holderOfThis, lookUp } from "../../compiler/scopes.js";
import {
  accessedName,
  baseOf,
  dottedName,
  isAccess,
  isFunctionValue,
  isPlainAssignment,
  isStatic,
  isStoringAssignment,
  spanOf,
  unwrap,
} from "../../compiler/syntax.js";
import { fillCall, GLOBAL_FUNCTIONS } from "./calls.js";
import type { Engine } from "./engine.js";
import { literalPiece, type Piece } from "./located-text.js";
import { eachKey, partsOf, read } from "./reading.js";
import { awaited } from "./scopes.js";
import { type Cell, FOREIGN, isOpaque, type Primitive, scopeAround, UNDEFINED, UNKNOWN, type Value } from "./values.js";
import { fillName, includeByType } from "./variables.js";

/** A constant that doubles itself a few dozen times would otherwise fill the memory. */
const MOST_PIECES = 50_000;

const NAMED_NUMBERS: ReadonlyMap<string, number> = new Map([
  ["Infinity", Infinity],
  ["Number.MAX_SAFE_INTEGER", Number.MAX_SAFE_INTEGER],
  ["Number.MIN_SAFE_INTEGER", Number.MIN_SAFE_INTEGER],
]);

const primitive = (value: Primitive["value"]): Primitive => ({ kind: "primitive", value });

export function fillExpression(engine: Engine, cell: Cell): void {
  const { ts } = engine.checked;
  const { SyntaxKind } = ts;
  const { node, scope } = cell;
  const global = globalValue(engine, node);
  if (global) cell.put(global);
  else if (ts.isIdentifier(node)) fillName(engine, cell, node);
  else if (isAccess(ts, node)) fillAccess(engine, cell, node);
  else if (ts.isCallExpression(node) || ts.isNewExpression(node)) fillCall(engine, cell, node);
  else if (isFunctionValue(ts, node)) cell.put({ kind: "function", node, scope });
  else if (ts.isClassExpression(node)) cell.put({ kind: "class", node, scope });
  else if (ts.isObjectLiteralExpression(node)) cell.put({ kind: "object", node, scope });
  else if (ts.isArrayLiteralExpression(node))
    cell.put({ kind: "list", node, scope, parts: partsOf(engine, node.elements, scope), isOrdered: true });
  else if (ts.isStringLiteralLike(node)) cell.put(textOf(node));
  else if (ts.isNumericLiteral(node)) cell.put(primitive(Number(node.text)));
  else if (ts.isTemplateExpression(node)) fillTemplate(engine, cell, node);
  else if (ts.isBinaryExpression(node)) fillBinary(engine, cell, node);
  else if (ts.isAwaitExpression(node)) cell.include(awaited(engine, engine.at(node.expression, scope)));
  else if (ts.isConditionalExpression(node))
    for (const each of [node.whenTrue, node.whenFalse]) cell.include(engine.at(each, scope));
  else if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.MinusToken)
    engine.at(node.operand, scope).each((each) => cell.put(isNumber(each) ? primitive(-each.value) : FOREIGN));
  else if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) fillThis(engine, cell);
  else if (node.kind === SyntaxKind.NullKeyword) cell.put(primitive(null));
  else if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    cell.put(primitive(node.kind === SyntaxKind.TrueKeyword));
  else if (ts.isVoidExpression(node) || ts.isOmittedExpression(node)) cell.put(UNDEFINED);
  else
    cell.put(
      ts.isYieldExpression(node) || ts.isTaggedTemplateExpression(node) || ts.isMetaProperty(node) ? UNKNOWN : FOREIGN,
    );
}

function globalValue({ checked: { ts } }: Engine, node: ts.Node): Value | undefined {
  const root = isAccess(ts, node) ? unwrap(ts, node.expression) : node;
  const name = (ts.isIdentifier(root) && dottedName(ts, node as ts.Expression)) || "";
  if ((!NAMED_NUMBERS.has(name) && !GLOBAL_FUNCTIONS.has(name)) || lookUp(ts, root as ts.Identifier)) return undefined;
  return GLOBAL_FUNCTIONS.has(name) ? { kind: "builtIn", name } : primitive(NAMED_NUMBERS.get(name));
}

function fillAccess(engine: Engine, cell: Cell, node: ts.AccessExpression): void {
  const { checked } = engine;
  const { ts, checker } = checked;
  const holder = (cell.holder = engine.at(node.expression, cell.scope));
  if (ts.isOptionalChain(node)) holder.each((each) => (isOpaque(each) || isNullish(each)) && cell.put(UNDEFINED));
  eachKey(engine, node, cell.scope, (key) =>
    holder.each((each) => {
      if (!isOpaque(each)) return read(engine, cell, each, key);
      if (each === FOREIGN && key === "bind") return cell.put({ kind: "builtIn", name: key, receiver: each });
      const symbol = ts.isPropertyAccessExpression(node)
        ? checker.getSymbolAtLocation(node)
        : key === undefined
          ? undefined
          : checker
              .getTypeAtLocation(node.expression)
              .getNonNullableType()
              .getProperty(accessedName(ts, node) ?? key);
      includeByType(engine, cell, each, symbol);
    }),
  );
}

function fillThis(engine: Engine, cell: Cell): void {
  const { ts } = engine.checked;
  const member = holderOfThis(ts, cell.node);
  const owner = member?.parent;
  if (!member || !owner) return cell.put(UNKNOWN);
  const scope = scopeAround(member, cell.scope);
  const self = (value: Value): void =>
    cell.put(value.kind === "class" && !isStatic(ts, member) ? engine.instance(value.node, !!base) : value);
  const base = cell.node.kind === ts.SyntaxKind.SuperKeyword && ts.isClassLike(owner) ? baseOf(ts, owner) : undefined;
  if (cell.node.kind === ts.SyntaxKind.SuperKeyword) return base ? engine.at(base, scope).each(self) : self(UNKNOWN);
  const includeOwner = (): void => {
    if (ts.isClassLike(owner)) engine.declared(owner, scope).each(self);
    else if (ts.isObjectLiteralExpression(owner)) cell.include(engine.at(owner, scopeAround(owner, scope)));
    else cell.put(UNKNOWN);
  };
  if (scope.code !== member || !scope.invocations) return includeOwner();
  scope.invocations.each(({ self: given }) => {
    if (!given) return includeOwner();
    // Whoever calls a class's method on an object that cannot be followed, it is of that class.
    cell.include(given, (value) => (isOpaque(value) && ts.isClassLike(owner) ? void includeOwner() : value));
  });
}

function isNullish(value: Value): boolean {
  return value.kind === "primitive" && (value.value === undefined || value.value === null);
}

function isNumber(value: Value): value is Primitive & { readonly value: number } {
  return value.kind === "primitive" && typeof value.value === "number";
}

function fillBinary(engine: Engine, cell: Cell, node: ts.BinaryExpression): void {
  const { ts } = engine.checked;
  const { SyntaxKind } = ts;
  const { kind } = node.operatorToken;
  const side = (each: ts.Expression): Cell => engine.at(each, cell.scope);
  const arithmetic = (compute: (left: number, right: number) => number): void =>
    combine(cell, side(node.left), side(node.right), (left, right) => {
      if (isNumber(left) && isNumber(right)) return primitive(compute(left.value, right.value));
      const joins = kind === SyntaxKind.PlusToken && [left, right].some(({ value }) => typeof value === "string");
      return joins ? joined(piecesOf(left, node.left), piecesOf(right, node.right)) : FOREIGN;
    });
  if (kind === SyntaxKind.PlusToken) arithmetic((left, right) => left + right);
  else if (kind === SyntaxKind.MinusToken) arithmetic((left, right) => left - right);
  else if (kind === SyntaxKind.AsteriskToken) arithmetic((left, right) => left * right);
  else if (kind === SyntaxKind.CommaToken || isPlainAssignment(ts, node)) cell.include(side(node.right));
  else if (isStoringAssignment(ts, node)) cell.include(side((node as ts.BinaryExpression).left));
  else if (kind === SyntaxKind.BarBarToken || kind === SyntaxKind.QuestionQuestionToken) {
    const { left, right } = node as ts.BinaryExpression;
    let hasRight = false;
    cell.include(side(left), (value) => {
      const fails = kind === SyntaxKind.BarBarToken ? value.kind === "primitive" && !value.value : isNullish(value);
      if (!hasRight && (fails || isOpaque(value))) cell.include(side(right));
      hasRight ||= fails || isOpaque(value);
      return fails ? undefined : value;
    });
  } else {
    // Also the left side of `&&`, which gets through only if it is falsy.
    cell.put(FOREIGN);
    if (kind === SyntaxKind.AmpersandAmpersandToken) cell.include(side((node as ts.BinaryExpression).right));
  }
}

function combine(cell: Cell, lefts: Cell, rights: Cell, compute: (left: Primitive, right: Primitive) => Value): void {
  for (const operand of [lefts, rights]) operand.each(({ kind }) => kind !== "primitive" && cell.put(FOREIGN));
  lefts.each((left) => {
    if (left.kind === "primitive") rights.each((right) => right.kind === "primitive" && cell.put(compute(left, right)));
  });
}

function fillTemplate(engine: Engine, cell: Cell, { head, templateSpans }: ts.TemplateExpression): void {
  const step = (fill: (each: Cell) => void): Cell => engine.cell(cell.node, cell.scope, fill);
  const whole = templateSpans.reduce(
    (before, { expression, literal }) =>
      step((each) =>
        combine(each, before, engine.at(expression, cell.scope), (left, right) =>
          joined(piecesOf(left, expression), piecesOf(right, expression), piecesOf(textOf(literal), literal)),
        ),
      ),
    step((each) => each.put(textOf(head))),
  );
  cell.include(whole);
}

function textOf(literal: ts.LiteralLikeNode): Primitive {
  return { kind: "primitive", value: literal.text, pieces: [literalPiece(literal, literal.getSourceFile())] };
}

function piecesOf({ value, pieces }: Primitive, written: ts.Node): readonly Piece[] {
  return pieces ?? [{ text: String(value), spanAt: () => spanOf(written) }];
}

function joined(...parts: (readonly Piece[])[]): Value {
  const pieces = parts.flat().filter(({ text }) => text);
  if (pieces.length > MOST_PIECES) return FOREIGN;
  return { kind: "primitive", value: pieces.map(({ text }) => text).join(""), pieces };
}
