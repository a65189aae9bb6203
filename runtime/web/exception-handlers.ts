// Chooses the @ExceptionHandler for an error.
import { aspectOf } from "../instances.js";
import type { Class } from "../types.js";
import type { Handler, Status } from "../woven/web.js";
import { isPrototypeOfClass, prototypesOf } from "./class-identity.js";
import { classStatusOf, descriptionsOf } from "./descriptions.js";
import type { WebRequest } from "./types.js";

/** A getter can make up causes without end. */
const MOST_CAUSES = 32;

export interface ChosenHandler {
  /** The error that it matched: the one thrown, or a cause of it. */
  readonly error: unknown;
  readonly status: Status | undefined;
  call(request: WebRequest): unknown;
}

/** The error, then its causes. */
export function causesOf(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const each of chain) {
    const cause = (each as { cause?: unknown } | null | undefined)?.cause;
    if (cause !== undefined && chain.size < MOST_CAUSES) chain.add(cause);
  }
  return [...chain];
}

/** A method that is marked again in a subclass handles only what it lists there. */
function handlersOf(holder: unknown): Handler[] {
  const all = descriptionsOf(holder).flatMap(({ handlers }) => handlers);
  return all.filter((handler) => all.find(({ method }) => method === handler.method) === handler);
}

function bestIn(holder: unknown, errors: readonly unknown[]): { handler: Handler; error: unknown } | undefined {
  const handlers = handlersOf(holder);
  for (const error of errors) {
    for (const prototype of prototypesOf(error)) {
      const handler = handlers.find((each) => each.errors().some((type) => isPrototypeOfClass(prototype, type)));
      if (handler) return { handler, error };
    }
  }
  return undefined;
}

/** Each class is searched in full, causes included, before the next. */
export function chooseHandler(
  thrown: unknown,
  controller: unknown,
  advice: readonly Class[],
): ChosenHandler | undefined {
  const errors = causesOf(thrown);
  // A static method has no instance on which to call its class's handlers.
  for (const holder of typeof controller === "object" ? [controller, ...advice] : advice) {
    const best = bestIn(holder, errors);
    if (!best) continue;
    const { handler, error } = best;
    const isAdvice = holder !== controller;
    const instance = (): unknown => (isAdvice ? aspectOf(holder as Class) : holder);
    return {
      error,
      status: handler.status ?? (isAdvice ? classStatusOf(holder) : undefined),
      call(request) {
        const target = instance() as Record<string, () => unknown>;
        return Reflect.apply(target[handler.method] as () => unknown, target, [error, request]);
      },
    };
  }
  return undefined;
}
