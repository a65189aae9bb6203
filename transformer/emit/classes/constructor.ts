// Weaves a constructor. The compiler and the engine both run code of their own at its start: parameter properties
// and field initializers. Where that would come outside the advice, it is first written into the body.
import type ts from "typescript";
import { definesFields, hasNativeFields } from "../../compiler/options.js";
import {
  boundNames,
  contains,
  decoratorsOf,
  type FunctionWithBody,
  hasEffects,
  hasModifier,
  isDerived,
  isFunctionValue,
  isParameterProperty,
  isStatic,
  splitDirectives,
  unwrap,
} from "../../compiler/syntax.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { wraps } from "../../plan/layer-traits.js";
import type { FileContext } from "../file/file-context.js";
import { mapReturns } from "../functions/body.js";
import { Facts } from "../functions/code-facts.js";
import { weaveFunction } from "../functions/execution.js";

export interface ConstructorWork {
  readonly plan: ShadowPlan | undefined;
  /** The advised write for a parameter property, if it has one. */
  assignment(parameter: ts.ParameterDeclaration): ts.Expression | undefined;
}

export function findConstructor(
  { ts }: FileContext,
  members: readonly ts.ClassElement[],
): (ts.ConstructorDeclaration & { body: ts.Block }) | undefined {
  return members.find(
    (member): member is ts.ConstructorDeclaration & { body: ts.Block } =>
      ts.isConstructorDeclaration(member) && !!member.body,
  );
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
  const lowers = properties.length > 0 && (advised.some(Boolean) || mayRename || isWrapped);
  const lowered = lowers ? properties.map(({ name }) => (name as ts.Identifier).text) : [];
  const assignments = lowered.map((name, index) => advised[index] ?? b.assign(b.member(b.f.createThis(), name), name));
  // Lowered fields must still follow the parameter properties. A base class's run before its constructor does.
  const mustMove = (lowers || (derived && isWrapped)) && !hasNativeFields(ts, options);
  const movable = movableFields(file, owner, node, mustMove, !!plan && !derived);
  const moved = movable ?? [];
  // Initializers that cannot move come first, and may read a parameter property. So the compiler assigns that too.
  const isKept = ({ initializer }: ts.ParameterDeclaration): boolean =>
    mustMove && !movable && !(mayRename && initializer);
  const replaced = lowers ? properties.filter((parameter) => !isKept(parameter)) : [];
  const setup = [
    ...assignments.map((assignment, index) => b.mappedTo(properties[index] as ts.Node, b.statement(assignment))),
    ...moved.map((field) =>
      b.mappedTo(field, b.statement(b.assign(ownField(file, field), field.initializer as ts.Expression))),
    ),
  ];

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
  const members = owner.members.map((member) => {
    if (!ts.isPropertyDeclaration(member) || !moved.includes(member)) return member === written ? constructor : member;
    return b.f.updatePropertyDeclaration(
      member,
      member.modifiers,
      member.name,
      member.questionToken,
      member.type,
      undefined,
    );
  });
  return [...declared, ...members, ...(written ? [] : [constructor])];
}

/** `constructor(...args) { super(...args); }` */
function implicitConstructor(file: FileContext, derived: boolean): ts.ConstructorDeclaration & { body: ts.Block } {
  const { b } = file;
  const args = file.names.topLevel("args");
  const body = b.block(derived ? [b.statement(b.call(b.f.createSuper(), b.spread(args)))] : []);
  return b.f.createConstructorDeclaration(
    undefined,
    derived ? [b.parameter(args, true)] : [],
    body,
  ) as ts.ConstructorDeclaration & { body: ts.Block };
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

function ownField({ ts, b }: FileContext, { name }: ts.PropertyDeclaration): ts.Expression {
  if (ts.isPrivateIdentifier(name))
    return b.f.createPropertyAccessExpression(b.f.createThis(), b.f.createPrivateIdentifier(name.text));
  return b.member(b.f.createThis(), (name as ts.Identifier).text);
}

/** The fields whose initializers move into the constructor: all or none, since their order must hold. Undefined if some cannot. */
function movableFields(
  file: FileContext,
  owner: ts.ClassLikeDeclaration,
  constructor: ts.ConstructorDeclaration & { body: ts.Block },
  must: boolean,
  ifEffectful: boolean,
): ts.PropertyDeclaration[] | undefined {
  const { ts, options } = file;
  // Making a function has no effect, and only a field that stays gives it a name.
  const stays = (value: ts.Expression): boolean => {
    const held = ts.getOriginalNode(unwrap(ts, value));
    return definesFields(ts, options) && (isFunctionValue(ts, held) || ts.isClassExpression(held));
  };
  const fields = owner.members
    .filter(ts.isPropertyDeclaration)
    .filter((field) => !isStatic(ts, field) && field.initializer && !stays(field.initializer));
  const values = fields.map(({ initializer }) => initializer as ts.Expression);
  // Native fields are ready in time for a default such as `n = this.size`.
  const defaultsNeedThem = hasNativeFields(ts, options) && new Facts(file, constructor.parameters).usesThis;
  if (!must && !(ifEffectful && !defaultsNeedThem && values.some((value) => hasEffects(ts, value)))) return [];

  const { declared } = new Facts(file, [constructor.body]);
  const parameters = constructor.parameters.flatMap(({ name }) => boundNames(ts, name));
  const isLocal = (name: string): boolean => parameters.includes(name) || declared.has(name);
  const isCaught = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && isLocal(node.text) && (node.parent as ts.NamedDeclaration | undefined)?.name !== node;
  const isFixed = (field: ts.PropertyDeclaration): boolean =>
    ts.isComputedPropertyName(field.name) ||
    hasModifier(ts, field, ts.SyntaxKind.AccessorKeyword) ||
    (!options.experimentalDecorators && decoratorsOf(ts, field).length > 0) ||
    (definesFields(ts, options) &&
      contains(
        ts,
        field.initializer as ts.Expression,
        (node) => isCaught(node) || (ts.isShorthandPropertyAssignment(node) && isLocal(node.name.text)),
      ));
  return fields.some(isFixed) ? undefined : fields;
}
