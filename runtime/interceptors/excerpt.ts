// A small copy of a value for `util.inspect` to print, without its secrets. `inspect` itself formats every key of
// an object, however few characters are then kept.
import { inspect, type InspectOptions, types } from "node:util";
import { httpSummaryOf } from "./http-summary.js";
import { isNamedList, REDACTED, type Secrets } from "./secrets.js";

const EXCERPT_DEPTH = 2;
const MOST_ITEMS = 20;

type Inspector = (depth: number, options: InspectOptions, format: typeof inspect) => unknown;

/** Prints as `text`, with no quotes. */
function verbatim(text: string): object {
  return { [inspect.custom]: () => text };
}

const HIDDEN = verbatim(REDACTED);

/** `inspect` shows these by what is inside them, which a copy would lack. None has fields of the user's to look into. */
function isShownWhole(value: object): boolean {
  return [types.isDate, types.isRegExp, types.isBoxedPrimitive, types.isAnyArrayBuffer, ArrayBuffer.isView].some((is) =>
    is(value),
  );
}

export class Excerpt {
  readonly #entered = new Set<object>();
  /** Each value takes at least a character, so no more than the line has room for are looked at. */
  #room: number;

  constructor(
    private readonly maxLength: number,
    private readonly secrets: Secrets,
  ) {
    this.#room = maxLength;
  }

  print(value: unknown): string {
    return this.#text(value, -1);
  }

  #of(value: unknown, depth: number): unknown {
    this.#room--;
    if (typeof value === "string") return this.secrets.scrub(value, this.maxLength);
    if (typeof value === "function") return verbatim(inspect(value, { depth: -1 }));
    if (typeof value !== "object" || value === null || isShownWhole(value)) return value;
    if (this.#entered.has(value)) return verbatim("[Circular]");
    this.#entered.add(value);
    try {
      return this.#object(value, depth);
    } finally {
      this.#entered.delete(value);
    }
  }

  #object(value: object, depth: number): unknown {
    // Its traps are the user's code, which logging must not run.
    if (types.isProxy(value)) return verbatim("[Proxy]");
    if (types.isNativeError(value))
      return verbatim(`[${this.secrets.scrub(Error.prototype.toString.call(value), this.maxLength, true)}]`);
    const summary = httpSummaryOf(value) ?? (value instanceof URL ? value.href : undefined);
    if (summary) return verbatim(this.secrets.scrub(summary, this.maxLength));
    if (isNamedList(value))
      return verbatim(`${classNameOf(value)} ${this.#text(Object.fromEntries(value), depth - 1)}`);
    const own = this.#ownForm(value, depth);
    if (own !== value)
      return typeof own === "string" ? verbatim(this.secrets.scrub(own, this.maxLength)) : this.#of(own, depth);
    if (types.isPromise(value) || types.isMapIterator(value) || types.isSetIterator(value))
      return verbatim(`[${String(Reflect.get(value, Symbol.toStringTag))}]`);
    if (depth > EXCERPT_DEPTH) return verbatim(`[${classNameOf(value) ?? "Object"}]`);

    if (Array.isArray(value)) {
      return this.#items(value.entries(), value.length, ([index, item]) =>
        this.#of(this.secrets.isSecretItem(value, index) ? HIDDEN : item, depth + 1),
      );
    }
    if (types.isSet(value)) return this.#collection(value, (item) => this.#text(item, depth));
    if (types.isMap(value)) {
      return this.#collection(value, ([key, item]) => {
        return `${this.#text(key, depth)} => ${this.#text(this.secrets.isSecret(key) ? HIDDEN : item, depth)}`;
      });
    }
    return this.#fields(value, depth);
  }

  /** What its class says to print in its place. What that prints through the `inspect` that it is given is redacted too. */
  #ownForm(value: object, depth: number): unknown {
    const inspector: unknown = Reflect.get(value, inspect.custom);
    if (typeof inspector !== "function" || this.#room < 0) return value;
    const options = { ...inspect.defaultOptions, ...this.#options, stylize: (text: string): string => text };
    const format = Object.assign((inner: unknown) => this.#text(inner, depth - 1), inspect);
    return (inspector as Inspector).call(value, EXCERPT_DEPTH - depth, options, format);
  }

  get #options(): InspectOptions {
    const lengths = { maxArrayLength: MOST_ITEMS + 1, maxStringLength: Infinity };
    return { depth: EXCERPT_DEPTH, breakLength: Infinity, compact: true, ...lengths };
  }

  #text(item: unknown, depth: number): string {
    return inspect(this.#of(item, depth + 1), this.#options);
  }

  #items<T, Shown>(items: Iterable<T>, size: number, show: (item: T) => Shown): (Shown | object)[] {
    const shown: (Shown | object)[] = [];
    for (const item of items) {
      if (shown.length === MOST_ITEMS || this.#room <= 0) break;
      shown.push(show(item));
    }
    const more = size - shown.length;
    return more > 0 ? [...shown, verbatim(`... ${more} more item${more > 1 ? "s" : ""}`)] : shown;
  }

  #collection<T>(items: Iterable<T> & { readonly size: number }, show: (item: T) => string): object {
    const shown = this.#items(items, items.size, show).map((each) => (typeof each === "string" ? each : inspect(each)));
    return verbatim(`${classNameOf(items)}(${items.size}) {${shown.length ? ` ${shown.join(", ")} ` : ""}}`);
  }

  #fields(value: object, depth: number): object {
    const copy = {};
    for (const key of Object.keys(value)) {
      if (this.#room <= 0) break;
      // A getter is copied, and so is shown as one without being run.
      const field = Reflect.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const shown = this.#of(this.secrets.isSecretField(value, key) ? HIDDEN : field.value, depth + 1);
      Object.defineProperty(copy, key.slice(0, this.maxLength), "value" in field ? { ...field, value: shown } : field);
    }
    const name = classNameOf(value) ?? "[Object: null prototype]";
    return verbatim(`${name === "Object" ? "" : `${name} `}${inspect(copy, this.#options)}`);
  }
}

function classNameOf(value: object): string | undefined {
  const type: unknown = Reflect.getPrototypeOf(value)?.constructor;
  return typeof type === "function" ? type.name : undefined;
}
