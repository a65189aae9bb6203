export type Class<T = unknown> = abstract new (...args: never) => T;

/** One use of a decorator factory, ours or anyone's. `value` is `args[0]`. */
export interface Annotation<F extends (...args: never) => unknown = (...args: unknown[]) => unknown> {
  readonly name: string;
  /** The npm package that declares the decorator, which tells apart two of one name. */
  readonly package: string;
  readonly args: Parameters<F>;
  readonly value: Parameters<F>[0];
}

/**
 * How a join point hands over its result, by its declaration. `"unknown"` is a return type such as
 * `any` or `T`, which may or may not turn out to be a promise.
 */
export type Completion = "sync" | "promise" | "unknown" | "generator" | "asyncGenerator";

export interface Signature {
  readonly kind: "method" | "function" | "constructor" | "getter" | "setter" | "field" | "catch";
  /** `"new"` for a constructor. */
  readonly name: string;
  /** "UserService"; for a function, its module's name. */
  readonly declaringType: string;
  /** "shop.service.UserService" */
  readonly declaringTypeName: string;
  readonly modifiers: readonly string[];
  /** A rest parameter keeps its dots (`"...tags"`); a destructured one is named by position (`"arg0"`). */
  readonly parameterNames: readonly string[];
  readonly parameterTypes: readonly string[];
  readonly returnType: string;
  readonly completion: Completion;
  /** The uses of `annotation()` decorators that apply here, nearest first: the member's, then its class's. */
  readonly annotations: readonly Annotation[];
  /** For each parameter, the uses of its decorators, ours or anyone's. */
  readonly parameterAnnotations: readonly (readonly Annotation[])[];
  /** "UserService.find(..)" */
  toShortString(): string;
  /** "User shop.service.UserService.find(string)" */
  toString(): string;
  /** "public User shop.service.UserService.find(id: string)" */
  toLongString(): string;
}

/** The parts of a join point that are the same on every call. */
export interface Site {
  readonly kind: "execution" | "call" | "get" | "set" | "handler";
  readonly signature: Signature;
  /** At a call, a field access or a catch clause, the function that it is written in. */
  readonly caller?: Signature | undefined;
  /** The path is from the tsconfig's folder; line and column count from 1. */
  readonly location: { readonly file: string; readonly line: number; readonly column: number };
}

export interface JoinPoint<Target = unknown> extends Site {
  readonly target: Target;
  readonly args: readonly unknown[];
}

export interface ProceedingJoinPoint<Result = unknown, Target = unknown> extends JoinPoint<Target> {
  /** Runs the inner advice and the join point itself, with `args` in place of the arguments if given. */
  proceed(args?: readonly unknown[]): Result;
}

export interface MethodInterceptor {
  invoke(call: ProceedingJoinPoint): unknown;
}

export interface MethodBeforeAdvice {
  before(call: JoinPoint): void;
}

export interface AfterReturningAdvice {
  afterReturning(value: unknown, call: JoinPoint): void;
}

export interface ThrowsAdvice {
  afterThrowing(error: unknown, call: JoinPoint): void;
}
