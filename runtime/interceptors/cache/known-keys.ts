// The keys that were made from primitives, so that a repeated call builds no text and hashes nothing.
import type { CallKey } from "./keys.js";

/** Longer strings are not worth keeping. */
const LONGEST_KNOWN = 256;
const MOST_NODES = 50_000;

/** Each step down is one part of a key. */
interface Node {
  next: Map<unknown, Node> | undefined;
  key: CallKey | undefined;
}

/** A Map takes -0 for 0. */
export function isPlain(part: unknown): boolean {
  if (typeof part === "string") return part.length <= LONGEST_KNOWN;
  if (typeof part === "number") return !Object.is(part, -0);
  return typeof part === "boolean" || part === undefined || part === null;
}

export class KnownKeys {
  #root: Node = { next: undefined, key: undefined };
  #nodes = 0;

  /** `owner` names the method and its object. All `parts` must be plain. */
  get(owner: string, parts: readonly unknown[]): CallKey | undefined {
    let node = this.#root.next?.get(owner);
    for (let index = 0; node && index < parts.length; index++) node = node.next?.get(parts[index]);
    return node?.key;
  }

  /** `make` is given copies, since a string that was cut from a longer one keeps all of that alive. */
  add(owner: string, parts: readonly unknown[], make: (parts: readonly unknown[]) => CallKey): CallKey {
    if (this.#nodes > MOST_NODES) [this.#root.next, this.#nodes] = [undefined, 0];
    const copies = parts.map((part): unknown => (typeof part === "string" ? JSON.parse(JSON.stringify(part)) : part));
    let node = this.#root;
    for (const part of [owner, ...copies]) {
      const next = (node.next ??= new Map<unknown, Node>());
      if (!next.has(part)) this.#nodes++;
      next.set(part, (node = next.get(part) ?? { next: undefined, key: undefined }));
    }
    return (node.key = make(copies));
  }
}
