// The way from primitive arguments to an entry in this process that they have hit before. It builds no text and no digest.
import type { Entry } from "./shelf.js";
import { isObject } from "./state.js";

const LONGEST_TEXT = 256;
const MOST_SHORTCUTS = 20_000;

export interface Shortcut {
  readonly method: number;
  readonly parts: readonly unknown[];
  readonly key: string;
  /** As the shelf has it. */
  readonly shelved: Entry;
  /** A copy that lies beside the rest in memory, since to fetch it is most of a hit's time. */
  readonly entry: Entry;
  /** How many evictions its name had had when the entry was last found good. */
  readonly evictions: number;
  /** How many entries the shelf had been given when this one was last seen there. */
  writes: number;
}

/** Undefined unless all the parts are small primitives. Calls that get one number take each other's place. */
function hashOf(method: number, parts: readonly unknown[]): number | undefined {
  let hash = method;
  for (const part of parts) {
    if (typeof part === "string" && part.length <= LONGEST_TEXT)
      for (let at = 0; at < part.length; at++) hash = Math.imul(hash, 31) + part.charCodeAt(at);
    else if (typeof part === "number") hash = Math.imul(hash, 0x9e3779b1) + (part | 0) + (((part % 1) * 2 ** 20) | 0);
    else if (part === true) hash++;
    else if (part !== false && part !== undefined && part !== null) return undefined;
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  }
  // V8 holds an integer of 30 bits without an object.
  return hash >>> 2;
}

export class Shortcuts {
  #byTarget = new WeakMap<object, Map<number, Shortcut>>();
  #count = 0;
  #methods = 0;

  newMethod(): number {
    return ++this.#methods;
  }

  find(method: number, target: unknown, parts: readonly unknown[]): Shortcut | undefined {
    const hash = hashOf(method, parts);
    const found =
      hash === undefined ? undefined : this.#byTarget.get((target === undefined ? this : target) as object)?.get(hash);
    if (found?.method !== method || found.parts.length !== parts.length) return undefined;
    for (let index = 0; index < parts.length; index++)
      if (!Object.is(parts[index], found.parts[index])) return undefined;
    return found;
  }

  add(target: unknown, { method, parts, key, shelved, evictions, writes }: Omit<Shortcut, "entry">): void {
    const hash = hashOf(method, parts);
    const holder = target === undefined ? this : target;
    if (hash === undefined || !isObject(holder)) return;
    if (++this.#count > MOST_SHORTCUTS) [this.#byTarget, this.#count] = [new WeakMap(), 1];
    const shortcuts = this.#byTarget.get(holder) ?? new Map<number, Shortcut>();
    this.#byTarget.set(holder, shortcuts);
    if (shortcuts.has(hash)) this.#count--;
    // A string that was cut from a longer one would keep all of that alive.
    const copies = parts.map((part): unknown => (typeof part === "string" ? JSON.parse(JSON.stringify(part)) : part));
    const { value, original, stamp, promised, expires } = shelved;
    const entry = { value, original: original && { value: original.value }, stamp, promised, expires };
    shortcuts.set(hash, { method, parts: copies, key, shelved, entry, evictions, writes });
  }
}
