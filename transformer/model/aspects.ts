// What the markers, or the `aspects` option, declare. Nothing here is parsed or resolved yet.
import type { LocatedText, NodeId, Span } from "./source.js";
import type { Member, TypeDeclaration, TypeRef } from "./types.js";
import type { WebMarks } from "./web.js";

export const ADVICE_KINDS = ["around", "before", "after", "afterReturning", "afterThrowing"] as const;
export type AdviceKind = (typeof ADVICE_KINDS)[number];

export const OUTCOME_OPTIONS: Partial<Record<AdviceKind, "returning" | "throwing">> = {
  afterReturning: "returning",
  afterThrowing: "throwing",
};

export const JOIN_POINT_MEMBERS = ["kind", "signature", "location", "target", "args", "caller"] as const;
export type JoinPointMember = (typeof JOIN_POINT_MEMBERS)[number];

/** A parameter that a pointcut must bind. */
export interface Formal {
  readonly name: string;
  readonly type: TypeRef;
  /** For `Annotation<typeof Audit>`, the decorator. */
  readonly annotation: TypeDeclaration | undefined;
  readonly span: Span;
}

export interface JoinPointParameter {
  /** The members that the body reads; undefined if the object goes anywhere else. */
  readonly reads: readonly JoinPointMember[] | undefined;
}

export interface Ahead {
  /** The index of the statement that awaits `proceed()`. Without one, it has nothing left to do once it proceeds. */
  readonly resumesAt?: number;
}

export interface AdviceMethod {
  /** The class that declares it. */
  readonly host: TypeDeclaration;
  readonly node: NodeId;
  readonly joinPoint: JoinPointParameter | undefined;
  readonly formals: readonly Formal[];
  /** A copy of the body with `proceed` compiled away would mean the same. */
  readonly canTwin: boolean;
  /** Undefined if it cannot run ahead of an async body. */
  readonly ahead: Ahead | undefined;
  /** The functions that the body calls by name. */
  readonly calls: readonly { readonly member: Member; readonly span: Span }[];
}

export interface MayBeAbsent {
  /** Undefined in a library that was built when nothing could be marked `optional`. */
  readonly isOptional: boolean | undefined;
}

interface AdviceBase extends MayBeAbsent {
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly pointcut: LocatedText;
  readonly order: number | undefined;
  readonly span: Span;
}

export interface MethodAdvice extends AdviceBase {
  readonly kind: AdviceKind;
  readonly method: AdviceMethod;
  readonly returnType: TypeRef;
  /** The parameter named by `returning` or `throwing`. */
  readonly outcome: LocatedText | undefined;
}

export interface AdvisorField extends AdviceBase {
  readonly kind: "advisor";
  /** The known types of the advice objects in each element of an array literal. Any other value is one element. */
  readonly elements: readonly (readonly TypeRef[])[];
  /** What the methods of its advice objects are declared to return. */
  readonly returnTypes: readonly TypeRef[];
  /** The `invoke` methods in the program that it may hold, and of which a twin would mean the same. */
  readonly invokers: readonly { readonly file: string; readonly node: NodeId }[];
}

export type AdviceDeclaration = MethodAdvice | AdvisorField;

export interface PointcutDeclaration {
  readonly name: string;
  readonly owner: TypeDeclaration;
  /** Undefined for an abstract method, which a subclass supplies. */
  readonly expression: LocatedText | undefined;
  readonly formals: readonly Formal[];
}

export interface IntroducedMember {
  /** A name, or the well-known symbol in `[Symbol.iterator]`. */
  readonly name: string;
  readonly isMethod: boolean;
}

export interface IntroductionDeclaration extends MayBeAbsent {
  readonly field: string;
  readonly owner: TypeDeclaration;
  readonly types: LocatedText;
  readonly mixin: TypeDeclaration;
  readonly members: readonly IntroducedMember[];
}

export interface RuleDeclaration extends MayBeAbsent {
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly severity: "error" | "warning";
  readonly pointcut: LocatedText;
  readonly message: string;
}

/** The options of `@Aspect` that give it more than one instance, and what owns each. */
export const PER_CLAUSES = {
  perthis: "this",
  pertarget: "target",
  percflow: "flow",
  percflowbelow: "flowBelow",
} as const;
export type InstanceOwner = (typeof PER_CLAUSES)[keyof typeof PER_CLAUSES];

export interface AspectSettings extends MayBeAbsent {
  readonly span: Span;
  readonly order: number | undefined;
  readonly per: { readonly owner: InstanceOwner; readonly pointcut: LocatedText } | undefined;
  /** Its constructor has required parameters. */
  readonly needsArguments: boolean;
}

/** A class with any of the markers that make up an aspect, and only its own members. */
export interface MarkedClass {
  readonly declaration: TypeDeclaration;
  readonly aspect: AspectSettings | undefined;
  readonly pointcuts: readonly PointcutDeclaration[];
  readonly advice: readonly AdviceDeclaration[];
  readonly introductions: readonly IntroductionDeclaration[];
  readonly rules: readonly RuleDeclaration[];
  readonly web?: WebMarks;
}
