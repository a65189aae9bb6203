// Types and members as pointcuts see them. Properties may be computed on first use, so read only what you need:
// names are free, types cost a question to the checker.
import { reachable } from "./collections.js";
import type { Constant, KnownValue, NodeId, Span } from "./source.js";

export const PRIMITIVES = ["string", "number", "boolean", "bigint", "symbol", "void", "undefined", "null"] as const;
export type PrimitiveName = (typeof PRIMITIVES)[number];

export type TypeShape =
  /** `unknown` and `any`. */
  | { readonly kind: "unknown" }
  | { readonly kind: "primitive"; readonly name: PrimitiveName; readonly literal?: Constant }
  /** `never` is the union of nothing. */
  | { readonly kind: "union"; readonly members: readonly TypeRef[] }
  | { readonly kind: "intersection"; readonly members: readonly TypeRef[] }
  | { readonly kind: "array"; readonly element: TypeRef }
  | { readonly kind: "named"; readonly declaration: TypeDeclaration; readonly typeArguments: readonly TypeRef[] }
  | { readonly kind: "parameter"; readonly constraint: TypeRef; readonly default: TypeRef | undefined }
  /** An object type with no name. `object` is the keyword; `{}` is anything but null and undefined. */
  | { readonly kind: "anonymous"; readonly form: "object" | "{}" | "function" | "members" };

export type TypeRef = TypeShape & {
  readonly text: string;
  /** It says more than its kind can, as a tuple and a template literal type do. */
  readonly isRefined?: boolean;
  /** The type alias or enum that it was written as. */
  readonly alias?: TypeDeclaration | undefined;
  /** Known to have no `then`, which is quicker to learn than its supertypes. */
  readonly lacksThen?: boolean;
  /** If it has a promise's `then`, the names of its members besides a promise's. */
  readonly thenableMembers?: readonly string[] | undefined;
};

export const UNKNOWN: TypeRef = { kind: "unknown", text: "unknown" };

export function unionOf(members: readonly TypeRef[]): TypeRef {
  const [only] = members;
  if (only && members.length === 1) return only;
  return { kind: "union", members, text: members.map((member) => member.text).join(" | ") || "never" };
}

/** The types that a value of `type` may have, with unions and type parameters opened up. */
export function alternativesOf(type: TypeRef): readonly TypeRef[] {
  if (type.kind === "union") return type.members.flatMap(alternativesOf);
  return type.kind === "parameter" ? alternativesOf(type.constraint) : [type];
}

export function isNullish(type: TypeRef): boolean {
  return type.kind === "primitive" && (type.name === "undefined" || type.name === "null" || type.name === "void");
}

export function isGlobalNamed({ origin, name }: TypeDeclaration, wanted: string): boolean {
  return origin === "global" && name === wanted;
}

/** The type itself, then all that it extends or implements, nearest first. */
export function ancestorsOf(type: TypeDeclaration): ReadonlySet<TypeDeclaration> {
  return reachable([type], (each) => [...each.extended, ...each.implemented]);
}

/** Whether the type is, extends or implements by name one that passes `test`. */
export function descendsFrom(type: TypeRef, test: (ancestor: TypeDeclaration) => boolean): boolean {
  if (type.kind === "intersection") return type.members.some((member) => descendsFrom(member, test));
  return type.kind === "named" && [...ancestorsOf(type.declaration)].some(test);
}

export const isPromiseType = (type: TypeRef): boolean => descendsFrom(type, (each) => isGlobalNamed(each, "Promise"));

/** Anything that a name in a pointcut can stand for. There is one object for each, so `===` compares them. */
export interface TypeDeclaration {
  /** An `object` is an object literal that holds functions, or all those that one function returns. */
  readonly kind: "class" | "interface" | "alias" | "enum" | "module" | "namespace" | "object" | "value";
  readonly name: string;
  /** Package, enclosing types, then the name. */
  readonly segments: readonly string[];
  readonly qualifiedName: string;
  /** Unique among all packages, and the same on every machine. */
  readonly id: string;
  readonly packageName: string;
  readonly origin: "program" | "library" | "global";
  readonly span: Span;
  readonly node: NodeId;
  readonly enclosing: TypeDeclaration | undefined;
  readonly isAbstract: boolean;
  /** It exists at run time: a class, a decorator, or an interface with a constructor beside it, as `Error` has. */
  readonly isValue: boolean;
  readonly isConstructible: boolean;
  /** Its instances are functions. */
  readonly isCallable: boolean;
  readonly extended: readonly TypeDeclaration[];
  readonly implemented: readonly TypeDeclaration[];
  /** The other classes that it may extend, as a mixin does. */
  readonly possibleBases: readonly TypeDeclaration[];
  /** Its own, then those it inherits. */
  readonly annotations: readonly AnnotationUse[];
  /** The name given by `@Component`. */
  readonly componentName: string | undefined;
  readonly type: TypeRef;
  /** For a variable such as `console` or `Date`, the type that declares its members. */
  readonly valueType: TypeDeclaration | undefined;
  /** The value of a constant or, with `member`, of that member of an enum or an object. */
  constantOf(member?: string): Constant | undefined;
  readonly memberNames: readonly string[];
  /** Of any kind: its own or inherited, static or not, or an export. */
  hasMember(name: string): boolean;
  /** Its own instance members of that name: an accessor pair is two. */
  membersNamed(name: string): readonly Member[];
  staticsNamed(name: string): readonly Member[];
}

/** What `annotation()` was told. */
export interface AnnotationKind {
  /** Undefined if it was left out. */
  readonly inherited: boolean | undefined;
}

export interface AnnotationUse {
  readonly decorator: TypeDeclaration;
  readonly id: string;
  /** The class in which it is written. For one given to `annotate()`, that may be a module. */
  readonly host: TypeDeclaration;
  readonly givenTo?: AnnotateCall | undefined;
  readonly node: NodeId;
  readonly span: Span;
  /** Made by `annotation()`, so gone from the output. */
  readonly erased: boolean;
  readonly inherited: AnnotationKind["inherited"];
  /** A function that is given to `annotate()` counts as a member. */
  readonly on: "class" | "member" | "parameter";
  /** It may go unread. */
  readonly isOptional: boolean;
  /** Its class is made in a function, and its arguments may differ each time. */
  readonly varies?: boolean;
  /** For a part of a preset, the call that gives its arguments. */
  readonly call?: PartCall | undefined;
  /** Its arguments, if all are literals and so can be copied to wherever they are needed. */
  readonly constants: readonly Constant[] | undefined;
  /** What the build knows of each argument. Undefined if it does not even know how many there are. */
  values(): readonly KnownValue[] | undefined;
}

/** Tests for one of Heddle's own annotations. */
export function isOwnAnnotation(name: string): (use: AnnotationUse) => boolean {
  return ({ decorator }) => decorator.name === name && decorator.packageName === "heddle";
}

/** A call of `annotate()`. */
export interface AnnotateCall {
  readonly file: string;
  readonly node: NodeId;
  /** The functions that it annotates, if they are written inside it. */
  readonly literals: readonly NodeId[];
  /** It runs `once`; or it may repeat, with annotations that are the `same` each time or that may be `different`. */
  readonly runs: "once" | "same" | "different";
}

/** The call that makes a part of a preset. Once woven, it hands its arguments to the use that applies it. */
export interface PartCall {
  /** Unique among all packages. */
  readonly key: string;
  readonly name: string;
  readonly erased: boolean;
  /** Absent for a library's, which its own build has woven. */
  readonly place?: { readonly file: string; readonly node: NodeId };
}

/** `own`, then the inherited ones of the nearest parent that has them. */
export function withInherited(
  own: readonly AnnotationUse[],
  parents: readonly { readonly annotations: readonly AnnotationUse[] }[],
  isInherited = ({ inherited }: AnnotationUse): boolean => !!inherited,
): AnnotationUse[] {
  const uses = [...own];
  for (const parent of parents) {
    const present = new Set(uses.map(({ decorator }) => decorator));
    uses.push(...parent.annotations.filter((use) => isInherited(use) && !present.has(use.decorator)));
  }
  return uses;
}

export const MODIFIERS = ["public", "protected", "private", "static", "readonly", "async"] as const;
export type Modifier = (typeof MODIFIERS)[number];

export interface Parameter {
  readonly name: string;
  /** As the body sees it: without `undefined` if there is a default; the array, for a rest parameter. */
  readonly type: TypeRef;
  readonly typeText: string;
  readonly rest: boolean;
  /** The positions of the earlier parameters that its default reads. */
  readonly defaultReads?: readonly number[];
  readonly annotations: readonly AnnotationUse[];
}

export interface CallSignature {
  readonly parameters: readonly Parameter[];
  /** For a field, its type. */
  readonly returnType: TypeRef;
  readonly returnText: string;
}

export interface Member {
  readonly kind: "method" | "function" | "constructor" | "getter" | "setter" | "field" | "catch";
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly modifiers: readonly Modifier[];
  /** Declared, but with nothing behind it: in an interface, or marked `abstract` or `declare`. */
  readonly isAbstract: boolean;
  /** It is the literal in something like `save = retry(() => {})`. */
  readonly isWrapped: boolean;
  /** Its own, then those it inherits. */
  readonly annotations: readonly AnnotationUse[];
  readonly signature: CallSignature;
  readonly overloads: readonly CallSignature[];
}

/** The class, then the classes that it extends, nearest first. */
export function superclassChain(type: TypeDeclaration): readonly TypeDeclaration[] {
  return [...reachable([type], (next) => next.extended)];
}

/** "UserService.find", as messages name a member. */
export function memberLabel(member: Pick<Member, "owner" | "name">): string {
  return `${member.owner.name}.${member.name}`;
}

/** The members of its supertypes that it overrides or implements, nearest first. */
export function overriddenBy(member: Member, supertypes?: readonly TypeDeclaration[]): Member[] {
  const { kind, modifiers, name, owner } = member;
  if (kind === "function" || kind === "constructor") return [];
  const isAccessor = kind === "getter" || kind === "setter";
  const isStatic = modifiers.includes("static");
  const above = supertypes ?? [...(isStatic ? superclassChain(owner) : ancestorsOf(owner))].slice(1);
  return above
    .flatMap((type) => (isStatic ? type.staticsNamed(name) : type.membersNamed(name)))
    .filter((each) => !each.modifiers.includes("private") && (!isAccessor || each.kind === kind));
}

/** It could be anything, a promise included. */
export function isVague(type: TypeRef): boolean {
  return type.kind === "unknown" || (type.kind === "anonymous" && (type.form === "object" || type.form === "{}"));
}
