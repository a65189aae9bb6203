// The manager for Prisma 7. Each operation of a client and of its extended copies ends in `_executeRequest`, where it
// is given the ticket of the caller's transaction.
import { checkValue, LONGEST_TIMER, type Rule, withMethods } from "../interceptors/options.js";
import { ignore } from "../stand-ins.js";
import type { Savepoint } from "./manager.js";
import {
  holdOpen,
  isolationInWords,
  isolationNamed,
  type LibraryTransaction,
  type OrmDefinition,
} from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";
import type { PoolLimits } from "./orm/second-connections.js";
import { databaseNamed } from "./orm/sql-effects.js";
import { PATIENCE } from "./turns.js";

/** How Prisma tells its engine which transaction an operation belongs to. */
interface Ticket {
  readonly kind: "itx" | "batch";
}

interface Query extends PromiseLike<unknown> {
  requestTransaction(): PromiseLike<unknown>;
}

interface Request {
  readonly action: string;
  readonly args: unknown;
  readonly argsMapper?: (args: unknown) => { readonly query?: string };
  readonly transaction?: Ticket | undefined;
  /** Ours: that of the client which the operation was called on. */
  heddleRoute?: Route<Ticket> | undefined;
}

interface Operation {
  readonly args: unknown;
  readonly __internalParams: Request;
  query(args: unknown): Query;
}

interface Options {
  readonly isolationLevel?: string | undefined;
  readonly timeout?: number;
  readonly maxWait?: number;
}

type Work = ((tx: Prisma) => Promise<unknown>) | readonly Query[];

interface Adapter {
  readonly adapterName?: string;
  /** That of pg's pool. The other adapters keep theirs private. */
  readonly config?: { readonly max?: number };
}

interface Prisma {
  readonly _activeProvider: string;
  /** What the client and its extended copies inherit from. */
  readonly _originalClient: Prisma;
  readonly _engineConfig: { readonly transactionOptions: Options; readonly adapter?: Adapter };
  _executeRequest(request: Request): Promise<unknown>;
  _createPrismaPromise(start: (ticket: Ticket) => Promise<Ticket>): PromiseLike<Ticket>;
  $extends(extension: object): Prisma;
  $transaction(work: Work, options?: Options): Promise<unknown>;
  $executeRawUnsafe(sql: string): Query;
  $queryRawUnsafe(sql: string): Query;
  $on?(...args: unknown[]): unknown;
}

const CLIENT: Rule = {
  expected: "a PrismaClient of Prisma 7",
  accepts(value) {
    const { _originalClient, _engineConfig } = (value ?? {}) as Partial<Prisma>;
    const members = withMethods("$transaction", "$extends", "_createPrismaPromise", "_executeRequest");
    return members.accepts(_originalClient) && !!_engineConfig?.transactionOptions;
  },
};

function sqlOf({ action, args, argsMapper }: Request): string | undefined {
  if (action === "executeRaw" || action === "queryRaw") return argsMapper?.(args).query;
  return /^(find|count|aggregate|groupBy)/.test(action) ? "SELECT" : undefined;
}

function limitsOf({ transactionOptions, adapter }: Prisma["_engineConfig"]): PoolLimits {
  const size = adapter?.adapterName === "@prisma/adapter-pg" ? (adapter.config?.max ?? 10) : undefined;
  return { size, hasTimeout: (transactionOptions.maxWait ?? 0) > PATIENCE };
}

async function inOrder(queries: readonly Query[]): Promise<unknown[]> {
  checkValue("what $transaction is given", queries, {
    expected: "a function, or an array of Prisma's queries that have not been awaited",
    accepts: () => Array.isArray(queries) && queries.every(withMethods("requestTransaction").accepts),
  });
  const results: unknown[] = [];
  for (const query of queries) results.push(await query.requestTransaction());
  return results;
}

function ownTransaction(client: Prisma, route: Route<Ticket>, work: Work, native: Options = {}): Promise<unknown> {
  const options = { isolation: isolationNamed(native.isolationLevel), timeout: native.timeout, native };
  return route.transact("$transaction()", options, (inner) =>
    typeof work === "function" ? work(routed(client, inner)) : inOrder(work),
  );
}

function routed(client: Prisma, route: Route<Ticket>): Prisma {
  const $allOperations = ({ args, query, __internalParams }: Operation): Query => {
    __internalParams.heddleRoute = route;
    return query(args);
  };
  function $transaction(this: Prisma, work: Work, options?: Options): Promise<unknown> {
    return ownTransaction(this, route, work, options);
  }
  return client.$extends({ name: "heddle", query: { $allOperations }, client: { $transaction } });
}

function join(original: Prisma, route: Route<Ticket>): void {
  const { _executeRequest: execute, $transaction } = original;
  const hasOtherManager = Object.hasOwn(original, "_executeRequest");
  original._executeRequest = function ({ heddleRoute = route, ...request }) {
    if (request.transaction) return execute.call(this, request);
    return heddleRoute.send(sqlOf(request), (transaction) => execute.call(this, { ...request, transaction }), true);
  };
  original.$transaction = function (work, options) {
    if (hasOtherManager && !route.isInside) return $transaction.call(this, work, options);
    return ownTransaction(this, route, work, options);
  };
}

/** Prisma prepares every raw statement, and MySQL cannot prepare a SAVEPOINT. A nested `$transaction` sets one. */
function nestedTransactions(tx: Prisma, transact: Prisma["$transaction"]): () => Promise<Savepoint> {
  let innermost = tx;
  return async () => {
    const outer = innermost;
    const held = await holdOpen<Prisma>((callback) => transact.call(outer, callback));
    innermost = held.native;
    const leave = (): unknown => (innermost = outer);
    return { release: () => held.commit().finally(leave), rollback: () => held.rollback().finally(leave) };
  };
}

export class PrismaTransactionManager<Db extends object> extends OrmTransactionManager<Ticket> {
  /** It joins the caller's transaction, or runs on the pool. Unlike the original, it refuses code that outlives one. */
  readonly db!: Db;
  /** The client's own `transactionOptions.timeout`. */
  readonly defaultTimeout: number | undefined;
  /** With no extensions, which have no business with our own statements. */
  readonly #client!: Prisma;
  readonly #transact!: Prisma["$transaction"];

  /** From now on `client` itself joins the caller's transaction too. */
  constructor(client: Db) {
    if ("orm" in Object(client) && "contract" in client) {
      throw new TypeError(
        "Heddle: Prisma 8 is supported on PostgreSQL, through pg. Give it a pg.Pool, as in postgres({ contract, pg: pool }), " +
          "and give that pool to PgTransactionManager.",
      );
    }
    checkValue("the client of PrismaTransactionManager", client, CLIENT);
    const first = managers.get(client);
    if (first) return first as this;
    const prisma = client as Prisma;
    const { transactionOptions, adapter } = prisma._engineConfig;
    super({
      database: databaseNamed(prisma._activeProvider),
      hasOneConnection: /pglite/i.test(adapter?.adapterName ?? ""),
      hidesPool: true,
      limits: () => limitsOf(prisma._engineConfig),
    });
    this.defaultTimeout = transactionOptions.timeout && Math.min(transactionOptions.timeout, LONGEST_TIMER);
    this.#client = prisma._originalClient;
    this.#transact = (Object.getPrototypeOf(this.#client) as Prisma).$transaction;
    // An extended client has no `$on`, though the type of `db` does.
    const $on = { value: prisma.$on?.bind(client) };
    this.db = Object.create(routed(prisma, new Route(this)), { $on }) as Db;
    managers.set(client, this).set(this.db, this);
    join(this.#client, Route.forOriginal(this));
  }

  protected override async open(definition: OrmDefinition): Promise<LibraryTransaction<Ticket>> {
    const { isolation, readOnly, native, isPatient } = definition;
    const defaults = this.#client._engineConfig.transactionOptions;
    const level = isolationInWords(isolation)?.replace(/(?:^| )(.)/g, (_, first: string) => first.toUpperCase());
    const { isolationLevel = level, maxWait = defaults.maxWait } = (native ?? {}) as Options;
    const isUnlimited = isPatient && !this.traits.limits?.().hasTimeout;
    // The timeout is kept by Heddle, which also refuses the method's later statements.
    const options = { isolationLevel, maxWait: isUnlimited ? LONGEST_TIMER : maxWait, timeout: LONGEST_TIMER };
    const held = await holdOpen<Prisma>((callback) => this.#transact.call(this.#client, callback, options));
    const tx = held.native;
    const library: LibraryTransaction<Ticket> = {
      ...held,
      native: await tx._createPrismaPromise(async (ticket) => ticket),
      execute: (sql) => (/^(SELECT|SHOW)/.test(sql) ? tx.$queryRawUnsafe(sql) : tx.$executeRawUnsafe(sql)),
    };
    if (this.traits.database !== "mysql") return library;
    try {
      if (readOnly) await restartReadOnly(library, isolationLevel ?? defaults.isolationLevel);
    } catch (error) {
      await held.rollback().catch(ignore);
      throw error;
    }
    return { ...library, savepoint: nestedTransactions(tx, this.#transact) };
  }
}

/** MySQL must be told before the transaction begins, and Prisma has begun it. Nothing has run in it yet. */
async function restartReadOnly({ execute }: LibraryTransaction<Ticket>, level: string | undefined): Promise<void> {
  const words = isolationInWords(isolationNamed(level));
  await execute("COMMIT");
  await execute(`SET TRANSACTION ${words ? `ISOLATION LEVEL ${words}, ` : ""}READ ONLY`);
  await execute("COMMIT AND CHAIN");
}
