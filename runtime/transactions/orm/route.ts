// Where a client's statements go. `manager.db`, and the client that the manager was given, follow the caller. The client
// that an ORM's own transaction() hands out is pinned to that transaction, which begins one of ours or nests in one.
import { promised, runSteps, type Steps, wait } from "../../interceptors/steps.js";
import { beginUnit, enter, units, usableUnit } from "../context.js";
import { definitionOf } from "../manager.js";
import { checkMayEnter } from "../propagation.js";
import { checkNotBarred } from "../rivals.js";
import { DEFAULTS, resolveSettings, type TransactionOptions } from "../transactional.js";
import type { Unit } from "../unit-of-work.js";
import type { OrmDefinition } from "./library-transaction.js";
import type { OrmTransactionManager } from "./manager.js";
import { effectOf } from "./sql-effects.js";
import { iterateInTurn } from "./streams.js";
import type { OrmTransaction, Slot } from "./transaction.js";

export type OwnOptions = Pick<TransactionOptions, "isolation" | "readOnly" | "timeout"> &
  Pick<OrmDefinition, "native" | "isPatient">;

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

type Statement<Native, T> = (native: Native | undefined) => T | PromiseLike<T>;

export class Route<Native> {
  /** `isPlainAfterCommit` is for the client that the manager was given, which other code shares with its timers. */
  constructor(
    private readonly manager: OrmTransactionManager<Native>,
    private readonly pinnedTo?: Unit,
    private readonly isPlainAfterCommit = false,
  ) {}

  static forOriginal<Native>(manager: OrmTransactionManager<Native>): Route<Native> {
    return new Route(manager, undefined, true);
  }

  get isPinned(): boolean {
    return !!this.pinnedTo;
  }

  /** The transaction that it is pinned to has given its connection back. */
  get hasEnded(): boolean {
    return this.pinnedTo?.holdsConnection === false;
  }

  /** Whether the caller is in a transaction that has not ended. It never throws. */
  get isInside(): boolean {
    return !!this.#entered()?.holdsConnection;
  }

  /** Undefined outside a transaction. Throws where a statement would escape its own. */
  transaction(): OrmTransaction<Native> | undefined {
    const entered = this.#entered();
    if (!entered) checkNotBarred(this.manager);
    if (!entered || (this.isPlainAfterCommit && !entered.stillOpen())) return undefined;
    return usableUnit(entered).handle as OrmTransaction<Native>;
  }

  /** A route that stays with the caller's savepoint or transaction, if it has one. */
  pinned(): Route<Native> {
    return new Route(this.manager, this.#entered());
  }

  /** A route that stays with the caller's transaction, and follows each caller into its savepoints. */
  pinnedToWhole(): Route<Native> {
    return new Route(this.manager, this.#entered()?.root);
  }

  /** Runs a statement in the transaction, in its turn. Outside one, it is given `undefined`. */
  send<T>(sql: string | undefined, statement: Statement<Native, T>, isOrdered = false): Promise<T> {
    return this.inTurn(
      (slot) => slot.checked(sql, () => statement(slot.native)),
      () => (this.#needsWatching(sql) ? this.#sendWatched(sql, statement) : statement(undefined)),
      isOrdered,
    );
  }

  /** As `send`, for a statement that has more to do with its turn. */
  inTurn<T>(
    inside: (slot: Slot<Native>) => T | PromiseLike<T>,
    outside: () => T | PromiseLike<T>,
    isOrdered = false,
  ): Promise<T> {
    return promised(() => runSteps(this.#dispatch(inside, outside, isOrdered)));
  }

  /** As `send`, for rows that come one at a time. */
  iterate<Row>(sql: string | undefined, open: (native: Native | undefined) => AsyncIterable<Row>): AsyncGenerator<Row> {
    return iterateInTurn<Row, Native | undefined>(
      (read) =>
        this.inTurn(
          (slot) => slot.checked(sql, () => read(slot.native, slot.reading)),
          () => read(undefined, () => undefined),
        ),
      open,
    );
  }

  /** Takes a connection from the pool, for code that is in no transaction. */
  acquire<T>(take: () => PromiseLike<T>, giveBack: (late: T) => unknown): Promise<T> {
    const entered = this.#entered();
    const acquire = (): Promise<T> => (entered?.stillOpen(), this.manager.secondConnections.acquire(take, giveBack));
    return entered ? promised(() => runSteps(entered.decided())).then(acquire) : acquire();
  }

  /** `name` is the ORM's call, for messages. */
  async begin(name: string, options: OwnOptions): Promise<OwnTransaction<Native>> {
    const unit = await runSteps(this.#beginUnit(name, options));
    let ending: Promise<void> | undefined;
    return {
      route: new Route(this.manager, unit),
      get hasEnded(): boolean {
        return !!ending;
      },
      within: (work) => enter(this.manager, unit, work),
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

  /** It waits for nothing unless it must, so that statements reach their queue in the order that they were made. */
  *#dispatch<T>(
    inside: (slot: Slot<Native>) => T | PromiseLike<T>,
    outside: () => T | PromiseLike<T>,
    isOrdered: boolean,
  ): Steps<T> {
    const entered = this.#entered();
    if (entered && this.isPlainAfterCommit) yield* entered.decided();
    if (!entered || !this.transaction()) return yield* wait(this.#outside(outside));
    let unit: Unit;
    do {
      unit = usableUnit(entered);
      yield* unit.prepare();
    } while (unit !== usableUnit(entered));
    // Migrations run DDL in the ORM's own transaction. A @Transactional method has been promised more.
    const mayCommit = !!(unit.definition as OrmDefinition).native && !unit.whole.guests;
    const { activity } = unit.whole;
    activity.running++;
    try {
      return yield* wait((unit.handle as OrmTransaction<Native>).send(inside, { isOrdered, mayCommit }));
    } finally {
      activity.running--;
    }
  }

  async #outside<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    checkNotBarred(this.manager);
    const { onlyConnection, secondConnections } = this.manager;
    if (!onlyConnection) return await statement();
    const giveBack = await secondConnections.acquire(
      () => onlyConnection.share(),
      (late) => late(),
    );
    try {
      return await statement();
    } finally {
      giveBack();
    }
  }

  #needsWatching(sql: string | undefined): boolean {
    const { traits, secondConnections, hasOneConnection } = this.manager;
    if (!traits.hidesPool || hasOneConnection || !secondConnections.isNeeded) return false;
    return ["read", "write"].includes(effectOf(sql, traits.database));
  }

  /** In a transaction of its own, since to begin one is the only way to wait for a connection with a limit. */
  #sendWatched<T>(sql: string | undefined, statement: Statement<Native, T>): Promise<T> {
    const options = { timeout: Infinity, isPatient: true };
    return this.transact("a statement", options, (route) => route.send(sql, statement));
  }

  *#beginUnit(name: string, { native = {}, isPatient, ...options }: OwnOptions): Steps<Unit> {
    const { manager } = this;
    const settings = resolveSettings(name, options, DEFAULTS);
    const entered = this.#entered();
    if (entered) yield* entered.decided();
    else checkNotBarred(manager);
    const outer = entered?.stillOpen();
    if (!outer)
      return yield* beginUnit(manager, {
        ...definitionOf(name, settings, manager),
        native,
        isPatient,
      } as OrmDefinition);
    checkMayEnter(name, settings, outer);
    return yield* outer.nest(name, () => manager.savepoint(outer.handle as OrmTransaction<Native>));
  }

  #entered(): Unit | undefined {
    const entered = units.get(this.manager);
    return !this.pinnedTo || entered?.isWithin(this.pinnedTo) ? entered : this.pinnedTo;
  }
}
