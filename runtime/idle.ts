// An interceptor that often has nothing to do can say so before its join point is built.
import type { MethodInterceptor, Site } from "./types.js";

const IDLE: unique symbol = Symbol.for("heddle.idle");

type Test<Interceptor> = (interceptor: Interceptor, target: unknown, at: Site) => boolean;

interface MayBeIdle {
  readonly invoke?: unknown;
  readonly [IDLE]?: { readonly invoke: unknown; readonly test: Test<MayBeIdle> };
}

export function idleWhen<Interceptor extends MethodInterceptor>(prototype: Interceptor, test: Test<Interceptor>): void {
  Object.defineProperty(prototype, IDLE, { value: { invoke: (prototype as MayBeIdle).invoke, test } });
}

/** Whether `invoke` would only proceed. If so, the call counts as made. A subclass's or a stub's always runs. */
export function isIdle(interceptor: MayBeIdle, target: unknown, at: Site): boolean {
  const idle = interceptor[IDLE];
  return !!idle && idle.invoke === interceptor.invoke && idle.test(interceptor, target, at);
}
