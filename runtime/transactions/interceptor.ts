import { types } from "node:util";
import { bracket, cannotWait, canWait, type Outcome, type Scope } from "../interceptors/bracket.js";
import { nearestIsIncluded } from "../interceptors/error-rules.js";
import { checkValue, withMethods } from "../interceptors/options.js";
import { runSteps, type Steps } from "../interceptors/steps.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint, Signature } from "../types.js";
import { units } from "./context.js";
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
import { Unit } from "./unit.js";

/** The other options are defaults, for what `@Transactional` leaves out and for methods that have none. */
export interface TransactionInterceptorOptions extends TransactionOptions {
  readonly manager: TransactionManager;
}

const MANAGER = withMethods("begin", "commit", "rollback");
const AWAITED = "its transaction manager";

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
  readonly #settings = new WeakMap<Signature, Settings>();

  constructor(options: TransactionManager | TransactionInterceptorOptions) {
    const { manager, ...defaults } = (
      MANAGER.accepts(options) ? { manager: options } : { ...options }
    ) as TransactionInterceptorOptions;
    checkValue("the manager of TransactionInterceptor", manager ?? options, MANAGER);
    this.#manager = manager;
    this.#defaults = resolveSettings("TransactionInterceptor", defaults, DEFAULTS);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return bracket(call, () => runSteps(this.#enter(call, this.#settingsOf(call.signature))), AWAITED);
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
        return current ? this.#joining(name, settings, current) : this.#scope(undefined, () => undefined);
    }
  }

  *#beginning(call: JoinPoint, settings: Settings): Steps<Scope> {
    const { readOnly, isolation } = settings;
    refuseEarly(call, this.#manager.begin);
    const unit = yield* Unit.begin(this.#manager, { name: call.signature.toShortString(), readOnly, isolation });
    return this.#owning(unit, settings);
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
    return this.#scope(unit, (outcome) =>
      runSteps(outcome.kind === "closed" || rollsBack(outcome, settings) ? unit.rollback() : unit.commit()),
    );
  }

  #joining(name: string, settings: Settings, unit: Unit): Scope {
    const leave = unit.join(name);
    return this.#scope(unit, (outcome) => {
      leave();
      if (outcome.kind === "threw" && rollsBack(outcome, settings)) unit.markRollbackOnly(name, outcome.error);
    });
  }

  #scope(unit: Unit | undefined, leave: Scope["leave"]): Scope {
    return { within: (step) => units.with(this.#manager, unit, step), leave };
  }
}

function rollsBack(outcome: Outcome, { rollbackFor, noRollbackFor }: Settings): boolean {
  return outcome.kind === "threw" && (nearestIsIncluded(outcome.error, rollbackFor, noRollbackFor) ?? true);
}

/** Spares the database a transaction that could only be rolled back, where it is plain that the manager is async. */
function refuseEarly(call: JoinPoint, managerMethod: unknown): void {
  if (!canWait(call) && types.isAsyncFunction(managerMethod)) throw cannotWait(call, AWAITED);
}

function checkMayEnter(name: string, { propagation, isolation }: Settings, { definition }: Unit): void {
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
