// The functions whose execution is a join point.
import type ts from "typescript";
import { definesFields, effectiveTarget, hasNativeFields } from "../../compiler/options.js";
import {
  decoratorsOf,
  encloses,
  type FunctionWithBody,
  hasModifier,
  idOf,
  isDerived,
  isParameterProperty,
  isStatic,
  parametersOf,
  returnedBy,
  unwrap,
} from "../../compiler/syntax.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import { once } from "../../model/collections.js";
import type { Argument, Completion, Shadow } from "../../model/shadows.js";
import type { NodeId } from "../../model/source.js";
import {
  alternativesOf,
  isNullish,
  isVague,
  type Member,
  type TypeDeclaration,
  type TypeRef,
} from "../../model/types.js";
import type { Annotations } from "../annotations/annotations.js";
import { markerCall } from "../aspects/markers.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { ScannedMember, WithMembers } from "../program/members.js";
import type { WithTypes } from "../program/types.js";
import { passedTo } from "./passed-arguments.js";
import { ScannedShadow, type ShadowTables } from "./shadow.js";
import { type ExecutionTarget, targetOf } from "./targets.js";

export function askAboutResults({ ts, checker }: CheckedProgram, shadows: readonly Shadow[]): void {
  const { askAhead } = checker;
  if (!askAhead) return;
  const executions = shadows.filter((shadow) => shadow instanceof Execution);
  const functions = executions.flatMap(({ syntax, member }) =>
    ts.isFunctionLike(syntax) && member.kind !== "constructor" && member.kind !== "setter" ? [syntax] : [],
  );
  askAhead.returnTypesOf(functions);
  const awaitable = executions.filter(({ writtenCompletion }) => writtenCompletion === "async");
  const returned = awaitable.flatMap(({ returnedValues }) => returnedValues);
  askAhead.typesAt(returned);
  const types = [
    ...functions.flatMap((each) => checker.getSignatureFromDeclaration(each)?.getReturnType() ?? []),
    ...returned.map((each) => checker.getTypeAtLocation(each)),
  ];
  askAhead.property(
    "then",
    types.filter(({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)),
  );
}

/** What is known of a function beyond its member. */
export interface ExecutionDetails {
  readonly member: ScannedMember;
  /** Absent for a constructor that is not written, and for a member that holds no function. */
  readonly code: FunctionWithBody | undefined;
  readonly selectedBy?: Shadow["selectedBy"];
  /** The literal that it is a member of. */
  readonly literal?: ts.ObjectLiteralExpression | undefined;
  /** Where it is given to a call, as a callback or a handler. */
  readonly handedAs?: () => ts.Expression | undefined;
}

export class Execution extends ScannedShadow {
  readonly kind = "execution";
  readonly withinCode = undefined;
  readonly callers = [];
  readonly obstacle = undefined;
  readonly member: ScannedMember;
  readonly selectedBy: Shadow["selectedBy"];
  readonly aliases: readonly Member[];
  readonly within: TypeDeclaration;
  readonly receivers: readonly TypeDeclaration[];
  readonly #function: FunctionWithBody | undefined;
  readonly #target: () => ExecutionTarget;
  readonly #handedAs: ExecutionDetails["handedAs"];

  constructor(
    tables: ShadowTables & WithMembers,
    private readonly annotations: Pick<Annotations, "isErased">,
    details: ExecutionDetails,
  ) {
    const { member, code } = details;
    const { syntax } = member;
    const label = tables.ts.isBinaryExpression(syntax) ? syntax.left : (syntax as ts.NamedDeclaration).name;
    // A variable may be given its function in a later statement.
    const isApart = code && !encloses(idOf(syntax), idOf(code));
    super(tables, code ?? syntax, isApart ? code : (label ?? syntax));
    this.#function = code;
    this.#handedAs = details.handedAs;
    this.#target = once(() => targetOf(tables, member, code, details.literal));
    this.member = member;
    this.selectedBy = details.selectedBy;
    this.within = member.owner;
    const listings = code ? tables.functions.listingsOf(syntax, code) : [];
    this.aliases = listings.map((named) => tables.members.asNamed(named));
    this.receivers = [this.within];
  }

  get object(): NodeId | undefined {
    return this.#target().object;
  }

  get thisType(): TypeRef | undefined {
    return this.#target().type;
  }

  get targetType(): TypeRef | undefined {
    return this.thisType;
  }

  get arguments(): readonly Argument[] {
    const { types } = this.tables;
    return this.member.signature.parameters.map((parameter) => ({
      rest: parameter.rest,
      get type(): TypeRef {
        return parameter.rest ? types.elementOf(parameter.type) : parameter.type;
      },
    }));
  }

  get isHandedOver(): boolean {
    return !!this.#handedAs?.();
  }

  get passedArguments(): readonly Argument[] | undefined {
    const written = this.#handedAs?.();
    return written && this.#function && passedTo(this.tables, written, this.#function);
  }

  get heldBy(): TypeDeclaration | undefined {
    const { ts, declarations } = this.tables;
    if (this.selectedBy === "class") return this.within;
    const isScope = (node: ts.Node): boolean => ts.isFunctionLike(node) || ts.isClassElement(node);
    const field = this.within.kind === "object" ? ts.findAncestor(this.syntax.parent, isScope) : undefined;
    return field && ts.isPropertyDeclaration(field) ? declarations.at(field.parent) : undefined;
  }

  get writtenCompletion(): Completion {
    const isAsync = this.member.modifiers.includes("async");
    if (this.#function?.asteriskToken) return isAsync ? "asyncGenerator" : "generator";
    return isAsync ? "async" : "sync";
  }

  get returnType(): TypeRef {
    return this.member.signature.returnType;
  }

  /** What it returns without awaiting it. */
  get returnedValues(): ts.Expression[] {
    return this.#function ? unawaitedResults(this.tables, this.#function) : [];
  }

  get returnsThenable(): boolean {
    return this.writtenCompletion === "async" && !!this.#function && returnsThenable(this.tables, this.#function);
  }

  get repeatableDefaults(): readonly number[] {
    const { ts, types } = this.tables;
    const isRepeatable = (value: ts.Expression): boolean =>
      ts.isIdentifier(value) ||
      !alternativesOf(types.at(value)).some(
        (type) => type.kind === "unknown" || (isNullish(type) && type.text !== "null"),
      );
    const parameters = this.#function ? parametersOf(ts, this.#function) : [];
    return parameters.flatMap(({ initializer }, index) =>
      initializer && isRepeatable(unwrap(ts, initializer)) ? [index] : [],
    );
  }

  /** Wrapping moves `super()` into a closure, where the compiler can no longer put its own code after it. */
  get wrapObstacle(): string | undefined {
    const { tables } = this;
    const { ts, options } = tables;
    const owner = this.member.kind === "constructor" ? ts.findAncestor(this.syntax, ts.isClassLike) : undefined;
    if (!owner || !isDerived(ts, owner)) return undefined;
    const members = owner.members.filter((member) => !isStatic(ts, member));
    if (!hasNativeFields(ts, options) && members.some((member) => needsLowering(tables, member)))
      return OBSTACLES.loweredFields;
    const isKept = (decorator: ts.Decorator): boolean =>
      !markerCall(tables, decorator) && !this.annotations.isErased(decorator);
    const isDecorated =
      !options.experimentalDecorators && members.some((member) => decoratorsOf(ts, member).some(isKept));
    return isDecorated ? OBSTACLES.decoratedMembers : undefined;
  }
}

function unawaitedResults({ ts }: CheckedProgram, { body }: FunctionWithBody): ts.Expression[] {
  return returnedBy(ts, body).filter((value) => !ts.isAwaitExpression(value));
}

export function returnsThenable(tables: WithTypes, code: FunctionWithBody): boolean {
  const { types } = tables;
  return unawaitedResults(tables, code).some((value) =>
    alternativesOf(types.at(value)).some((type) => isVague(type) || types.has(type, "then")),
  );
}

/** Whether the compiler must write code for `member` into the constructor. A plain assignment, the weaver can write itself. */
function needsLowering({ ts, options }: CheckedProgram, member: ts.ClassElement): boolean {
  const { name } = member;
  if (name && ts.isPrivateIdentifier(name) && effectiveTarget(ts, options) < ts.ScriptTarget.ES2022) return true;
  const defines = definesFields(ts, options);
  if (ts.isConstructorDeclaration(member))
    return defines && member.parameters.some((each) => isParameterProperty(ts, each));
  if (!ts.isPropertyDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.DeclareKeyword)) return false;
  return defines || ts.isComputedPropertyName(member.name) || hasModifier(ts, member, ts.SyntaxKind.AccessorKeyword);
}
