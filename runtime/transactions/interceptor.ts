import { type InterceptorKind, KIND } from "../interceptor-kinds.js";
import { bracket, type Scope } from "../interceptors/bracket.js";
import { aFunction, checkValue, either, withMethods } from "../interceptors/options.js";
import { type Awaitable, runSteps, type Steps, wait } from "../interceptors/steps.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint, Signature } from "../types.js";
import { endListeners, units } from "./context.js";
import type { TransactionManager } from "./manager.js";
import { AWAITED, Propagator } from "./propagation.js";
import { managerOf } from "./rivals.js";
import { declaredOptions, DEFAULTS, resolveSettings, type Settings, type TransactionOptions } from "./transactional.js";

/** Picks the manager for one call, as for a tenant's database. It must give the same object for the same database. */
export type ManagerChoice = (call: JoinPoint, options: { readonly readOnly: boolean }) => Awaitable<TransactionManager>;

/** The other options are defaults, for what `@Transactional` leaves out and for methods that have none. */
export interface TransactionInterceptorOptions extends TransactionOptions {
  readonly manager: TransactionManager | ManagerChoice;
  /** Gets the errors of `afterCommit` and `afterRollback` work. By default they become warnings of the process. */
  readonly onCallbackError?: (error: unknown) => unknown;
}

const MANAGER = withMethods("begin", "commit", "rollback");
const MANAGER_OR_CHOICE = either(aFunction, MANAGER);

/** Runs each join point in a transaction, as its nearest `@Transactional` says. */
export class TransactionInterceptor implements MethodInterceptor {
  readonly [KIND]: InterceptorKind = "transaction";
  readonly #manager: TransactionManager | ManagerChoice;
  /** Undefined where it is chosen for each call. */
  readonly #only: TransactionManager | undefined;
  readonly #defaults: Settings;
  readonly #onCallbackError: TransactionInterceptorOptions["onCallbackError"];
  readonly #settings = new WeakMap<Signature, Settings>();

  constructor(options: TransactionManager | ManagerChoice | TransactionInterceptorOptions) {
    const { manager, onCallbackError, ...defaults } = (
      MANAGER_OR_CHOICE.accepts(options) ? { manager: options } : { ...options }
    ) as TransactionInterceptorOptions;
    checkValue("the manager of TransactionInterceptor", manager ?? options, MANAGER_OR_CHOICE);
    if (onCallbackError !== undefined)
      checkValue('the option "onCallbackError" of TransactionInterceptor', onCallbackError, aFunction);
    this.#manager = manager;
    this.#only = MANAGER.accepts(manager) ? (manager as TransactionManager) : undefined;
    if (typeof manager === "object") managerOf.set(this, manager);
    this.#onCallbackError = onCallbackError;
    this.#defaults = resolveSettings("TransactionInterceptor", defaults, DEFAULTS);
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return bracket(call, () => runSteps(this.#enter(call)), AWAITED);
  }

  *#enter(call: JoinPoint): Steps<Scope> {
    const listener = endListeners.get(call.signature);
    const settings = this.#settingsOf(call.signature);
    const manager = this.#only ?? (yield* this.#chosenFor(call, settings));
    const scope = yield* new Propagator(manager, call, settings, this.#onCallbackError).enter();
    if (!listener) return scope;
    const leave: Scope["leave"] = (outcome, mayWait) => {
      listener(scope.within?.(() => units.get(manager)));
      return scope.leave(outcome, mayWait);
    };
    return { ...scope, leave };
  }

  *#chosenFor(call: JoinPoint, { readOnly }: Settings): Steps<TransactionManager> {
    const chosen = yield* wait((this.#manager as ManagerChoice)(call, { readOnly }));
    if (!MANAGER.accepts(chosen))
      checkValue(`the manager that was chosen for ${call.signature.toShortString()}`, chosen, MANAGER);
    return chosen;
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
}
