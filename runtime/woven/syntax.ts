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
