// An application is one thing that runs at one shadow.
import type { Shadow } from "../model/shadows.js";
import type { Residue, Value } from "../pointcut/residue.js";
import type { Flow } from "../pointcut/resolved.js";
import type { Advice, Aspect } from "./aspects.js";

interface ApplicationBase {
  readonly shadow: Shadow;
  readonly test: Residue;
}

export interface AdviceApplication extends ApplicationBase {
  readonly kind: "advice";
  readonly advice: Advice;
  /** For the advice's parameters, in order. */
  readonly values: readonly Value[];
}

export type Application =
  | AdviceApplication
  | (ApplicationBase & { readonly kind: "flow"; readonly flow: Flow; readonly bindings: ReadonlyMap<string, Value> })
  | (ApplicationBase & { readonly kind: "attach"; readonly aspect: Aspect });

/** Outermost first. */
export type Applications = ReadonlyMap<Shadow, readonly Application[]>;
