import type { NamePattern } from "./name-pattern.js";
import type { Location, NodeId, Span } from "./source.js";
import { type AnnotateCall, type Member, memberLabel, type TypeDeclaration, type TypeRef } from "./types.js";

export type ShadowKind = "execution" | "call" | "get" | "set" | "handler";

/**
 * How a join point hands over its result. `promise` is a plain function declared to return one, native or not;
 * `unknown` is one whose return type, such as `any`, `T` or `Promise<T> | undefined`, leaves that to run time.
 */
export type Completion = "sync" | "async" | "promise" | "unknown" | "generator" | "asyncGenerator";

/** What the type of a plain function says of the promise that it returns, or may return. */
export interface Promised {
  /** What the caller can do with it besides awaiting it, such as a builder's `where`. */
  readonly members: readonly string[];
}

export interface Argument {
  /** For the rest of the arguments, the type of each. */
  readonly type: TypeRef;
  readonly rest: boolean;
}

/** A place in the source where a join point can occur. */
export interface Shadow {
  readonly kind: ShadowKind;
  readonly member: Member;
  /** The function as a member of each further object that lists it. */
  readonly aliases?: readonly Member[];
  /**
   * For a function that is no join point by itself. `callback()` selects any of these. Some are also selected by an
   * `annotation`, or by an inherited one on the `class` that holds them.
   */
  readonly selectedBy?: "callback" | "annotation" | "class" | undefined;
  /** The class whose objects hold this function, though it is none of that class's members. */
  readonly heldBy?: TypeDeclaration | undefined;
  /** Its node is a field's value, which names a function with other callers. The field gets one that calls it. */
  readonly forwards?: "sync" | "async";
  /** The object literal that is its target, for a function that has no use for a `this` of its own. */
  readonly object?: NodeId | undefined;
  /** Where the search for declaring types starts: the member's owner, or the receiver's types at a place of use. */
  readonly receivers: readonly TypeDeclaration[];
  /** What a signature calls the member's owner. */
  readonly declaringTypeName: string;
  /** The innermost class, namespace or module around the code; for a member of an object, that object. */
  readonly within: TypeDeclaration;
  /** At a place of use, the function whose body holds it. */
  readonly withinCode: Member | undefined;
  /** The execution of that function, after those of the callbacks between the two, innermost first. */
  readonly callers: readonly Shadow[];
  readonly node: NodeId;
  readonly span: Span;
  /** Its file, from the tsconfig's folder. */
  readonly path: string;
  readonly location: Location;
  readonly thisType: TypeRef | undefined;
  readonly targetType: TypeRef | undefined;
  readonly arguments: readonly Argument[];
  /** It is a handler, or a callback that some pointcut selects. */
  readonly isHandedOver?: boolean;
  /** What it is then called with, if a type says. That may be more than it declares. */
  readonly passedArguments?: readonly Argument[] | undefined;
  readonly completion: Completion;
  /** The same by syntax alone, which knows `async` and `*` but not return types. */
  readonly writtenCompletion: Completion;
  readonly promised: Promised | undefined;
  /** The type of the expression that `proceed` stands for. */
  readonly returnType: TypeRef;
  /** What after-returning advice receives: the settled value, a generator's return value, the new object. */
  readonly resultType: TypeRef;
  /** An async function with a `return` whose value may itself have to be awaited. */
  readonly returnsThenable: boolean;
  /** The positions of parameters whose default can run again harmlessly, because it never gives `undefined`. */
  readonly repeatableDefaults: readonly number[];
  /** For one that is nested past `MOST_LEVELS`, where the limit is crossed. */
  readonly tooDeepAt?: Span | undefined;
  /** Why no advice can be woven here. */
  readonly obstacle: string | undefined;
  /** Why advice that wraps the join point cannot be woven here, though other advice can. */
  readonly wrapObstacle: string | undefined;
}

export const MOST_LEVELS = 750;

/** The join points that a pointcut selects without asking for their kind by name. */
export function isDefaultShadow(shadow: Shadow): boolean {
  return isMethodExecution(shadow) && !shadow.selectedBy;
}

export function isMethodExecution({ kind, member }: Shadow): boolean {
  return kind === "execution" && (member.kind === "method" || member.kind === "function");
}

/** Its own member, then the same as other objects have it. */
export function membersOf({ member, aliases = [] }: Shadow): Member[] {
  return [member, ...aliases];
}

/** The same for all the shadows of one piece of syntax, however they were found and named. */
export function placeOf({ kind, span, node }: Shadow): string {
  return `${kind} ${span.file} ${node}`;
}

/** Whether it is the execution of a function that is written inside the call. */
export function isWrittenIn({ file, literals }: AnnotateCall, { kind, span, node }: Shadow): boolean {
  return kind === "execution" && span.file === file && literals.includes(node);
}

export function isConstructorExecution({ kind, member }: Shadow): boolean {
  return kind === "execution" && member.kind === "constructor";
}

/** "UserService.find" or "the call of Math.random", as messages name a join point. */
export function shadowLabel({ kind, member, withinCode }: Shadow): string {
  if (kind === "handler") return `a catch clause in ${withinCode ? memberLabel(withinCode) : member.owner.name}`;
  const noun = { execution: "", call: "the call of ", get: "the read of ", set: "the write to " }[kind];
  return noun + memberLabel(member);
}

/** Places of use that a pointcut may ask for. A handler has no name. */
export interface WantedUse {
  readonly kind: ShadowKind;
  readonly name?: NamePattern | undefined;
}
