// Which transaction the running code is in, for each manager.
import { onceAwaited } from "../query-builders.js";
import { currentCancellation, uncancelled } from "../interceptors/cancellation.js";
import { FlowMap } from "../interceptors/flow-map.js";
import { runSteps, type Steps } from "../interceptors/steps.js";
import { ignore, standInFor } from "../stand-ins.js";
import { isBuilder, isPromise, isThenable, libraryOf, outcomeOf, type Within } from "../thenables.js";
import type { Signature } from "../types.js";
import type { CallbackHost } from "./callbacks.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionDefinition, TransactionManager } from "./manager.js";
import { checkNotBarred } from "./rivals.js";
import { Unit } from "./unit-of-work.js";

export const units = new FlowMap<TransactionManager, Unit>("transactions");

/** By join point: an interceptor further out that must know which transaction the method ran in, just before it ends. */
export const endListeners = new FlowMap<Signature, (unit: Unit | undefined) => void>("transactionEndListeners");

/** For an interceptor that must know of the transactions of all the code inside it. */
export interface Watcher {
  /** The code has begun an outermost transaction, which `unit.abort` would roll back. */
  began?(unit: Unit): void;
  /** It has stepped out of its caller's transaction, so what it writes is committed at once. */
  left?(): void;
}

const watchers = new FlowMap<Watcher, Watcher>("transactionWatchers");

/** `watcher` hears of all that `work` starts, even after `work` has ended. */
export function watchTransactions<T>(watcher: Watcher, work: () => T): T {
  return watchers.with(watcher, watcher, work);
}

/** A transaction that the running code has stepped out of. */
export interface Suspension {
  readonly manager: TransactionManager;
  readonly unit: Unit;
  /** It was started in `withoutTransaction()`, so the transaction most likely does not await it. */
  readonly isBackground: boolean;
}

const suspensions = new FlowMap<Unit["whole"], Suspension>("suspendedTransactions");

/** The transactions that keep a connection of `manager` while the running code asks for another. */
export function suspensionsOf(manager: TransactionManager): Suspension[] {
  const unit = units.get(manager);
  const all = suspensions.values();
  if (unit) all.push({ manager, unit, isBackground: false });
  return all.filter((each) => each.manager === manager && each.unit.holdsConnection);
}

/** Runs `work` in `unit`, or with `undefined` in no transaction of this manager. */
export function enter<T>(manager: TransactionManager, unit: Unit | undefined, work: () => T): T {
  const outer = units.get(manager);
  const run = (): T => units.with(manager, unit, work);
  if (!outer?.holdsConnection || outer.whole === unit?.whole) return run();
  if (!unit) tellOfLeaving();
  return suspensions.with(outer.whole, { manager, unit: outer, isBackground: false }, run);
}

function leaveAll<T>(isBackground: boolean, work: () => T): T {
  const entries = units.entries().filter(([, unit]) => unit.holdsConnection);
  if (entries.length) tellOfLeaving();
  return entries.reduce(
    (inner, [manager, unit]) =>
      () =>
        suspensions.with(unit.whole, { manager, unit, isBackground }, inner),
    () => units.emptied(work),
  )();
}

function tellOfLeaving(): void {
  for (const watcher of watchers.values()) watcher.left?.();
}

/** For a manager's own work. A new socket keeps the context that it was opened in, long after a transaction has ended. */
export function detached<T>(work: () => T): T {
  return units.emptied(() => suspensions.emptied(work));
}

/** Begins a transaction whose callbacks run in it before the commit, and in none after its end. */
export function* beginUnit(
  manager: TransactionManager,
  definition: TransactionDefinition,
  onError?: CallbackHost["onError"],
): Steps<Unit> {
  const unit: Unit = yield* Unit.begin(manager, definition, {
    name: definition.name,
    inside: (work) => enter(manager, unit, work),
    outside: (work) => uncancelled(() => leaveAll(false, work)),
    onError,
  });
  for (const watcher of watchers.values()) watcher.began?.(unit);
  currentCancellation()?.began?.(unit);
  return unit;
}

/** Whether the caller is in a transaction of `manager` that has not ended. */
export function isInTransaction(manager: TransactionManager): boolean {
  return !!units.get(manager)?.holdsConnection;
}

/**
 * What `manager.begin` gave for the transaction that the caller is in, or undefined outside one. Throws where a
 * statement would escape its transaction, or be undone by a savepoint that is not its own.
 */
export function currentTransaction<Handle>(manager: TransactionManager<Handle>): Handle | undefined {
  const entered = units.get(manager);
  if (!entered) return void checkNotBarred(manager);
  const unit = usableUnit(entered);
  if (unit.blocker) throw blocked(unit, unit.blocker);
  const preparing = runSteps(unit.prepare());
  if (isPromise(preparing)) preparing.catch(ignore);
  return unit.handle as Handle;
}

/** The unit that a statement from code which started in `entered` belongs to. */
export function usableUnit(entered: Unit): Unit {
  const unit = entered.stillOpen();
  if (!unit) {
    throw new IllegalTransactionStateError(
      `Heddle: this code outlived the transaction of ${entered.root.name}, which has committed. ` +
        "Await it there, or start it in withoutTransaction().",
    );
  }
  if (unit.lastNested && !unit.lastNested.isAttempt) throw blocked(unit, unit.lastNested);
  return unit;
}

function blocked(unit: Unit, { name, isAttempt }: NonNullable<Unit["blocker"]>): Error {
  return new IllegalTransactionStateError(
    `Heddle: ${unit.name} cannot use its transaction while the ${isAttempt ? "retried" : "NESTED"} ${name} runs, ` +
      "whose rollback would undo this work too. Await that call first.",
  );
}

/** Runs `work`, all that it starts, and a lazy query that it returns, outside the caller's transactions. */
export function withoutTransaction<T>(work: () => T): T {
  const outside: Within = (step) => leaveAll(true, step);
  const result = outside(work);
  if (!isThenable(result) || libraryOf(result)) return result;
  return (isBuilder(result) ? onceAwaited(result, outside) : standInFor(outcomeOf(result, outside), result)) as T;
}
