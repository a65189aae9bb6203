// Left to itself, pg calls back in the context of its socket, where there is no transaction.
import { AsyncResource } from "node:async_hooks";

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export function isMethod(value: unknown): value is Method {
  return typeof value === "function";
}

/** Gives a function that undoes it. */
export function wrapMethod(object: object, name: string, wrap: (method: Method) => Method): () => void {
  const method: unknown = Reflect.get(object, name);
  const own = Reflect.getOwnPropertyDescriptor(object, name);
  if (isMethod(method)) {
    Reflect.defineProperty(object, name, { value: wrap(method), configurable: true, writable: true });
  }
  return () => void (own ? Reflect.defineProperty(object, name, own) : Reflect.deleteProperty(object, name));
}

export function inContext(context: AsyncResource, method: Method): Method {
  return function (...args) {
    return context.runInAsyncScope(method, this, ...args);
  };
}

export function currentContext(): AsyncResource {
  return new AsyncResource("HeddlePgStatement");
}
