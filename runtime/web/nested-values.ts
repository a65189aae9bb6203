// JSON writes an error's own properties, which are not for the client, and loses all that is in a Map or a Set. This
// gives a body with those replaced, at any depth. It copies only the objects on the way to one.
import { hasMethod, isError, tagOf } from "./class-identity.js";
import { opaqueKindOf } from "./opaque-values.js";

export interface NestedRules {
  /** What the route returned. `() => sessions.set(id, user)` does not mean to send the sessions. */
  readonly result: unknown;
  serialize(value: unknown): unknown;
  /** What the client gets in the place of an error. */
  bodyFor(error: Error): unknown;
}

const KEYED = ["Map", "Headers", "URLSearchParams"];

/** It fails only if it is written, since a schema may leave it out. */
function unwritable(problem: string): object {
  return {
    toJSON(): never {
      throw new TypeError(`Heddle: JSON cannot hold ${problem}`);
    },
  };
}

/** A schema may name a getter of the class, which needs the original for its `this`. */
function copyOf(original: object, entries: [string, unknown][]): object {
  const prototype = Reflect.getPrototypeOf(original);
  const inherited = new Proxy(
    {},
    { get: (_, key): unknown => Reflect.get(original, key), getPrototypeOf: () => prototype },
  );
  return Object.setPrototypeOf(
    Object.fromEntries(entries),
    prototype === Object.prototype ? prototype : inherited,
  ) as object;
}

class Rewriter {
  readonly #done = new Map<object, unknown>();
  readonly #known = new Map<object | null, boolean>();

  constructor(private readonly rules: NestedRules) {}

  rewrite(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (!this.#done.has(value)) {
      // For a cycle, which the serializer refuses or cuts.
      this.#done.set(value, value);
      this.#done.set(value, this.#replacementFor(value));
    }
    return this.#done.get(value);
  }

  #replacementFor(value: object): unknown {
    if (Array.isArray(value) && !hasMethod(value, "toJSON")) return this.#items(value);
    const isPlain = Reflect.getPrototypeOf(value) === Object.prototype;
    if (!isPlain && isError(value)) return this.#isKnown(value, { ...value }) ? value : this.#error(value);
    if (hasMethod(value, "toJSON")) return this.#written(value);
    const kind = isPlain ? undefined : opaqueKindOf(value);
    if (kind) return this.#opaque(value, kind);
    if (ArrayBuffer.isView(value)) return value;
    const entries: [string, unknown][] = Object.entries(value);
    const rewritten = entries.map(([key, each]): [string, unknown] => [key, this.rewrite(each)]);
    return rewritten.some(([, each], index) => !Object.is(each, entries[index]?.[1]))
      ? copyOf(value, rewritten)
      : value;
  }

  #items(items: readonly unknown[]): readonly unknown[] {
    const rewritten = items.map((each) => this.rewrite(each));
    return rewritten.some((each, index) => !Object.is(each, items[index])) ? rewritten : items;
  }

  #error(error: Error): unknown {
    const body = this.rules.bodyFor(error);
    return body === error ? this.#written(error) : body;
  }

  #written(value: object): unknown {
    if (ArrayBuffer.isView(value) || tagOf(value) === "Date") return value;
    let json: unknown;
    try {
      json = (value as { toJSON(key: string): unknown }).toJSON("");
    } catch {
      // The serializer reports it, if it comes here.
      return value;
    }
    const rewritten = this.rewrite(json);
    return Object.is(rewritten, json) ? value : rewritten;
  }

  #opaque(value: object, kind: string): unknown {
    const isLeft = value === this.rules.result || (!hasMethod(value, "next") && this.#isKnown(value, {}));
    if (kind === "Set" || KEYED.includes(kind)) {
      const items = [...(value as Iterable<unknown>)];
      const rewritten = this.#items(items);
      if (isLeft && rewritten === items) return value;
      if (kind === "Set") return isLeft ? new Set(rewritten) : rewritten;
      const entries = rewritten as [PropertyKey, unknown][];
      if (isLeft) return new Map(entries);
      const object = entries.every(([key]) => Object(key) !== key) && Object.fromEntries(entries);
      if (object && Object.keys(object).length === entries.length) return object;
      return unwritable(`a ${kind} inside the body, whose keys are not distinct strings. Put [...entries] there.`);
    }
    const hasContents =
      kind === "Observable" || kind === "Promise" || hasMethod(value, Symbol.iterator) || hasMethod(value, "next");
    return hasContents && !isLeft
      ? unwritable(`the ${kind} inside the body. Await it, or put its values in an array.`)
      : value;
  }

  /** Whether a replacer or a serializer of the application's tells this class from a `plain` object. */
  #isKnown(value: object, plain: object): boolean {
    const write = (heddleProbe: object): string => String(this.rules.serialize({ heddleProbe }));
    const prototype = Reflect.getPrototypeOf(value);
    try {
      if (!this.#known.has(prototype))
        this.#known.set(prototype, !hasMethod(value, "toJSON") && write(value) !== write(plain));
    } catch {
      this.#known.set(prototype, false);
    }
    return !!this.#known.get(prototype);
  }
}

export function withNestedValues(body: unknown, rules: NestedRules): unknown {
  return new Rewriter(rules).rewrite(body);
}
