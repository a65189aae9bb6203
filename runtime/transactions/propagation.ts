// What one call does about its caller's transaction: joins it, begins another, sets a savepoint or steps out of it.
import { types } from "node:util";
import type { LateWork, Outcome, Scope } from "../interceptors/bracket.js";
import { nearestIsIncluded } from "../interceptors/error-rules.js";
import { cannotWait, canWait } from "../interceptors/refusals.js";
import { runSteps, type Steps, wait } from "../interceptors/steps.js";
import { ignore } from "../stand-ins.js";
import type { JoinPoint } from "../types.js";
import type { CallbackHost } from "./callbacks.js";
import { beginUnit, enter, units } from "./context.js";
import { IllegalTransactionStateError, UnexpectedRollbackError } from "./errors.js";
import { lateWorkIn } from "./late-work.js";
import { definitionOf, type TransactionManager } from "./manager.js";
import type { Isolation, Settings } from "./transactional.js";
import type { Unit } from "./unit-of-work.js";

export const AWAITED = "its transaction manager";
const STARTS: LateWork = { kind: "start", interceptor: "TransactionInterceptor", refusesUndeclared: true };

/** The database's default is unknown here, and is taken to be the usual one. */
const STRENGTH: Record<Isolation, number> = {
  READ_UNCOMMITTED: 0,
  DEFAULT: 1,
  READ_COMMITTED: 1,
  REPEATABLE_READ: 2,
  SERIALIZABLE: 3,
};

export class Propagator {
  readonly #name: string;

  constructor(
    private readonly manager: TransactionManager,
    private readonly call: JoinPoint,
    private readonly settings: Settings,
    private readonly onCallbackError: CallbackHost["onError"],
  ) {
    this.#name = call.signature.toShortString();
  }

  *enter(): Steps<Scope> {
    const { propagation } = this.settings;
    const suspends = propagation === "REQUIRES_NEW" || propagation === "NOT_SUPPORTED";
    if (suspends) this.#checkMaySuspend();
    const entered = suspends ? undefined : units.get(this.manager);
    if (entered && canWait(this.call)) yield* entered.decided();
    const current = entered?.stillOpen();
    if (current) checkMayEnter(this.#name, this.settings, current);

    switch (propagation) {
      case "REQUIRED":
      case "REQUIRES_NEW":
        return current ? this.#joining(current) : yield* this.#beginning();
      case "NESTED":
        return yield* current ? this.#nesting(current) : this.#beginning();
      case "MANDATORY":
        if (current) return this.#joining(current);
        throw new IllegalTransactionStateError(
          `Heddle: ${this.#name} has propagation MANDATORY, but there is no transaction. Call it from a @Transactional method.`,
        );
      case "SUPPORTS":
      case "NOT_SUPPORTED":
      case "NEVER":
        return current ? this.#joining(current) : this.#outside();
    }
  }

  #checkMaySuspend(): void {
    const open = this.manager.hasOneConnection ? units.get(this.manager) : undefined;
    if (!open?.holdsConnection) return;
    throw new IllegalTransactionStateError(
      `Heddle: ${this.#name} has propagation ${this.settings.propagation}, but the transaction of ` +
        `${open.definition.name} holds the database's only connection. Use NESTED, or make the call in afterCommit().`,
    );
  }

  *#beginning(): Steps<Scope> {
    const { manager } = this;
    refuseEarly(this.call, manager.begin);
    const unit = yield* beginUnit(manager, definitionOf(this.#name, this.settings, manager), this.onCallbackError);
    return unit.whole.deadline.limiting(this.#owning(unit));
  }

  *#nesting(outer: Unit): Steps<Scope> {
    const { savepoint } = this.manager;
    if (!savepoint) {
      throw new IllegalTransactionStateError(
        `Heddle: ${this.#name} has propagation NESTED, but the transaction manager has no savepoint method. ` +
          "Add one, or use REQUIRED or REQUIRES_NEW.",
      );
    }
    refuseEarly(this.call, savepoint);
    return this.#owning(yield* outer.nest(this.#name, () => savepoint.call(this.manager, outer.handle)));
  }

  #owning(unit: Unit): Scope {
    unit.tolerates = (error) => !this.#rollsBackFor(error);
    return this.#scope(unit, STARTS, (outcome, mayWait) => runSteps(this.#end(unit, outcome, mayWait)));
  }

  *#end(unit: Unit, outcome: Outcome, mayWait: boolean): Steps {
    const refusal = outcome.kind === "closed" ? yield* this.#lostWrites(unit) : this.#lateWork(outcome);
    const isKept = outcome.kind === "threw" ? unit.tolerates(outcome.error) : outcome.kind === "returned" && !refusal;
    yield* isKept ? unit.commit(mayWait) : unit.rollback(mayWait);
    if (refusal) throw refusal;
  }

  /** A generator is also closed when its consumer fails, so half of its work is never committed. */
  *#lostWrites(unit: Unit): Steps<Error | undefined> {
    if (this.settings.readOnly || unit.definition.readOnly) return undefined;
    if (!(yield* wait(this.manager.hasWritten?.(unit.handle) ?? true))) return undefined;
    return new UnexpectedRollbackError(
      `Heddle: the writes of ${this.#name} were rolled back, because the generator was closed before its end. ` +
        "Read it to its end, or call it in a @Transactional method. If it only reads, make it readOnly.",
    );
  }

  #lateWork(outcome: Outcome): Error | undefined {
    const found = outcome.kind === "returned" && lateWorkIn(outcome.value);
    if (!found) return undefined;
    return new TypeError(
      `Heddle: the transaction of ${this.#name} was rolled back, because its result has ${found}, which would run ` +
        "after the commit. Await it in the method, with Promise.all or rxjs's lastValueFrom.",
    );
  }

  #joining(unit: Unit): Scope {
    const leave = unit.join(this.#name);
    return this.#scope(unit, { kind: "reenter", again: () => this.#joining(unit) }, (outcome) => {
      leave();
      if (outcome.kind !== "threw") return;
      if (this.#rollsBackFor(outcome.error)) unit.markRollbackOnly(this.#name, outcome.error);
      else unit.spare(outcome.error);
    });
  }

  #outside(): Scope {
    // A builder that supports transactions takes part in that of whoever awaits it.
    const again = (): Scope => (this.settings.propagation === "SUPPORTS" ? { leave: ignore } : this.#outside());
    return this.#scope(undefined, { kind: "reenter", again }, ignore);
  }

  #scope(unit: Unit | undefined, lateWork: LateWork, leave: Scope["leave"]): Scope {
    const within: Scope["within"] = (step) => enter(this.manager, unit, step);
    if (!unit || (lateWork === STARTS && !unit.parent)) return { lateWork, within, leave };
    unit.whole.guests++;
    return { lateWork, within, leave: (outcome, mayWait) => (unit.whole.guests--, leave(outcome, mayWait)) };
  }

  #rollsBackFor(error: unknown): boolean {
    return nearestIsIncluded(error, this.settings.rollbackFor, this.settings.noRollbackFor) ?? true;
  }
}

/** Spares the database a transaction that could only be rolled back, where it is plain that the manager is async. */
function refuseEarly(call: JoinPoint, managerMethod: unknown): void {
  if (!canWait(call) && types.isAsyncFunction(managerMethod)) throw cannotWait(call, AWAITED);
}

export function checkMayEnter(
  name: string,
  { propagation, isolation }: Pick<Settings, "propagation" | "isolation">,
  { definition }: Unit,
): void {
  if (propagation === "NEVER") {
    throw new IllegalTransactionStateError(
      `Heddle: ${name} has propagation NEVER, but was called in the transaction of ${definition.name}.`,
    );
  }
  if (isolation !== "DEFAULT" && STRENGTH[isolation] > STRENGTH[definition.isolation]) {
    throw new IllegalTransactionStateError(
      `Heddle: ${name} needs isolation ${isolation}, but would join the transaction of ${definition.name}, ` +
        `which has ${definition.isolation}. Raise that one's isolation, or use REQUIRES_NEW.`,
    );
  }
}
