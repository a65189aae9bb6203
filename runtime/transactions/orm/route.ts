// Where a client's statements go. `manager.db` follows the caller. The client that an ORM's own transaction() hands out
// is pinned to that transaction, which begins one of ours, or nests in the one that it finds.
import { runSteps } from "../../interceptors/steps.js";
import { beginUnit, units, usableUnit } from "../context.js";
import { checkMayEnter } from "../propagation.js";
import { DEFAULTS, resolveSettings, type TransactionOptions } from "../transactional.js";
import type { Unit } from "../unit-of-work.js";
import type { OrmTransaction, OrmTransactionManager } from "./manager.js";

export type OwnOptions = Pick<TransactionOptions, "isolation" | "readOnly" | "timeout">;

/** A transaction that was begun through the ORM's own interface. Only the first commit or rollback counts. */
export interface OwnTransaction<Native> {
  readonly route: Route<Native>;
  readonly hasEnded: boolean;
  /** Runs `work` in the transaction, so that `manager.db` and `@Transactional` methods join it. */
  within<T>(work: () => T): T;
  /** Says that the caller will end it by hand, and not by returning from a callback. */
  leaveToCaller(): void;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export class Route<Native> {
  constructor(
    private readonly manager: OrmTransactionManager<Native>,
    private readonly pinnedTo?: Unit,
  ) {}

  get isPinned(): boolean {
    return !!this.pinnedTo;
  }

  /** The transaction that it is pinned to has given its connection back. */
  get hasEnded(): boolean {
    return this.pinnedTo?.holdsConnection === false;
  }

  /** Undefined outside a transaction. Throws where a statement would escape its own. */
  transaction(): OrmTransaction<Native> | undefined {
    const entered = this.#entered();
    return entered && (usableUnit(entered).handle as OrmTransaction<Native>);
  }

  /** A route that stays with the caller's transaction, if it has one. */
  pinned(): Route<Native> {
    return new Route(this.manager, this.#entered());
  }

  /** Runs a statement in the transaction, in its turn. Outside one, it is given `undefined`. */
  async send<T>(statement: (native: Native | undefined) => T | PromiseLike<T>): Promise<T> {
    const transaction = this.transaction();
    if (transaction) return await transaction.statements.alone(() => statement(transaction.library.native));
    const giveBack = await this.manager.onlyConnection?.share();
    try {
      return await statement(undefined);
    } finally {
      giveBack?.();
    }
  }

  /** `name` is the ORM's call, for messages. */
  async begin(name: string, options: OwnOptions): Promise<OwnTransaction<Native>> {
    const unit = await this.#beginUnit(name, options);
    let ending: Promise<void> | undefined;
    return {
      route: new Route(this.manager, unit),
      get hasEnded(): boolean {
        return !!ending;
      },
      within: (work) => units.with(this.manager, unit, work),
      leaveToCaller: () => unit.leaveToCaller(),
      commit: () => (ending ??= (async () => runSteps(unit.commit()))()),
      rollback: () => (ending ??= (async () => runSteps(unit.rollback()))()).catch(() => undefined),
    };
  }

  /** Commits when `work` ends, unless it fails. */
  async transact<T>(name: string, options: OwnOptions, work: (route: Route<Native>) => T | PromiseLike<T>): Promise<T> {
    const own = await this.begin(name, options);
    let result: T;
    try {
      // Awaited inside, for a lazy query that starts only then.
      result = await own.within(async () => await work(own.route));
    } catch (error) {
      await own.rollback();
      throw error;
    }
    await own.commit();
    return result;
  }

  async #beginUnit(name: string, options: OwnOptions): Promise<Unit> {
    const { manager } = this;
    const settings = resolveSettings(name, options, DEFAULTS);
    const { isolation, readOnly, timeout } = settings;
    const entered = this.#entered();
    if (entered) await runSteps(entered.decided());
    const outer = entered?.stillOpen();
    if (!outer) return runSteps(beginUnit(manager, { name, isolation, readOnly, ...(timeout && { timeout }) }));
    checkMayEnter(name, settings, outer);
    return runSteps(outer.nest(name, () => manager.savepoint(outer.handle as OrmTransaction<Native>)));
  }

  #entered(): Unit | undefined {
    const entered = units.get(this.manager);
    return !this.pinnedTo || entered?.isWithin(this.pinnedTo) ? entered : this.pinnedTo;
  }
}
