// Which loads the running code is inside.
import { AsyncLocalStorage } from "node:async_hooks";
import { shared } from "../../shared.js";

const runs = shared("cacheLoads", () => ({ storage: new AsyncLocalStorage<Run>(), underWay: 0 }));

/** One run of a cached method. Until it ends, it knows the run that it was called from. */
export class Run {
  caller = runs.storage.getStore();

  constructor() {
    runs.underWay++;
  }

  get isInside(): boolean {
    for (let each = runs.storage.getStore(); each; each = each.caller) if (each === this) return true;
    return false;
  }

  within<T>(work: () => T): T {
    return runs.storage.run(this, work);
  }

  /** Before Node 24, a storage that is in use slows every promise of the process. */
  end(): void {
    this.caller = undefined;
    if (!--runs.underWay) runs.storage.disable();
  }
}
