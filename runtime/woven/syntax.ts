// Stand-ins for syntax that cannot move into another function as it is.

/** Something to assign to, for a place such as `[here] = list` where only an assignment target can stand. */
export function assignable<T>(
  subject: T,
  set: (subject: T, value: unknown) => unknown,
  get?: (subject: T) => unknown,
): { value: unknown } {
  return {
    get value(): unknown {
      return get?.(subject);
    },
    set value(value: unknown) {
      set(subject, value);
    },
  };
}

const same = (value: unknown): unknown => value;

/** `ifPresent(a)?.(rest)` is `a != null ? rest : undefined`, without a branch for coverage tools to count. */
export function ifPresent(value: unknown): typeof same | undefined {
  return value === null || value === undefined ? undefined : same;
}

function collect(..._values: unknown[]): IArguments {
  // eslint-disable-next-line prefer-rest-params -- the result must be a real arguments object
  return arguments;
}

/** A body's `arguments`: the caller's own, with whatever `proceed` changed between `given` and `passed`. */
export function argumentsAfter(
  original: IArguments,
  given: unknown[],
  passed: unknown[],
  hasRest: boolean,
): IArguments {
  const values: unknown[] = Array.from(original);
  if (hasRest && passed.length < given.length) values.length = Math.min(values.length, passed.length);
  passed.forEach((value, index) => {
    if (index >= given.length || !Object.is(value, given[index])) values[index] = value;
  });
  return collect(...values);
}

/** Something to destructure in place of `source`, whose members are read through `reads` as the pattern asks for them. */
export function view<T>(source: T, reads: Record<string, (source: T) => unknown>): object {
  const getters = Object.entries(reads).map(([key, read]) => [key, { get: () => read(source) }]);
  return Object.create(null, Object.fromEntries(getters) as PropertyDescriptorMap) as object;
}

export function sameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
  return left.length === right.length && left.every((item, index) => Object.is(item, right[index]));
}

const BODY =
  '{ throw new Error("Heddle: this code is advised, so its text cannot run elsewhere. Exclude it from the pointcut."); }';
const SHOWS_WRITTEN_TEXT = Symbol.for("heddle.showsWrittenText");

function showText(woven: object, text: string): void {
  const real = Function.prototype.toString;
  if (woven.toString !== real && !(SHOWS_WRITTEN_TEXT in woven.toString)) return;
  // A subclass inherits it, and a wrapper may copy it.
  function toString(this: unknown): string {
    return this === woven ? text : real.call(this);
  }
  const value = Object.assign(toString, { [SHOWS_WRITTEN_TEXT]: true });
  Object.defineProperty(woven, "toString", { value, writable: true, configurable: true });
}

/** Makes `toString()` start with `head`, which has the parameter list as it was written. */
export function writtenAs<F extends object>(woven: F, head: string, name?: string): F {
  showText(woven, `${head} ${BODY}`);
  return name === undefined ? woven : Object.defineProperty(woven, "name", { value: name });
}

/** The same for the methods of an object literal. */
export function methodsWrittenAs<T extends Record<string, object>>(literal: T, heads: Record<string, string>): T {
  for (const [name, head] of Object.entries(heads)) writtenAs(literal[name] as object, head);
  return literal;
}

/** `head` ends inside the class, ahead of one member's body. */
export function classWrittenAs(type: object, head: string): void {
  showText(type, `${head} ${BODY} }`);
}
