// What a retry needs of transactions: each attempt has a savepoint in each of the caller's.
import { types } from "node:util";
import { type Awaitable, runSteps, type Steps } from "../interceptors/steps.js";
import type { Signature } from "../types.js";
import { units } from "./context.js";
import { causesOf } from "./driver-errors.js";
import { CommitUnknownError } from "./errors.js";
import type { Savepoint, TransactionManager } from "./manager.js";
import type { Unit } from "./unit-of-work.js";

/** The work may have been committed, so to repeat it could do it twice. */
export function isOutcomeUnknown(error: unknown): boolean {
  return causesOf(error).some((each) => each instanceof CommitUnknownError);
}

function savepointIn(
  manager: TransactionManager,
  outer: Unit,
  isSync: boolean,
): (() => Awaitable<Savepoint>) | undefined {
  const { savepoint } = manager;
  if (!savepoint || (isSync && types.isAsyncFunction(savepoint))) return undefined;
  return () => savepoint.call(manager, outer.handle);
}

/** Call `keep`, `undo` or `giveUp` once. */
export class Attempt {
  private constructor(private readonly entries: readonly (readonly [TransactionManager, Unit])[]) {}

  /** Undefined outside a transaction. */
  static begin(signature: Signature): Attempt | undefined {
    const open = units.entries().filter(([, unit]) => unit.holdsConnection);
    if (!open.length) return undefined;
    const isSync = signature.completion === "sync";
    return new Attempt(
      open.map(([manager, outer]) => {
        const create = savepointIn(manager, outer, isSync);
        const unit = outer.attempt(signature.toShortString(), create);
        // A synchronous database has one connection, which code may use without asking the manager for it.
        if (isSync && create && !unit.blocker) void runSteps(unit.prepare());
        return [manager, unit];
      }),
    );
  }

  readonly within = <T>(work: () => T): T =>
    this.entries.reduceRight(
      (inner, [manager, unit]) =>
        () =>
          units.with(manager, unit, inner),
      work,
    )();

  /** If it throws, the work has been undone where it could not be kept. */
  *keep(): Steps {
    for (const [index, [, unit]] of this.entries.entries()) {
      try {
        yield* unit.commit();
      } catch (error) {
        for (const [, kept] of this.entries.slice(0, index)) kept.parent?.markRollbackOnly(kept.name, error);
        unit.passFailureOn();
        for (const [, rest] of this.entries.slice(index + 1)) yield* rest.rollback();
        throw error;
      }
    }
  }

  /** Gives whether the attempt left nothing behind, and its transactions can take another. */
  *undo(): Steps<boolean> {
    for (const [, unit] of this.entries) yield* unit.rollback();
    const isClean = this.entries.every(([, unit]) => unit.isClean);
    if (!isClean) for (const [, unit] of this.entries) unit.passFailureOn();
    return isClean;
  }

  /** For the last attempt. Its error counts as it would with no retry, by the rules of the methods that it passes. */
  *giveUp(error: unknown): Steps {
    for (const [, unit] of this.entries) {
      unit.passFailureOn();
      try {
        yield* isTolerated(unit, error) ? unit.commit() : unit.rollback();
      } catch (failure) {
        unit.parent?.markRollbackOnly(unit.name, failure);
      }
    }
  }
}

function isTolerated(unit: Unit | undefined, error: unknown): boolean {
  return !!unit && (unit.tolerates(error) || isTolerated(unit.parent, error));
}
