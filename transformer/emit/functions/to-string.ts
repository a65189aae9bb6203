// Vitest, Playwright and Awilix read a function's parameters from its `toString()`. Advice that is handed a
// destructured argument may check, change or replace it, so the pattern has to wait in the body (parameters.ts). Such a
// function gets a `toString` of its own, as does a class whose constructor is added:
//
//   heddle$syntax.writtenAs(db, "async ({ pool }, use) =>");
//   static { heddle$syntax.classWrittenAs(Child, "class Child extends Parent { static"); }
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { oneLine } from "../../compiler/one-line.js";
import { definesFields, effectiveTarget } from "../../compiler/options.js";
import {
  baseOf,
  contains,
  decoratorsOf,
  hasModifier,
  isAssignedToExports,
  isDerived,
  isStatic,
  isThisParameter,
  isTypeOnly,
  isWrapper,
  outermost,
  writtenTypeOf,
} from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";
import { nameGivenTo } from "./function-names.js";
import { isStatementList } from "./hoisting.js";

type Literal = ts.ArrowFunction | ts.FunctionExpression;

/** Whether `woven` has lost a pattern that it was written with. */
export function hidesPattern({ ts }: FileContext, woven: ts.SignatureDeclaration): boolean {
  const written = ts.getOriginalNode(woven);
  const isRenamed = ({ name }: ts.ParameterDeclaration, index: number): boolean =>
    !ts.isIdentifier(name) && ts.getOriginalNode(woven.parameters[index]?.name) !== name;
  return ts.isFunctionLike(written) && written.parameters.some(isRenamed);
}

/** An argument gets no name from where it stands, so the runtime gives it. */
export function literalAsWritten(file: FileContext, woven: Literal): ts.Expression {
  const { ts, b } = file;
  const written = ts.getOriginalNode(woven) as Literal;
  const name = written.name ? undefined : nameFromPlace(file, written);
  // Only the key knows the name, and that matters more than the text.
  if (!written.name && name === undefined && ts.isPropertyAssignment(outermost(ts, written).parent)) return woven;
  const given = name === undefined ? [] : [b.literal(name)];
  const call = file.runtime("syntax", "writtenAs", woven, b.literal(headOf(file, written)), ...given);
  return b.mappedTo(written, ts.setOriginalNode(call, written));
}

/** The variable that holds the function once it is compiled, if nothing can read it before the next statement. */
export function variableOf(file: FileContext, woven: ts.Node): string | undefined {
  const { ts } = file;
  const written = ts.getOriginalNode(woven);
  if (ts.isFunctionDeclaration(written)) return isStatementList(ts, written.parent) ? written.name?.text : undefined;
  const { parent } = outermost(ts, written);
  const isLast =
    ts.isVariableDeclaration(parent) && (parent.parent as ts.VariableDeclarationList).declarations.at(-1) === parent;
  return isLast && isStatementList(ts, parent.parent.parent.parent)
    ? compiledVariable(file, written, parent)
    : undefined;
}

/** An export becomes a property of its namespace. In CommonJS it does too, unless its value is a bare literal. */
function compiledVariable(
  { ts, plan }: FileContext,
  literal: ts.Node,
  variable: ts.VariableDeclaration,
): string | undefined {
  const statement = variable.parent.parent;
  const isProperty =
    hasModifier(ts, statement, ts.SyntaxKind.ExportKeyword) &&
    (ts.isModuleBlock(statement.parent) || (plan.format === "cjs" && variable.initializer !== literal));
  return ts.isIdentifier(variable.name) && !isProperty ? variable.name.text : undefined;
}

export function variableAsWritten(file: FileContext, variable: string, woven: ts.Node): ts.Expression {
  const head = headOf(file, file.ts.getOriginalNode(woven) as Literal | ts.FunctionDeclaration);
  return file.runtime("syntax", "writtenAs", variable, file.b.literal(head));
}

/** `heddle$syntax.methodsWrittenAs({ db({ pool }, use) {…} }, { db: "db({ pool }, use)" })` */
export function objectAsWritten(file: FileContext, woven: ts.ObjectLiteralExpression): ts.Expression {
  const { ts, b } = file;
  // A spread or a computed key may replace any method before it.
  const last = woven.properties.findLastIndex(({ name }) => !name || ts.isComputedPropertyName(name));
  const heads = woven.properties
    .slice(last + 1)
    .filter((member) => ts.isMethodDeclaration(member) && hidesPattern(file, member))
    .map((member) => ts.getOriginalNode(member) as ts.MethodDeclaration)
    .map((method) => [(method.name as ts.Identifier).text, b.literal(headOf(file, method))] as const);
  const canWrap = heads.length > 0 && !isAssignedToExports(ts, ts.getOriginalNode(woven));
  return canWrap ? file.runtime("syntax", "methodsWrittenAs", woven, b.object(heads)) : woven;
}

/** For the static block of a class. `type` is its value, and `members` have been woven. */
export function membersAsWritten(
  file: FileContext,
  original: ts.ClassLikeDeclaration,
  members: readonly ts.ClassElement[],
): ((type: ts.Expression) => ts.Expression)[] {
  const { ts, b, options } = file;
  return members.flatMap((member) => {
    const written = ts.getOriginalNode(member);
    if (ts.isConstructorDeclaration(member)) {
      const isAdded = written.pos < 0;
      if (!(isAdded ? isDerived(ts, original) : hidesPattern(file, member))) return [];
      const inside = isAdded ? "static" : `constructor(${listOf(file, written as ts.ConstructorDeclaration)})`;
      const head = [...classWords(file, original), "{", inside].join(" ");
      return [(type: ts.Expression) => file.runtime("syntax", "classWrittenAs", type, b.literal(head))];
    }
    if (!ts.isMethodDeclaration(member) || !hidesPattern(file, member)) return [];
    // A standard decorator has run by then, and may have put a function of its own in the method's place.
    const mayBeReplaced = !options.experimentalDecorators && decoratorsOf(ts, member).length > 0;
    const { name } = member;
    if (mayBeReplaced || ts.isPrivateIdentifier(name) || ts.isComputedPropertyName(name)) return [];
    const path = isStatic(ts, member) ? [name.text] : ["prototype", name.text];
    const head = b.literal(headOf(file, written as ts.MethodDeclaration));
    return [(type: ts.Expression) => file.runtime("syntax", "writtenAs", b.member(type, ...path), head)];
  });
}

function classWords({ ts }: FileContext, original: ts.ClassLikeDeclaration): string[] {
  const parent = baseOf(ts, original);
  const name = original.name ? [original.name.text] : [];
  return ["class", ...name, ...(parent ? ["extends", oneLine(ts, parent)] : [])];
}

/** All that comes before the body, without types. */
function headOf(file: FileContext, written: Literal | ts.FunctionDeclaration | ts.MethodDeclaration): string {
  const { ts } = file;
  const async = hasModifier(ts, written, ts.SyntaxKind.AsyncKeyword) ? "async " : "";
  const list = `(${listOf(file, written)})`;
  if (ts.isArrowFunction(written)) return `${async}${list} =>`;
  const [star, name] = [written.asteriskToken ? "*" : "", written.name ? oneLine(ts, written.name) : ""];
  return ts.isMethodDeclaration(written) ? `${async}${star}${name}${list}` : `${async}function${star} ${name}${list}`;
}

function listOf({ ts }: FileContext, { parameters }: ts.SignatureDeclaration): string {
  // The text must be JavaScript, and is never run. So a default with types in it is left out.
  const hasTypes = (node: ts.Node): boolean =>
    ts.isExpression(node) && contains(ts, node, (each) => isTypeOnly(ts, each) || addsType(ts, each));
  const plain = (node: ts.Node): string => oneLine(ts, node, (each) => (hasTypes(each) ? "undefined" : undefined));
  const textOf = ({ dotDotDotToken, name, initializer }: ts.ParameterDeclaration): string =>
    (dotDotDotToken ? "..." : "") + plain(name) + (initializer ? ` = ${plain(initializer)}` : "");
  return parameters
    .filter((parameter) => !isThisParameter(ts, parameter))
    .map(textOf)
    .join(", ");
}

function addsType(ts: Compiler, node: ts.Node): boolean {
  const isTyped = (ts.isParameter(node) || ts.isFunctionLike(node)) && !!writtenTypeOf(ts, node);
  return isTyped || (isWrapper(ts, node) && !ts.isParenthesizedExpression(node));
}

/** The name that the literal has once it is compiled without Heddle. */
function nameFromPlace(file: FileContext, written: Literal): string | undefined {
  const { ts, options } = file;
  const { parent } = outermost(ts, written);
  if (ts.isVariableDeclaration(parent)) return compiledVariable(file, written, parent);
  if (!ts.isPropertyDeclaration(parent)) return nameGivenTo(file, written);
  const isPrivate = ts.isPrivateIdentifier(parent.name);
  // An older target has `Object.defineProperty(this, "field", { value: literal })`.
  if (effectiveTarget(ts, options) < ts.ScriptTarget.ES2022)
    return definesFields(ts, options) && !isPrivate ? "value" : undefined;
  return definesFields(ts, options) ? nameGivenTo(file, written) : undefined;
}
