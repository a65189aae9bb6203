import type { Location, NodeId, Span } from "./source.js";
import { type Member, memberLabel, type TypeDeclaration, type TypeRef } from "./types.js";

export type ShadowKind = "execution" | "call" | "get" | "set";

/**
 * How a join point hands over its result. `promise` is a plain function declared to return one;
 * `unknown` is one whose return type, such as `any` or `T`, leaves that to run time.
 */
export type Completion = "sync" | "async" | "promise" | "unknown" | "generator" | "asyncGenerator";

export interface Argument {
  /** For the rest of the arguments, the type of each. */
  readonly type: TypeRef;
  readonly rest: boolean;
}

/** A place in the source where a join point can occur. */
export interface Shadow {
  readonly kind: ShadowKind;
  readonly member: Member;
  /** Where the search for declaring types starts: the member's owner, or the receiver's types at a place of use. */
  readonly receivers: readonly TypeDeclaration[];
  /** What a signature calls the member's owner. */
  readonly declaringTypeName: string;
  /** The innermost class, namespace or module around the code. */
  readonly within: TypeDeclaration;
  /** At a place of use, the function whose body holds it. */
  readonly withinCode: Member | undefined;
  readonly node: NodeId;
  readonly span: Span;
  /** Its file, from the tsconfig's folder. */
  readonly path: string;
  readonly location: Location;
  readonly thisType: TypeRef | undefined;
  readonly targetType: TypeRef | undefined;
  readonly arguments: readonly Argument[];
  readonly completion: Completion;
  /** The same by syntax alone, which knows `async` and `*` but not return types. */
  readonly writtenCompletion: Completion;
  /** The type of the expression that `proceed` stands for. */
  readonly returnType: TypeRef;
  /** What after-returning advice receives: the settled value, a generator's return value, the new object. */
  readonly resultType: TypeRef;
  /** An async function with a `return` whose value may itself have to be awaited. */
  readonly returnsThenable: boolean;
  /** The positions of parameters whose default can run again harmlessly, because it never gives `undefined`. */
  readonly repeatableDefaults: readonly number[];
  /** Why no advice can be woven here. */
  readonly obstacle: string | undefined;
  /** Why advice that wraps the join point cannot be woven here, though other advice can. */
  readonly wrapObstacle: string | undefined;
}

/** The join points that a pointcut selects without asking for their kind by name. */
export function isDefaultShadow({ kind, member }: Shadow): boolean {
  return kind === "execution" && (member.kind === "method" || member.kind === "function");
}

export function isConstructorExecution({ kind, member }: Shadow): boolean {
  return kind === "execution" && member.kind === "constructor";
}

/** "UserService.find" or "the call of Math.random", as messages name a join point. */
export function shadowLabel({ kind, member }: Shadow): string {
  const noun = { execution: "", call: "the call of ", get: "the read of ", set: "the write to " }[kind];
  return noun + memberLabel(member);
}
