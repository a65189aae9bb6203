// An interceptor that often has nothing to do can say so before its join point is built.
import type { MethodInterceptor, Site } from "./types.js";

const IS_IDLE = Symbol.for("heddle.isIdle");

type Test<Interceptor> = (interceptor: Interceptor, target: unknown, at: Site) => boolean;

/** The test goes with the `invoke` that it knows, so a subclass's or a stub's always runs. */
export function idleWhen<Interceptor extends MethodInterceptor>(prototype: Interceptor, test: Test<Interceptor>): void {
  Object.defineProperty(Reflect.get(prototype, "invoke"), IS_IDLE, { value: test });
}

/** Whether `invoke` would only proceed. If so, the call counts as made. */
export function isIdle(interceptor: Partial<MethodInterceptor>, target: unknown, at: Site): boolean {
  const { invoke } = interceptor as { invoke?: { [IS_IDLE]?: Test<typeof interceptor> } };
  return !!invoke?.[IS_IDLE]?.(interceptor, target, at);
}
