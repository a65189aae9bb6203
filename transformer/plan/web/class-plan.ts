// The parts of a file's plan that come from heddle/web. Plain data, like the rest.
import type { ClassReference, NodeId } from "../../model/source.js";
import type { ResponseStatus } from "../../model/web.js";

/** The outermost layer of a controller's method: it tells the route which method handles the request. */
export interface ControllerLayer {
  readonly kind: "controller";
  readonly test: true;
  readonly status: ResponseStatus | undefined;
  /** Advice may return a ResponseEntity here, though the method's type tells its callers to expect none. */
  readonly interruptible: boolean;
}

export interface PlannedHandler {
  readonly method: string;
  /** The decorator whose arguments are the error classes, or the classes that its parameter's type names. */
  readonly errors: NodeId | readonly ClassReference[];
  readonly status: ResponseStatus | undefined;
}

export interface WebClassPlan {
  /** For a controller, the advice classes whose selectors choose it. */
  selectedBy?: readonly ClassReference[];
  advice?: { readonly id: string; readonly name: string; readonly order: number | undefined; readonly rank: number };
  status?: ResponseStatus | undefined;
  handlers?: readonly PlannedHandler[];
  modelMethods?: readonly { readonly method: string; readonly name: string }[];
}
