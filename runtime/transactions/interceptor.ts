import { types } from "node:util";
import { bracket, type LateWork, type Outcome, type Scope } from "../interceptors/bracket.js";
import { nearestIsIncluded } from "../interceptors/error-rules.js";
import { aFunction, checkValue, withMethods } from "../interceptors/options.js";
import { cannotWait, canWait } from "../interceptors/refusals.js";
import { runSteps, type Steps } from "../interceptors/steps.js";
import { ignore } from "../stand-ins.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint, Signature } from "../types.js";
import { beginUnit, endListeners, units } from "./context.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionManager } from "./manager.js";
import {
  declaredOptions,
  DEFAULTS,
  type Isolation,
  resolveSettings,
  type Settings,
  type TransactionOptions,
} from "./transactional.js";
import type { Unit } from "./unit-of-work.js";

/** The other options are defaults, for what `@Transactional` leaves out and for methods that have none. */
export interface TransactionInterceptorOptions extends TransactionOptions {
  readonly manager: TransactionManager;
  /** Gets the errors of `afterCommit` and `afterRollback` work. By default they become warnings of the process. */
  readonly onCallbackError?: (error: unknown) => unknown;
}

const MANAGER = withMethods("begin", "commit", "rollback");
const AWAITED = "its transaction manager";
const STARTS: LateWork = { kind: "start", interceptor: "TransactionInterceptor", refusesUndeclared: true };

/** The database's default is unknown here, and is taken to be the usual one. */
const STRENGTH: Record<Isolation, number> = {
  READ_UNCOMMITTED: 0,
  DEFAULT: 1,
  READ_COMMITTED: 1,
  REPEATABLE_READ: 2,
  SERIALIZABLE: 3,
};

/** Runs each join point in a transaction, as its nearest `@Transactional` says. */
export class TransactionInterceptor implements MethodInterceptor {
  readonly #manager: TransactionManager;
  readonly #defaults: Settings;
  readonly #onCallbackError: TransactionInterceptorOptions["onCallbackError"];
  readonly #settings = new WeakMap<Signature, Settings>();

  constructor(options: TransactionManager | TransactionInterceptorOptions) {
    const { manager, onCallbackError, ...defaults } = (
      MANAGER.accepts(options) ? { manager: options } : { ...options }
    ) as TransactionInterceptorOptions;
    checkValue("the manager of TransactionInterceptor", manager ?? options, MANAGER);
    if (onCallbackError !== undefined)
      checkValue('the option "onCallbackError" of TransactionInterceptor', onCallbackError, aFunction);
    this.#manager = manager;
    this.#onCallbackError = onCallbackError;
    this.#defaults = resolveSettings("TransactionInterceptor", defaults, DEFAULTS);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return bracket(call, () => runSteps(this.#enterTelling(call)), AWAITED);
  }

  *#enterTelling(call: JoinPoint): Steps<Scope> {
    const listener = endListeners.get(call.signature);
    const scope = yield* this.#enter(call, this.#settingsOf(call.signature));
    if (!listener) return scope;
    const leave: Scope["leave"] = (outcome, mayWait) => {
      listener(scope.within?.(() => units.get(this.#manager)));
      return scope.leave(outcome, mayWait);
    };
    return { ...scope, leave };
  }

  #settingsOf(signature: Signature): Settings {
    let settings = this.#settings.get(signature);
    if (!settings) {
      const owner = `@Transactional on ${signature.toShortString()}`;
      settings = resolveSettings(owner, declaredOptions(signature), this.#defaults);
      this.#settings.set(signature, settings);
    }
    return settings;
  }

  *#enter(call: JoinPoint, settings: Settings): Steps<Scope> {
    const { propagation } = settings;
    const name = call.signature.toShortString();
    const suspends = propagation === "REQUIRES_NEW" || propagation === "NOT_SUPPORTED";
    if (suspends) this.#checkMaySuspend(name, settings);
    const entered = suspends ? undefined : units.get(this.#manager);
    if (entered && canWait(call)) yield* entered.decided();
    const current = entered?.stillOpen();
    if (current) checkMayEnter(name, settings, current);

    switch (propagation) {
      case "REQUIRED":
      case "REQUIRES_NEW":
        return current ? this.#joining(name, settings, current) : yield* this.#beginning(call, settings);
      case "NESTED":
        return yield* current ? this.#nesting(call, settings, current) : this.#beginning(call, settings);
      case "MANDATORY":
        if (current) return this.#joining(name, settings, current);
        throw new IllegalTransactionStateError(
          `Heddle: ${name} has propagation MANDATORY, but there is no transaction. Call it from a @Transactional method.`,
        );
      case "SUPPORTS":
      case "NOT_SUPPORTED":
      case "NEVER":
        return current ? this.#joining(name, settings, current) : this.#outside(settings);
    }
  }

  #checkMaySuspend(name: string, { propagation }: Settings): void {
    const open = this.#manager.hasOneConnection ? units.get(this.#manager) : undefined;
    if (!open?.holdsConnection) return;
    throw new IllegalTransactionStateError(
      `Heddle: ${name} has propagation ${propagation}, but the transaction of ${open.definition.name} holds the ` +
        "database's only connection. Use NESTED, or make the call in afterCommit().",
    );
  }

  *#beginning(call: JoinPoint, settings: Settings): Steps<Scope> {
    const { readOnly, isolation, timeout } = settings;
    refuseEarly(call, this.#manager.begin);
    const name = call.signature.toShortString();
    const definition = { name, readOnly, isolation, ...(timeout !== Infinity && { timeout }) };
    const unit = yield* beginUnit(this.#manager, definition, this.#onCallbackError);
    const scope = this.#owning(unit, settings);
    return unit.whole.deadline?.limiting(scope) ?? scope;
  }

  *#nesting(call: JoinPoint, settings: Settings, outer: Unit): Steps<Scope> {
    const name = call.signature.toShortString();
    const { savepoint } = this.#manager;
    if (!savepoint) {
      throw new IllegalTransactionStateError(
        `Heddle: ${name} has propagation NESTED, but the transaction manager has no savepoint method. ` +
          "Add one, or use REQUIRED or REQUIRES_NEW.",
      );
    }
    refuseEarly(call, savepoint);
    return this.#owning(yield* outer.nest(name, () => savepoint.call(this.#manager, outer.handle)), settings);
  }

  #owning(unit: Unit, settings: Settings): Scope {
    return this.#scope(unit, STARTS, (outcome, mayWait) =>
      runSteps(
        outcome.kind === "closed" || rollsBack(outcome, settings) ? unit.rollback(mayWait) : unit.commit(mayWait),
      ),
    );
  }

  #joining(name: string, settings: Settings, unit: Unit): Scope {
    const leave = unit.join(name);
    return this.#scope(unit, { kind: "reenter", again: () => this.#joining(name, settings, unit) }, (outcome) => {
      leave();
      if (outcome.kind === "threw" && rollsBack(outcome, settings)) unit.markRollbackOnly(name, outcome.error);
    });
  }

  #outside(settings: Settings): Scope {
    // A builder that supports transactions takes part in that of whoever awaits it.
    const again = (): Scope => (settings.propagation === "SUPPORTS" ? { leave: ignore } : this.#outside(settings));
    return this.#scope(undefined, { kind: "reenter", again }, ignore);
  }

  #scope(unit: Unit | undefined, lateWork: LateWork, leave: Scope["leave"]): Scope {
    return { lateWork, within: (step) => units.with(this.#manager, unit, step), leave };
  }
}

function rollsBack(outcome: Outcome, { rollbackFor, noRollbackFor }: Settings): boolean {
  return outcome.kind === "threw" && (nearestIsIncluded(outcome.error, rollbackFor, noRollbackFor) ?? true);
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
