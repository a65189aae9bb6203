// Which transaction the running code is in, for each manager.
import { onceAwaited } from "../query-builders.js";
import { FlowMap } from "../interceptors/flow-map.js";
import type { Steps } from "../interceptors/steps.js";
import { standInFor } from "../stand-ins.js";
import { isBuilder, isThenable, libraryOf, outcomeOf, type Within } from "../thenables.js";
import type { Signature } from "../types.js";
import type { CallbackHost } from "./callbacks.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionDefinition, TransactionManager } from "./manager.js";
import { Unit } from "./unit-of-work.js";

export const units = new FlowMap<TransactionManager, Unit>("transactions");

/** By join point: an interceptor further out that must know which transaction the method ran in, just before it ends. */
export const endListeners = new FlowMap<Signature, (unit: Unit | undefined) => void>("transactionEndListeners");

/** Begins a transaction whose callbacks run in it before the commit, and in none after its end. */
export function* beginUnit(
  manager: TransactionManager,
  definition: TransactionDefinition,
  onError?: CallbackHost["onError"],
): Steps<Unit> {
  const unit: Unit = yield* Unit.begin(manager, definition, {
    name: definition.name,
    inside: (work) => units.with(manager, unit, work),
    outside: (work) => units.emptied(work),
    onError,
  });
  return unit;
}

/**
 * What `manager.begin` gave for the transaction that the caller is in, or undefined outside one. Throws where a
 * statement would escape its transaction, or be undone by a savepoint that is not its own.
 */
export function currentTransaction<Handle>(manager: TransactionManager<Handle>): Handle | undefined {
  const entered = units.get(manager);
  return entered && (usableUnit(entered).handle as Handle);
}

/** The unit that a statement from code which started in `entered` belongs to. */
export function usableUnit(entered: Unit): Unit {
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
  return unit;
}

/** Runs `work`, all that it starts, and a lazy query that it returns, outside the caller's transactions. */
export function withoutTransaction<T>(work: () => T): T {
  const outside: Within = (step) => units.emptied(step);
  const result = outside(work);
  if (!isThenable(result) || libraryOf(result)) return result;
  return (isBuilder(result) ? onceAwaited(result, outside) : standInFor(outcomeOf(result, outside), result)) as T;
}
