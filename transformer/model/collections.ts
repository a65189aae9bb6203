interface Store<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** Names that can be asked about, but not listed. */
export type NameSet = Pick<ReadonlySet<string>, "has">;

/** The value for `key`, made and stored on first use. */
export function cached<K, V>(store: Store<K, V>, key: K, make: () => NoInfer<V>): V {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as V;
  const made = make();
  store.set(key, made);
  return made;
}

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** For work that may fail for reasons that do not matter. */
export function orUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<K, T>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) cached(groups, keyOf(item), () => []).push(item);
  return groups;
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** `start` and all that `next` leads to from it, nearest first. Safe on cycles. */
export function reachable<T>(start: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(start);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

/** Compares by code unit, so that an order never depends on the machine's locale. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** Takes steps in the order that recursion would, with no stack. What follows a step in its caller must be a step too. */
export class DepthFirst {
  #next: (() => void)[] | undefined;

  take(step: () => void): void {
    if (this.#next) return void this.#next.push(step);
    const [pending, next] = [[step], (this.#next = [])];
    for (let each = pending.pop(); each; each = pending.pop()) {
      each();
      for (let later = next.pop(); later; later = next.pop()) pending.push(later);
    }
    this.#next = undefined;
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && !!value && !Array.isArray(value);
