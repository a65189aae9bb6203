// The functions whose execution is a join point.
import type ts from "typescript";
import { definesFields, effectiveTarget, hasNativeFields } from "../compiler/compiler.js";
import {
  decoratorsOf,
  type FunctionWithBody,
  hasModifier,
  isDerived,
  isParameterProperty,
  isStatic,
  isThisParameter,
  isWrapper,
  returnedBy,
} from "../compiler/syntax.js";
import { OBSTACLES } from "../diagnostics/catalogue.js";
import type { Argument, Completion } from "../model/shadows.js";
import { alternativesOf, isNullish, type TypeDeclaration, type TypeRef } from "../model/types.js";
import { markerCall } from "./markers.js";
import type { ScannedMember } from "./members.js";
import type { Scan } from "./scan.js";
import { isVague, ScannedShadow } from "./shadow.js";

/** Whether `node` declares a function that is a join point. Callbacks and nested functions are not. */
export function isExecutable(scan: Scan, node: ts.Node): boolean {
  const { ts } = scan;
  if (!(scan.members.functionOf(node) as FunctionWithBody | undefined)?.body || ts.isExpression(node)) return false;
  if (ts.isClassElement(node)) return ts.isClassLike(node.parent);
  const holder = scan.isConst(node)
    ? node.parent.parent.parent
    : ts.isVariableDeclaration(node)
      ? undefined
      : node.parent;
  return !!holder && (ts.isSourceFile(holder) || ts.isModuleBlock(holder));
}

/** `declaration` is executable, or a class with no constructor of its own. */
export class Execution extends ScannedShadow {
  readonly kind = "execution";
  readonly withinCode = undefined;
  readonly obstacle = undefined;
  readonly member: ScannedMember;
  readonly within: TypeDeclaration;
  readonly receivers: readonly TypeDeclaration[];
  readonly #function: FunctionWithBody | undefined;

  constructor(scan: Scan, declaration: ts.Node, path: string) {
    const body = scan.members.functionOf(declaration) as FunctionWithBody | undefined;
    super(scan, body ?? declaration, (declaration as ts.NamedDeclaration).name ?? declaration, path);
    this.#function = body;
    this.member = scan.members.at(declaration);
    this.within = this.member.owner;
    this.receivers = [this.within];
  }

  get thisType(): TypeRef | undefined {
    const { ts, types } = this.scan;
    if (this.member.kind !== "function") return this.member.modifiers.includes("static") ? undefined : this.within.type;
    const declared = this.#function?.parameters.find((parameter) => isThisParameter(ts, parameter));
    return declared?.type && declared.type.kind !== ts.SyntaxKind.VoidKeyword ? types.at(declared.type) : undefined;
  }

  get targetType(): TypeRef | undefined {
    return this.thisType;
  }

  get arguments(): readonly Argument[] {
    const { types } = this.scan;
    return this.member.signature.parameters.map((parameter) => ({
      rest: parameter.rest,
      get type(): TypeRef {
        return parameter.rest ? types.elementOf(parameter.type) : parameter.type;
      },
    }));
  }

  get writtenCompletion(): Completion {
    const isAsync = this.member.modifiers.includes("async");
    if (this.#function?.asteriskToken) return isAsync ? "asyncGenerator" : "generator";
    return isAsync ? "async" : "sync";
  }

  get returnType(): TypeRef {
    return this.member.signature.returnType;
  }

  get returnsThenable(): boolean {
    const { ts, types } = this.scan;
    const body = this.#function?.body;
    if (!body || this.writtenCompletion !== "async") return false;
    const mayBeThenable = (expression: ts.Expression): boolean =>
      !ts.isAwaitExpression(expression) &&
      alternativesOf(types.at(expression)).some((type) => isVague(type) || types.hasThen(type));
    return returnedBy(ts, body).some(mayBeThenable);
  }

  get repeatableDefaults(): readonly number[] {
    const { ts, types } = this.scan;
    const isRepeatable = (value: ts.Expression): boolean =>
      ts.isIdentifier(value) ||
      (!isWrapper(ts, value) &&
        !alternativesOf(types.at(value)).some(
          (type) => type.kind === "unknown" || (isNullish(type) && type.text !== "null"),
        ));
    const parameters = this.#function?.parameters.filter((parameter) => !isThisParameter(ts, parameter)) ?? [];
    return parameters.flatMap(({ initializer }, index) => (initializer && isRepeatable(initializer) ? [index] : []));
  }

  /** Wrapping moves `super()` into a closure, where the compiler can no longer put its own code after it. */
  get wrapObstacle(): string | undefined {
    const { scan } = this;
    const { ts, options } = scan;
    const owner = this.member.kind === "constructor" ? ts.findAncestor(this.syntax, ts.isClassLike) : undefined;
    if (!owner || !isDerived(ts, owner)) return undefined;
    const members = owner.members.filter((member) => !isStatic(ts, member));
    if (!hasNativeFields(ts, options) && members.some((member) => needsLowering(scan, member)))
      return OBSTACLES.loweredFields;
    const isKept = (decorator: ts.Decorator): boolean =>
      !markerCall(scan, decorator) && !scan.annotations.use(decorator)?.erased;
    const isDecorated =
      !options.experimentalDecorators && members.some((member) => decoratorsOf(ts, member).some(isKept));
    return isDecorated ? OBSTACLES.decoratedMembers : undefined;
  }
}

/** Whether the compiler must write code for `member` into the constructor. A plain assignment, the weaver can write itself. */
function needsLowering({ ts, options }: Scan, member: ts.ClassElement): boolean {
  const { name } = member;
  if (name && ts.isPrivateIdentifier(name) && effectiveTarget(ts, options) < ts.ScriptTarget.ES2022) return true;
  const defines = definesFields(ts, options);
  if (ts.isConstructorDeclaration(member))
    return defines && member.parameters.some((each) => isParameterProperty(ts, each));
  if (!ts.isPropertyDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.DeclareKeyword)) return false;
  return defines || ts.isComputedPropertyName(member.name) || ts.isAutoAccessorPropertyDeclaration(member);
}
