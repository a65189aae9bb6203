import { Advisor, Aspect, useAspect } from "heddle";
import { RetryInterceptor } from "heddle/interceptors";
import { Transactional, TransactionInterceptor, type TransactionManager } from "heddle/transactions";

export * from "heddle/transactions";

export type Add = (name: string) => PromiseLike<unknown>;

export interface Database {
  readonly kind: "postgres" | "mysql" | "sqlite" | "pglite";
  readonly url: string;
  /** Where a library has more than one for the database. */
  readonly driver?: string;
  /** For pg's pool. */
  readonly options?: object;
}

/** One library's way to the table `items`, on a pool of 10. */
export interface Store {
  readonly manager: TransactionManager;
  /** Through a repository, model or prepared query that was taken at start-up, where the library has those. */
  readonly add: Add;
  /** Through the client that the manager was given. */
  readonly addThroughOriginal: Add;
  /** `manager.db` is that client. */
  readonly isOriginal?: boolean;
  /** Through the driver's client, where the library shows it. */
  readonly addThroughDriver?: Add;
  sql(text: string): Promise<unknown[]>;
  /** Methods that are not async, and return a query that has not started. */
  readonly lazy: { add: Add; addReadOnly: Add };
  /** The library's own transaction. `work` is given the way to add through its client. */
  own?(work: (add: Add) => Promise<unknown>): Promise<unknown>;
  /** The same, for a library that can also begin one and end it by hand. */
  manual?(): Promise<{ add: Add; commit(): Promise<unknown>; rollback(): Promise<unknown> }>;
  /** The rows of a query, read a few at a time. */
  stream?(text: string): Promise<AsyncIterable<unknown>>;
  /** The connections that are not in the pool, where the library tells. */
  lent?(): number;
  close(): Promise<unknown>;
}

@Aspect()
export class Transactions {
  @Advisor("execution(* Service.retried(..))") retry = new RetryInterceptor();
  @Advisor("@annotation(Transactional)") tx: TransactionInterceptor;

  constructor(manager: TransactionManager) {
    this.tx = new TransactionInterceptor(manager);
  }
}

type Work = () => unknown;

export class Service {
  constructor({ manager }: Store) {
    useAspect(new Transactions(manager));
  }

  async retried(work: Work) {
    return await work();
  }
  @Transactional() async *generated(...steps: Work[]) {
    for (const step of steps) yield await step();
  }
  @Transactional({ isolation: "REPEATABLE_READ", timeout: 20_000 }) async repeatableAndLimited(work: Work) {
    return await work();
  }
  @Transactional() async required(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "REQUIRES_NEW" }) async requiresNew(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "NESTED" }) async nested(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "SUPPORTS" }) async supports(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "NOT_SUPPORTED" }) async notSupported(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "MANDATORY" }) async mandatory(work: Work) {
    return await work();
  }
  @Transactional({ propagation: "NEVER" }) async never(work: Work) {
    return await work();
  }
  @Transactional({ readOnly: true }) async readOnly(work: Work) {
    return await work();
  }
  @Transactional({ isolation: "READ_UNCOMMITTED" }) async readUncommitted(work: Work) {
    return await work();
  }
  @Transactional({ isolation: "READ_COMMITTED" }) async readCommitted(work: Work) {
    return await work();
  }
  @Transactional({ isolation: "REPEATABLE_READ" }) async repeatableRead(work: Work) {
    return await work();
  }
  @Transactional({ isolation: "SERIALIZABLE", readOnly: true }) async serializable(work: Work) {
    return await work();
  }
  @Transactional({ timeout: 200 }) async hurried(work: Work) {
    return await work();
  }
}
