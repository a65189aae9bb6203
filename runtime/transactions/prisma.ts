// The manager for Prisma. `db` is the client with an extension that starts each operation in the caller's transaction,
// through the same member by which Prisma's own `$transaction([…])` starts its queries.
import { checkValue, LONGEST_TIMER, withMethods } from "../interceptors/options.js";
import { IllegalTransactionStateError } from "./errors.js";
import type { TransactionDefinition } from "./manager.js";
import { holdOpen, isolationInWords, isolationNamed, type LibraryTransaction } from "./orm/library-transaction.js";
import { databaseNamed, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";

/** How Prisma tells its engine which transaction an operation belongs to. */
interface Ticket {
  readonly kind: "itx" | "batch";
}

interface Query extends PromiseLike<unknown> {
  requestTransaction(ticket: Ticket): PromiseLike<unknown>;
}

interface Operation {
  readonly args: unknown;
  readonly __internalParams?: { readonly transaction?: Ticket };
  query(args: unknown): Query;
}

interface Options {
  readonly isolationLevel?: string | undefined;
  readonly timeout?: number;
  readonly maxWait?: number;
}

type Work = ((tx: Prisma) => Promise<unknown>) | readonly Query[];

interface Prisma {
  readonly _activeProvider?: string;
  $extends(extension: object): Prisma;
  $transaction(work: Work, options?: Options): Promise<unknown>;
  $executeRawUnsafe(sql: string): Query;
  $on?(...args: unknown[]): unknown;
  _createPrismaPromise(start: (ticket: Ticket) => Promise<Ticket>): PromiseLike<Ticket>;
}

async function send({ args, query, __internalParams }: Operation, route: Route<Ticket>): Promise<unknown> {
  const transaction = route.transaction();
  if (!transaction) return route.send(() => query(args));
  if (__internalParams?.transaction?.kind === "batch") {
    throw new IllegalTransactionStateError(
      `Heddle: this $transaction([…]) would run outside the transaction of ${transaction.definition.name}. ` +
        "Call it on the manager's db, not on the client that the manager was given.",
    );
  }
  return transaction.statements.together(() => query(args).requestTransaction(transaction.library.native));
}

async function inOrder(queries: readonly Query[], ticket: Ticket): Promise<unknown[]> {
  checkValue("what $transaction is given", queries, {
    expected: "a function, or an array of Prisma's queries that have not been awaited",
    accepts: () => Array.isArray(queries) && queries.every(withMethods("requestTransaction").accepts),
  });
  const results: unknown[] = [];
  for (const query of queries) results.push(await query.requestTransaction(ticket));
  return results;
}

function routed(client: Prisma, route: Route<Ticket>): Prisma {
  return client.$extends({
    name: "heddle",
    query: { $allOperations: (operation: Operation) => send(operation, route) },
    client: {
      $transaction(this: Prisma, work: Work, { isolationLevel, timeout }: Options = {}): Promise<unknown> {
        return route.transact("$transaction()", { isolation: isolationNamed(isolationLevel), timeout }, (inner) =>
          typeof work === "function"
            ? work(routed(this, inner))
            : inOrder(work, inner.transaction()?.library.native as Ticket),
        );
      },
    },
  });
}

export class PrismaTransactionManager<Db extends object> extends OrmTransactionManager<Ticket> {
  /** Use it in place of the client that was passed in. It joins the caller's transaction, or runs on the pool. */
  readonly db: Db;
  readonly #client: Prisma;

  constructor(client: Db) {
    const members = withMethods("$transaction", "$extends", "_createPrismaPromise");
    checkValue("the PrismaClient of PrismaTransactionManager", client, members);
    super(databaseNamed((client as Prisma)._activeProvider ?? ""));
    this.#client = client as Prisma;
    // An extended client has no `$on`, though the type of `db` does.
    const $on = { value: this.#client.$on?.bind(client) };
    this.db = Object.create(routed(this.#client, new Route(this)), { $on }) as Db;
  }

  protected override async open({ isolation }: TransactionDefinition): Promise<LibraryTransaction<Ticket>> {
    const isolationLevel = isolationInWords(isolation)?.replace(/(?:^| )(.)/g, (_, first: string) =>
      first.toUpperCase(),
    );
    // Prisma would wait 2 seconds for a connection, and end the transaction after 5. The pool and `timeout` decide those.
    const options = { isolationLevel, maxWait: LONGEST_TIMER, timeout: LONGEST_TIMER };
    const held = await holdOpen<Prisma>((callback) => this.#client.$transaction(callback, options));
    const tx = held.native;
    return {
      ...held,
      native: await tx._createPrismaPromise(async (ticket) => ticket),
      execute: (sql) => tx.$executeRawUnsafe(sql),
    };
  }
}
