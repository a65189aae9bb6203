// A value on its way through the program, as the rules for calls and for modules see it.
import type ts from "typescript";
import type { Engine, Flow } from "./engine.js";
import type { Value } from "./values.js";
import type { Key, KeyedStream, Stream } from "./work-list.js";

/** Takes what a value holds under `key`, or what it returns, on to where that goes. */
export type Reader = (held: Traveller, key: Key) => void;

export interface Traveller extends Flow {
  readonly engine: Engine;
  readonly origin: ts.Node;
  readonly readers: KeyedStream<Reader>;
  readonly results: Stream<Reader>;
  /** `node` is an expression that may have this value, or a declaration that is given it. */
  arrive(node: ts.Node): void;
  /** It is a member of what `origin` makes. */
  heldIn(origin: ts.Node, key: Key): void;
  storedIn(holder: Value, key: Key): void;
  becomesThisOf(code: ts.Node): void;
}
