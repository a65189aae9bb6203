// One open transaction. Every statement passes here, so none is sent once the database has ended it.
import { setTimeout as sleep } from "node:timers/promises";
import { promised } from "../../interceptors/steps.js";
import {
  followsFailedStatement,
  gaveUpWaiting,
  isDeadlock,
  isRefusal,
  isUnanswered,
  mentions,
} from "../driver-errors.js";
import { commitUnknown, CommitUnknownError, IllegalTransactionStateError, UnexpectedRollbackError } from "../errors.js";
import type { Savepoint, TransactionDefinition } from "../manager.js";
import { firstValue, type LibraryTransaction } from "./library-transaction.js";
import { statementFailed } from "./postgres-rules.js";
import { type Database, effectOf } from "./sql-effects.js";
import { type Manner, StatementQueue } from "./statement-queue.js";
import type { OpenStream } from "./streams.js";

/** A statement's turn on the connection. */
export interface Slot<Native> {
  readonly native: Native;
  /** For a library that writes its SQL only once it has the connection: `run` sends `sql`, unless that is refused. */
  checked<T>(sql: string | undefined, run: () => T | PromiseLike<T>): Promise<T>;
  reading(stream: OpenStream): void;
}

export interface Sending {
  /** The library keeps the order of its own statements. */
  readonly isOrdered?: boolean;
  /** It may commit by itself, as a migration's DDL does on MySQL. */
  readonly mayCommit?: boolean;
}

/** What the manager keeps beside a transaction. */
export interface Loan {
  readonly giveBack: (() => void) | undefined;
  /** MySQL's id of the connection. */
  id?: number;
  wasInterrupted?: boolean;
  /** A KILL that has been sent. The connection may not serve anyone else until that is over. */
  killing?: PromiseLike<unknown>;
}

export class OrmTransaction<Native> {
  /** Whether a statement that may have written was sent. */
  hasWritten = false;
  readonly #queue: StatementQueue;
  #savepoints = 0;
  #isEnding = false;
  /** Why nothing more can be sent, and what the method then fails with. */
  #ended: Error | undefined;
  /** The driver's error, if a statement got no answer. */
  #unanswered: unknown;
  /** A statement that was allowed to has committed it. */
  #committedEarly: CommitUnknownError | undefined;

  constructor(
    readonly definition: TransactionDefinition,
    readonly library: LibraryTransaction<Native>,
    private readonly database: Database,
    readonly loan: Loan,
  ) {
    this.#queue = new StatementQueue(definition.name);
    library.onLost?.((error) => this.#lose(error));
  }

  get isBusy(): boolean {
    return this.#queue.isBusy;
  }

  /** Whether its rollback may have to wait for a statement that the client has given up on. */
  get isUnanswered(): boolean {
    return !!this.#unanswered;
  }

  send<T>(statement: (slot: Slot<Native>) => T | PromiseLike<T>, sending: Sending = {}): Promise<T> {
    const slot: Slot<Native> = {
      native: this.library.native,
      checked: (sql, run) => promised(() => this.#checked(sql, run, !!sending.mayCommit)),
      reading: (stream) => this.#queue.reading(stream),
    };
    // Elsewhere a statement that fails may end the transaction, and the next must not be on its way by then.
    const isShared = sending.isOrdered && this.database === "postgres";
    return this.#inTurn(isShared ? "together" : "alone", () => statement(slot));
  }

  /** Runs a statement of our own, and gives the first value of its result. */
  ask(sql: string): Promise<unknown> {
    return this.#inTurn("alone", () => this.library.execute(sql)).then(firstValue);
  }

  async savepoint(): Promise<Savepoint> {
    const savepoint = await this.#inTurn("alone", () => this.#setSavepoint());
    const release = (): unknown => this.#committedEarly ?? savepoint.release();
    return {
      release: () =>
        this.#inTurn("alone", release).catch((error: unknown) => {
          const work = `a NESTED call in the transaction of ${this.definition.name}`;
          throw followsFailedStatement(error) ? statementFailed(work) : error;
        }),
      rollback: () =>
        this.#inTurn("undo", () =>
          this.#committedEarly ? Promise.reject(this.#committedEarly) : savepoint.rollback(),
        ),
    };
  }

  abandon(): void {
    this.#queue.abandon();
  }

  /** `last` runs just before the end. */
  async commit(last: () => unknown): Promise<void> {
    const { library, definition } = this;
    try {
      const isSound = !this.#ended && !this.#queue.isBusy && library.isHealthy?.();
      if (isSound) this.#isEnding = true;
      else await this.#ending("alone", () => this.#checkMayCommit());
    } catch (error) {
      await this.rollback(last).catch(() => undefined);
      throw error;
    }
    try {
      const tidying = last();
      if (tidying) await tidying;
    } finally {
      await library.commit().catch((error: unknown) => {
        throw this.#isUndone(error) ? error : commitUnknown(definition.name, error);
      });
    }
  }

  rollback(last: () => unknown): Promise<void> {
    const { library } = this;
    return this.#ending("undo", async () => {
      // A ROLLBACK that waits behind that statement would time out unsent, and leave the transaction open in the pool.
      if (this.#unanswered) await (library.discard ? library.discard() : this.#untilAnswered());
      try {
        await last();
      } finally {
        await library.rollback().catch((error: unknown) => {
          // There was nothing left to roll back.
          if (!this.#ended || this.#unanswered) throw error;
        });
      }
      if (this.#committedEarly) throw this.#committedEarly;
      if (this.#ended instanceof CommitUnknownError) throw this.#ended;
    });
  }

  /** Nothing may follow: it would commit on its own, or land in another transaction. */
  #ending(manner: "alone" | "undo", step: () => Promise<void>): Promise<void> {
    this.#isEnding = true;
    return this.#queue.run(manner, step);
  }

  #inTurn<T>(manner: Manner, statement: () => T | PromiseLike<T>): Promise<T> {
    if (this.#isEnding) {
      return Promise.reject(
        new IllegalTransactionStateError(
          `Heddle: this statement came after the end of the transaction of ${this.definition.name}. Await it there.`,
        ),
      );
    }
    const unlessEnded = (): T | PromiseLike<T> => {
      if (this.#ended) throw this.#ended;
      return statement();
    };
    return this.#queue.run(manner, unlessEnded, (error) => this.#inspect(error));
  }

  #checked<T>(sql: string | undefined, run: () => T | PromiseLike<T>, mayCommit: boolean): T | PromiseLike<T> {
    const { name } = this.definition;
    const effect = effectOf(sql, this.database);
    if (effect === "control") {
      throw new IllegalTransactionStateError(
        `Heddle: this statement would begin or end a transaction inside that of ${name}. ` +
          "Remove it, use a NESTED method, or run the code in withoutTransaction().",
      );
    }
    if (!mayCommit && this.#committedEarly) throw this.#committedEarly;
    if (!mayCommit && effect === "commits") {
      throw new IllegalTransactionStateError(
        `Heddle: MySQL would commit the transaction of ${name} ahead of this statement, as it does for DDL. ` +
          "Run it before the transaction, or in afterCommit().",
      );
    }
    if (effect === "commits") this.#committedEarly = this.#partlyCommitted();
    this.hasWritten ||= effect !== "read";
    return effect === "mayCommit" && !mayCommit ? this.#underSavepoint(run) : run();
  }

  /** A commit inside a stored procedure takes the savepoint with it. */
  async #underSavepoint<T>(run: () => T | PromiseLike<T>): Promise<T> {
    const savepoint = await this.#setSavepoint();
    const check = async (failure?: unknown): Promise<void> => {
      if (isDeadlock(failure) || isUnanswered(failure)) return;
      try {
        await savepoint.release();
      } catch (error) {
        throw (this.#ended = this.#partlyCommitted(failure ?? error));
      }
    };
    let result: T;
    try {
      result = await run();
    } catch (error) {
      await check(error);
      throw error;
    }
    await check();
    return result;
  }

  #partlyCommitted(cause?: unknown): CommitUnknownError {
    return new CommitUnknownError(
      `Heddle: a statement has ended the transaction of ${this.definition.name} by itself, and may have committed the ` +
        "work before it. Keep DDL, and procedures that commit, out of transactions.",
      { cause },
    );
  }

  async #setSavepoint(): Promise<Savepoint> {
    const { library } = this;
    if (library.savepoint) return await library.savepoint();
    const name = `SAVEPOINT heddle_${++this.#savepoints}`;
    const release = (): PromiseLike<unknown> => library.execute(`RELEASE ${name}`);
    await library.execute(name);
    return { release, rollback: () => library.execute(`ROLLBACK TO ${name}`).then(release) };
  }

  /** Finds out whether the transaction has outlasted a statement that failed. */
  async #inspect(error: unknown): Promise<void> {
    if (this.#ended || error instanceof IllegalTransactionStateError) return;
    if (isUnanswered(error)) this.#lose(error);
    else if (!this.#committedEarly && (isDeadlock(error) || !(await this.#isAlive()))) {
      this.#ended = this.#rolledBack("the database ended it when a statement failed", error);
    }
  }

  async #isAlive(): Promise<boolean> {
    try {
      // Outside a transaction, MySQL forgets a savepoint at once. PostgreSQL refuses later statements itself.
      if (this.database === "mysql") await (await this.#setSavepoint()).release();
      if (this.database !== "sqlite") return true;
      await this.library.execute("BEGIN");
      return false;
    } catch (error) {
      if (isUnanswered(error)) this.#unanswered = error;
      return mentions(error, /within a transaction/);
    }
  }

  #lose(error: unknown): void {
    this.#unanswered ??= error;
    this.#ended ??= this.#rolledBack("its connection stopped answering", error);
  }

  #rolledBack(reason: string, cause: unknown): UnexpectedRollbackError {
    return new UnexpectedRollbackError(
      `Heddle: the transaction of ${this.definition.name} was rolled back, because ${reason}. ` +
        "To try again, put a retry outside the transaction.",
      { cause },
    );
  }

  /**
   * Once a statement has failed, PostgreSQL answers COMMIT with a rollback, and most libraries take that for success.
   * The question also finds a connection that has gone, while it is still certain that nothing was committed.
   */
  async #checkMayCommit(): Promise<void> {
    if (this.#ended) throw this.#ended;
    if (this.library.isHealthy?.()) return;
    if (this.library.reportsRollback || (this.database !== "postgres" && this.database !== "mysql")) return;
    try {
      await this.library.execute("SELECT 1");
    } catch (error) {
      if (followsFailedStatement(error)) throw statementFailed(`the transaction of ${this.definition.name}`);
      if (isUnanswered(error)) this.#lose(error);
      throw this.#ended ?? this.#rolledBack("it could not be prepared for the commit", error);
    }
  }

  /** Whether a commit that failed is known to have kept nothing. */
  #isUndone(error: unknown): boolean {
    if (error instanceof UnexpectedRollbackError || this.library.precedesCommit?.(error)) return true;
    return this.database === "sqlite" ? !isUnanswered(error) : isRefusal(error);
  }

  async #untilAnswered(): Promise<void> {
    const isStillBusy = (): PromiseLike<boolean> => this.library.execute("SELECT 1").then(() => false, gaveUpWaiting);
    while (await isStillBusy()) await sleep(10);
  }
}
