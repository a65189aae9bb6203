// Weaves a constructor. The compiler and the engine both run code of their own at its start: parameter properties
// and field initializers. Where that would come outside the advice, it is first written into the body.
import type ts from "typescript";
import { hasNativeFields } from "../../compiler/options.js";
import {
  decoratorsOf,
  type FunctionWithBody,
  isDerived,
  isParameterProperty,
  splitDirectives,
  unwrap,
} from "../../compiler/syntax.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { wraps } from "../../plan/layer-traits.js";
import type { FileContext } from "../file/file-context.js";
import { mapReturns } from "../functions/body.js";
import { weaveFunction } from "../functions/execution.js";
import { areWorthMoving, type Constructor, moveFields, NO_FIELDS } from "./field-initializers.js";

export interface ConstructorWork {
  readonly plan: ShadowPlan | undefined;
  /** The advised write for a parameter property, if it has one. */
  assignment(parameter: ts.ParameterDeclaration): ts.Expression | undefined;
}

export function findConstructor({ ts }: FileContext, members: readonly ts.ClassElement[]): Constructor | undefined {
  return members.find((member): member is Constructor => ts.isConstructorDeclaration(member) && !!member.body);
}

/** The class's members, with the constructor woven. */
export function weaveConstructor(
  file: FileContext,
  owner: ts.ClassLikeDeclaration,
  work: ConstructorWork,
): readonly ts.ClassElement[] {
  const { ts, b, options } = file;
  const { plan } = work;
  const written = findConstructor(file, owner.members);
  const derived = isDerived(ts, owner);
  const properties = written?.parameters.filter((parameter) => isParameterProperty(ts, parameter)) ?? [];
  const advised = properties.map((parameter) => work.assignment(parameter));
  if (!plan && !advised.some(Boolean)) return owner.members;

  const node = written ?? implicitConstructor(file, derived);
  const mayRename = !!plan && node.parameters.some(({ name }) => !ts.isIdentifier(name));
  const isWrapped = !!plan?.layers.some(wraps);
  const isNative = hasNativeFields(ts, options);
  const needsLowering = properties.length > 0 && (advised.some(Boolean) || mayRename || isWrapped);
  // Lowered fields must still follow the parameter properties. A base class's run before its constructor does.
  const mustMove = (needsLowering || (derived && isWrapped)) && !isNative;
  const moves = mustMove || (!!plan && !derived && areWorthMoving(file, owner, node));
  const movable = moves ? moveFields(file, owner, node) : NO_FIELDS;
  const moved = movable ?? NO_FIELDS;
  // Native fields come before the parameter properties have their values.
  const lowers = needsLowering || (properties.length > 0 && isNative && moved.areWatched);
  const lowered = lowers ? properties.map(({ name }) => (name as ts.Identifier).text) : [];
  const assignments = lowered.map((name, index) =>
    b.mappedTo(
      properties[index] as ts.Node,
      b.statement(advised[index] ?? b.assign(b.member(b.f.createThis(), name), name)),
    ),
  );
  // Initializers that cannot move come first, and may read a parameter property. So the compiler assigns that too.
  const isKept = ({ initializer }: ts.ParameterDeclaration): boolean =>
    mustMove && !movable && !(mayRename && initializer);
  const replaced = lowers ? properties.filter((parameter) => !isKept(parameter)) : [];
  const setup = isNative ? [...moved.statements, ...assignments] : [...assignments, ...moved.statements];

  const [directives, statements] = splitDirectives(ts, node.body.statements);
  const isSuperCall = (each: ts.Statement): boolean => {
    const call = ts.isExpressionStatement(each) ? unwrap(ts, each.expression) : undefined;
    return !!call && ts.isCallExpression(call) && call.expression.kind === ts.SyntaxKind.SuperKeyword;
  };
  const unwrapped = statements.findIndex(isSuperCall) + 1;
  const complete = statements.toSpliced(unwrapped, 0, ...setup);
  const onlyEnters = !plan || plan.layers.every(({ kind }) => kind === "before");
  const body = b.f.updateBlock(
    node.body,
    ts.setTextRange(
      b.f.createNodeArray([...directives, ...(onlyEnters ? complete : returningThis(file, complete))]),
      node.body.statements,
    ),
  );
  const parameters = lowers
    ? node.parameters.map((each) => (isKept(each) ? each : withoutModifiers(file, each)))
    : node.parameters;
  let constructor = b.f.updateConstructorDeclaration(node, node.modifiers, parameters, body);
  if (plan) {
    const details = { unwrapped, isImplicit: !written };
    const woven = weaveFunction(
      file,
      plan,
      constructor as FunctionWithBody,
      ts.getOriginalNode(written ?? owner),
      details,
    );
    constructor = b.f.updateConstructorDeclaration(constructor, node.modifiers, woven.parameters, woven.body);
  }

  const declared = replaced.map(({ name }) =>
    b.f.createPropertyDeclaration(undefined, (name as ts.Identifier).text, undefined, undefined, undefined),
  );
  const members = owner.members.flatMap(
    (member) => moved.remains.get(member) ?? (member === written ? constructor : member),
  );
  return [...declared, ...members, ...(written ? [] : [constructor])];
}

/** `constructor(...args) { super(...args); }` */
function implicitConstructor(file: FileContext, derived: boolean): Constructor {
  const { b } = file;
  const args = file.names.topLevel("args");
  const body = b.block(derived ? [b.statement(b.call(b.f.createSuper(), b.spread(args)))] : []);
  return b.f.createConstructorDeclaration(undefined, derived ? [b.parameter(args, true)] : [], body) as Constructor;
}

/** Makes the new object the body's result, as after advice and `proceed` expect. */
function returningThis(file: FileContext, statements: readonly ts.Statement[]): ts.Statement[] {
  const { b, ts } = file;
  const rewritten = mapReturns(file, statements, (node) =>
    node.expression ? node : b.f.updateReturnStatement(node, b.f.createThis()),
  );
  const last = rewritten.at(-1);
  return last && ts.isReturnStatement(last) ? rewritten : [...rewritten, b.return(b.f.createThis())];
}

function withoutModifiers({ ts, b }: FileContext, parameter: ts.ParameterDeclaration): ts.ParameterDeclaration {
  const { dotDotDotToken, name, questionToken, type, initializer } = parameter;
  return b.f.updateParameterDeclaration(
    parameter,
    decoratorsOf(ts, parameter),
    dotDotDotToken,
    name,
    questionToken,
    type,
    initializer,
  );
}
