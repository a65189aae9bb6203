// Which transaction the running code is in, for each manager.
import { FlowMap } from "../interceptors/flow-map.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionManager } from "./manager.js";
import type { Unit } from "./unit.js";

export const units = new FlowMap<TransactionManager, Unit>();

/**
 * What `manager.begin` gave for the transaction that the caller is in, or undefined outside one. Throws where a
 * statement would escape its transaction, or be undone by a savepoint that is not its own.
 */
export function currentTransaction<Handle>(manager: TransactionManager<Handle>): Handle | undefined {
  const entered = units.get(manager);
  if (!entered) return undefined;
  const unit = entered.stillOpen();
  if (!unit) {
    throw new IllegalTransactionStateError(
      `Heddle: this code outlived the transaction of ${entered.name}, which has committed. ` +
        "Await it there, or start it in withoutTransaction().",
    );
  }
  if (unit.lastNested) {
    throw new IllegalTransactionStateError(
      `Heddle: ${unit.name} cannot use its transaction while the NESTED ${unit.lastNested.name} runs, ` +
        "whose rollback would undo this work too. Await that call first.",
    );
  }
  return unit.handle as Handle;
}

/** Runs `work`, and all that it starts, outside the caller's transactions. */
export function withoutTransaction<T>(work: () => T): T {
  return units.emptied(work);
}
