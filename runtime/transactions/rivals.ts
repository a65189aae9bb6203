// Where a call could belong to several applications and runs in one's transaction, the others' databases must refuse it.
import { FlowMap } from "../interceptors/flow-map.js";
import { shared } from "../shared.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionManager } from "./manager.js";

/** By interceptor, its one manager. */
export const managerOf = shared("interceptorManagers", () => new WeakMap<object, TransactionManager>());

/** By manager, why the running code may not use it outside a transaction. */
const bars = new FlowMap<TransactionManager, string>("barredManagers");

/** Runs `work`, which `chosen` advises, with the managers of the `rivals` barred. */
export function barring<T>(chosen: object, rivals: readonly object[], reason: string, work: () => T): T {
  const own = managerOf.get(chosen);
  const others = rivals.flatMap((rival) => managerOf.get(rival) ?? []).filter((manager) => manager !== own);
  const allowed = (): T => (own && bars.get(own) ? bars.with(own, undefined, work) : work());
  return others.reduce((inner, manager) => () => bars.with(manager, reason, inner), allowed)();
}

export function checkNotBarred(manager: TransactionManager): void {
  const reason = bars.get(manager);
  if (reason) throw new IllegalTransactionStateError(reason);
}
