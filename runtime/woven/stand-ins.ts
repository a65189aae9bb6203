// Functions that woven code puts in the place of the program's own, with the same name and length.
type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

/** It inherits the original's members, such as a logger's `warn`. */
function standingFor(original: AnyFunction, standIn: AnyFunction): AnyFunction {
  standIn.prototype = original.prototype as unknown;
  Object.setPrototypeOf(standIn, original);
  return Object.defineProperties(standIn, { name: { value: original.name }, length: { value: original.length } });
}

/** For a field that is given a function with other callers. `run` holds the advice, and makes the call. */
export function forwarding(
  value: unknown,
  run: (callee: AnyFunction, receiver: unknown, args: unknown[]) => unknown,
): unknown {
  if (typeof value !== "function") return value;
  const callee = value as AnyFunction;
  return standingFor(callee, function (...args) {
    return new.target ? (Reflect.construct(callee, args) as unknown) : run(callee, this, args);
  });
}

/** Express 4 ignores what a handler returns, so a rejection would end the process. This hands it to `next`. */
export function passingErrors<T>(given: T): T {
  if (Array.isArray(given)) return given.map(passingErrors) as T;
  // A router or an application catches its own, and Express must still know it for what it is.
  if (typeof given !== "function" || "handle" in given) return given;
  const handler = given as AnyFunction;
  return standingFor(handler, function (...args) {
    const result = handler.apply(this, args) as Partial<Promise<unknown>> | undefined;
    // It comes third, or fourth in error middleware.
    const next = args.slice(2).find((each) => typeof each === "function") as AnyFunction | undefined;
    if (next && result instanceof Promise) result.catch((error) => next(error || new Error("Rejected promise")));
    return result;
  }) as T;
}
