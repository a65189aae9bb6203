// A function's own statements as the core of its advice. After advice needs the result, so `return` must not leave:
//
//   body: {
//     if (!id) { result = null; break body; }
//     result = rows.get(id);
//   }
import type ts from "typescript";
import { contains } from "../../compiler/syntax.js";
import type { Mentions } from "../../compiler/word-search.js";
import type { Core } from "../advice/stages.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import type { Facts } from "./code-facts.js";

export interface Body {
  readonly statements: readonly ts.Statement[];
  readonly facts: Facts;
  readonly names: LocalNames;
  /** `atEnd` for an async function, which settles once the body is over; `inPlace` for an async generator. */
  readonly awaits: "never" | "atEnd" | "inPlace";
  /** How many statements must stay outside any block: the compiler looks there for `super()`. */
  readonly unwrapped: number;
}

/** Rewrites each `return` of these statements' own function. */
export function mapReturns(
  { ts, context }: FileContext,
  statements: readonly ts.Statement[],
  replace: (node: ts.ReturnStatement) => ts.Statement | ts.Statement[],
  mayReturn: Mentions = () => true,
): ts.Statement[] {
  const visit = (node: ts.Node): ts.VisitResult<ts.Node> => {
    if (ts.isReturnStatement(node)) return replace(node);
    const isLeaf =
      !mayReturn(node) ||
      ts.isExpression(node) ||
      ts.isFunctionLike(node) ||
      ts.isClassLike(node) ||
      ts.isVariableStatement(node);
    return isLeaf ? node : ts.visitEachChild(node, visit, context);
  };
  return statements.flatMap((statement) => visit(statement) as ts.Statement | ts.Statement[]);
}

/**
 * At the top of a function, and only there, a function declaration may share its name with a parameter, a `var` or
 * another function. Such a one becomes `var name = function () {}`, placed first, which is what it means.
 */
export function withoutClashes(
  { ts, b }: FileContext,
  statements: readonly ts.Statement[],
  parameters: readonly string[],
  facts: Facts,
): readonly ts.Statement[] {
  const functions = statements.filter(ts.isFunctionDeclaration).filter(({ body }) => body);
  const names = functions.map(({ name }) => name?.text ?? "");
  const clashes = (name: string): boolean =>
    parameters.includes(name) || facts.vars.has(name) || names.indexOf(name) !== names.lastIndexOf(name);
  const clashing = functions.filter((_, index) => clashes(names[index] ?? ""));
  const variables = clashing.map((node) => {
    const name = node.name?.text ?? "";
    facts.addVar(name);
    return b.replacing(node, b.declare("var", name, b.asExpression(node, ts.getModifiers(node))));
  });
  const isMoved = (statement: ts.Statement): boolean => clashing.some((each) => each === statement);
  return [
    ...variables,
    ...statements.map((each) => (isMoved(each) ? b.f.createNotEmittedStatement(b.block([])) : each)),
  ];
}

export function bodyCore(file: FileContext, body: Body): Core {
  return {
    returnsThenable: body.awaits === "atEnd",
    returning: () => body.statements,
    assigning: (result) => assigning(file, body, result),
  };
}

function assigning(
  file: FileContext,
  { statements, facts, names, awaits, unwrapped }: Body,
  result: string,
): ts.Statement[] {
  const { b, ts } = file;
  const last = statements.at(-1);
  const disposes = statements.some(
    (each) => ts.isVariableStatement(each) && each.declarationList.flags & ts.NodeFlags.Using,
  );
  const mayReturn = facts.mayReturn();
  const returnsEarly = (from: readonly ts.Statement[]): boolean =>
    from.some((each) =>
      contains(
        ts,
        each,
        (node) => ts.isReturnStatement(node) && node !== last,
        (node) => !mayReturn(node) || ts.isFunctionLike(node) || ts.isExpression(node),
      ),
    );
  const label = returnsEarly(statements) ? names.get("body") : undefined;
  const awaitsInPlace = awaits === "inPlace" || (awaits === "atEnd" && !label && !disposes);

  // A `finally` or a `catch` can cancel a return, and leave its value behind.
  const reset = label && facts.hasTry ? file.undefined : undefined;
  // A `return;` leaves a statement behind, for breakpoints and for coverage.
  const bare = (node: ts.Node): ts.Expression | undefined => (node === last ? file.undefined : reset);
  const leave = (node: ts.ReturnStatement): ts.Statement[] => {
    const value = node.expression ? (awaitsInPlace ? b.await(node.expression) : node.expression) : bare(node);
    const steps = [
      ...(value ? [b.statement(b.assign(result, value))] : []),
      ...(node === last ? [] : [b.f.createBreakStatement(label)]),
    ];
    return steps.map((step, index) => (index ? step : b.replacing(node, step)));
  };
  const rewritten = mapReturns(file, statements, leave, mayReturn);
  if (reset && !(last && (ts.isReturnStatement(last) || ts.isThrowStatement(last))))
    rewritten.push(b.statement(b.assign(result, reset)));

  const settle = awaits === "atEnd" && !awaitsInPlace ? [b.statement(b.assign(result, b.await(result)))] : [];
  if (!label && !disposes) return rewritten;
  const outside = returnsEarly(statements.slice(0, unwrapped)) ? 0 : unwrapped;
  const block = b.block(rewritten.slice(outside));
  return [...rewritten.slice(0, outside), label ? b.f.createLabeledStatement(label, block) : block, ...settle];
}
