import type { Signature } from "./types.js";

/** What the weaver tells the ready-made interceptors about a method, beyond its signature. A stored format. */
export interface SiteFacts {
  /** It overrides a method, and so may call `super`. */
  readonly overrides?: boolean;
  /** It gives `void` or a promise of that, under another name. */
  readonly isVoid?: boolean;
  /** The calls that its body awaits or returns go through `awaited`. */
  readonly marksAwaits?: boolean;
  /** The parameters of the method from which it inherits its `@Validate`. */
  readonly validates?: readonly string[];
}

export const FACTS: unique symbol = Symbol.for("heddle.facts");

export function factsOf(signature: Signature): SiteFacts {
  return (signature as { [FACTS]?: SiteFacts })[FACTS] ?? {};
}

export function isVoid(signature: Signature): boolean {
  return factsOf(signature).isVoid ?? /^(Promise<)?(void|undefined)>?$/.test(signature.returnType);
}
