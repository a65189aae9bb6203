import type { Savepoint, TransactionDefinition } from "../manager.js";
import type { Isolation } from "../transactional.js";

export interface OrmDefinition extends TransactionDefinition {
  /** Only where the ORM's own call begins the transaction: the options that it was given. */
  readonly native?: object | undefined;
  /** The library's own limit on the wait for a connection does not apply. */
  readonly isPatient?: boolean | undefined;
}

/** A transaction as an ORM opened it. `commit` and `rollback` free its connection even if they fail. */
export interface LibraryTransaction<Native> extends Partial<Pick<Lease, "discard" | "onLost" | "isHealthy">> {
  /** What the ORM sends this transaction's statements through. */
  readonly native: Native;
  /** Its `commit` fails where PostgreSQL answers with a rollback. */
  readonly reportsRollback?: boolean;
  execute(sql: string): PromiseLike<unknown>;
  readonly commit: () => Promise<unknown>;
  readonly rollback: () => Promise<unknown>;
  /** Only where SQL's own statements will not do. */
  readonly savepoint?: (() => Promise<Savepoint>) | undefined;
  /** Whether an error of `commit` came before anything was sent. */
  precedesCommit?(error: unknown): boolean;
}

/** A connection that the manager has taken from the pool itself. */
export interface Lease {
  /** Sees to it that no later caller finds a transaction open on it. */
  discard?(): unknown;
  onLost?(listener: (error: Error) => void): void;
  /** True if the connection is known to be open, and no statement to have failed on it. */
  readonly isHealthy?: (() => boolean) | undefined;
  release(): unknown;
}

/** Libraries give a connection back whatever state it is in. So the manager holds it, and they only `begin` on it. */
export async function leased<Native>(
  lease: Lease,
  begin: () => Promise<LibraryTransaction<Native>>,
): Promise<LibraryTransaction<Native>> {
  const failed = async (error: unknown): Promise<never> => {
    try {
      await lease.discard?.();
    } finally {
      await lease.release();
    }
    throw error;
  };
  let library: LibraryTransaction<Native>;
  try {
    library = await begin();
  } catch (error) {
    return await failed(error);
  }
  const release = (): unknown => lease.release();
  // A spread that more members follow is slow on Node 20.
  return Object.assign({}, library, {
    discard: lease.discard?.bind(lease),
    onLost: lease.onLost?.bind(lease),
    isHealthy: lease.isHealthy,
    commit: () => library.commit().then(release, failed),
    rollback: () => library.rollback().then(release, failed),
  });
}

/** Closes a connection of pg, mysql2 or their like, which its pool then drops. */
export function closeConnection(connection: unknown): void {
  const { destroy, end } = connection as Partial<Record<"destroy" | "end", () => unknown>>;
  Promise.resolve((destroy ?? end)?.call(connection)).catch(() => undefined);
}

/** The first value of the first row, in any driver's form of a result. */
export function firstValue(result: unknown): unknown {
  let row = (result as { rows?: unknown } | undefined)?.rows ?? result;
  while (Array.isArray(row)) row = row[0];
  return typeof row === "object" && row !== null ? Object.values(row)[0] : row;
}

/**
 * For an ORM whose transaction lasts as long as a callback: keeps the callback waiting until the transaction is ended
 * from outside. `transact` calls the ORM with that callback.
 */
export function holdOpen<Native>(
  transact: (callback: (native: Native) => Promise<void>) => PromiseLike<unknown>,
): Promise<Omit<LibraryTransaction<Native>, "execute">> {
  return new Promise((opened, failed) => {
    const callback = (native: Native): Promise<void> =>
      new Promise((resolve, reject) =>
        opened({
          native,
          commit: () => (resolve(), ended),
          rollback: () => {
            const undo = new Error("Heddle rolled the transaction back.");
            reject(undo);
            return ended.catch((error: unknown) => error === undo || Promise.reject(error));
          },
        }),
      );
    const ended: Promise<unknown> = Promise.resolve(transact(callback));
    ended.catch(failed);
  });
}

/** As SQL has it, in lower case: "repeatable read". Undefined for the database's default. */
export function isolationInWords(isolation: Isolation): string | undefined {
  return isolation === "DEFAULT" ? undefined : isolation.toLowerCase().replace("_", " ");
}

/** From any library's spelling: "repeatable read", "REPEATABLE READ" or "RepeatableRead". */
export function isolationNamed(level: string | undefined): Isolation {
  // The library is still asked for the level by its own name.
  if (level?.toLowerCase() === "snapshot") return "REPEATABLE_READ";
  return (level?.replace(/ |(?<=[a-z])(?=[A-Z])/, "_").toUpperCase() ?? "DEFAULT") as Isolation;
}
