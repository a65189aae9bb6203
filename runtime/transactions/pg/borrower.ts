// pg's `query` for code that has been handed the transaction's connection. Its own BEGIN sets a savepoint.
import { isolationNamed } from "../orm/library-transaction.js";
import type { OwnTransaction, Route } from "../orm/route.js";
import { statementsIn } from "../orm/sql-effects.js";
import type { PgConnection } from "./connection.js";
import { currentContext, inContext, isMethod, type Method } from "./contexts.js";
import { endOf, keepContext, readerOf, type Submittable } from "./submittables.js";

type Command = "BEGIN" | "COMMIT" | "ROLLBACK";

const COMMANDS: Record<Command, RegExp> = {
  BEGIN: /^(BEGIN|START TRANSACTION)\b/,
  COMMIT: /^(COMMIT|END)( WORK| TRANSACTION)?$/,
  ROLLBACK: /^(ROLLBACK|ABORT)( WORK| TRANSACTION)?$/,
};

/** How to reach the connections of a manager whose library runs on pg. */
export interface PgAccess<Native> {
  readonly route: Route<Native>;
  connectionOf(native: Native): PgConnection;
  /** Sends a statement that turns out to be in no transaction. */
  outside(args: unknown[]): unknown;
}

export class PgBorrower<Native> {
  #own: OwnTransaction<Native> | undefined;
  /** A BEGIN or an end that is under way. Statements that were not awaited must not overtake it. */
  #changing: Promise<unknown> | undefined;

  /** One that is not `oneClient`, such as the pool, cannot have a transaction of its own. */
  constructor(
    private readonly access: PgAccess<Native>,
    private readonly isOneClient: boolean,
  ) {}

  /** pg's three forms: with a submittable, with a callback, and for a promise. */
  readonly query: Method = (...args) => {
    const config = args[0] as (Partial<Submittable> & object) | string | null | undefined;
    if (config === null || config === undefined) throw new TypeError("Client was passed a null or undefined query");
    if (typeof config === "string") return this.#answer(config, args, args.findLast(isMethod));
    if (isMethod(config.submit)) return this.#submit(config as Submittable, args);
    if (!config.callback) return this.#answer(config.text, args, args.findLast(isMethod));
    const bare = Object.assign(Object.create(config) as object, { callback: undefined });
    return this.#answer(config.text, args.with(0, bare), args.findLast(isMethod) ?? config.callback);
  };

  /** Undoes a transaction that it has left open, as the loss of a connection would. */
  readonly release = (): void => {
    if (this.#own ?? this.#changing) void this.#change(async () => await this.#own?.rollback());
  };

  #answer(sql: string | undefined, args: unknown[], callback: unknown): Promise<unknown> | undefined {
    const rest = args.filter((arg) => !isMethod(arg));
    const result = this.#control(sql, rest) ?? this.#inOrder(() => this.#send(sql, rest));
    if (!isMethod(callback)) return result;
    const answer = inContext(currentContext(), callback);
    // Out of the promise, so that an error in the callback is uncaught, as it is with pg.
    result.then(
      (value) => queueMicrotask(() => answer(null, value)),
      (error: unknown) => queueMicrotask(() => answer(error)),
    );
    return undefined;
  }

  #send(sql: string | undefined, args: unknown[]): Promise<unknown> {
    const { connectionOf, outside } = this.access;
    return this.#route.send(sql, (native) => (native ? connectionOf(native).query(...args) : outside(args)));
  }

  #submit(submittable: Submittable, args: unknown[]): Submittable {
    keepContext(submittable);
    const reader = readerOf(submittable);
    let wasSent = false;
    const sending = (): Promise<unknown> =>
      this.#route.inTurn(
        (slot) =>
          slot.checked(submittable.text ?? submittable.cursor?.text, () => {
            const ended = endOf(submittable);
            if (reader) slot.reading(reader);
            this.access.connectionOf(slot.native).query(...args);
            wasSent = true;
            return ended;
          }),
        () => this.access.outside(args),
      );
    this.#inOrder(sending).catch((error: unknown) => {
      if (wasSent) return;
      submittable.callback ??= args.find(isMethod);
      submittable.handleError(error, { sync() {} });
    });
    return submittable;
  }

  get #route(): Route<Native> {
    return this.#own && !this.#own.hasEnded ? this.#own.route : this.access.route;
  }

  /** Undefined for any other statement. One that is out of place is left for the transaction to refuse. */
  #control(sql: string | undefined, args: unknown[]): Promise<unknown> | undefined {
    if (!this.isOneClient || !sql || sql.length > 500) return undefined;
    const [statement = "", ...more] = statementsIn(sql, "postgres");
    const command = (Object.keys(COMMANDS) as Command[]).find((each) => COMMANDS[each].test(statement));
    if (!command || more.length) return undefined;
    return this.#change(async () => {
      const own = this.#own;
      const isOpen = !!own && !own.hasEnded;
      if (command === "BEGIN" && !isOpen) await this.#begin(statement);
      else if (command === "COMMIT" && isOpen) await own.commit();
      else if (command === "ROLLBACK" && own) await own.rollback();
      else return await this.#send(sql, args);
      return { command, rowCount: null, rows: [], fields: [] };
    });
  }

  async #begin(statement: string): Promise<void> {
    const level = /ISOLATION LEVEL (SERIALIZABLE|\w+ \w+)/.exec(statement)?.[1];
    this.#own = await this.access.route.begin('client.query("BEGIN")', { isolation: isolationNamed(level) });
    this.#own.leaveToCaller();
  }

  #inOrder(statement: () => Promise<unknown>): Promise<unknown> {
    return this.#changing ? this.#changing.then(statement) : statement();
  }

  #change(step: () => Promise<unknown>): Promise<unknown> {
    const result = this.#inOrder(step);
    const done = (): void => void (this.#changing === changing && (this.#changing = undefined));
    const changing: Promise<void> = result.then(done, done);
    this.#changing = changing;
    return result;
  }
}
