import type { Savepoint } from "../manager.js";
import type { Isolation } from "../transactional.js";

/** A transaction as an ORM opened it. `commit` and `rollback` free its connection even if they fail. */
export interface LibraryTransaction<Native> {
  /** What the ORM sends this transaction's statements through. */
  readonly native: Native;
  execute(sql: string): PromiseLike<unknown>;
  commit(): Promise<unknown>;
  rollback(): Promise<unknown>;
  /** Only where SQL's own statements will not do. */
  savepoint?(): Promise<Savepoint>;
}

/**
 * For an ORM whose transaction lasts as long as a callback: keeps the callback waiting until the transaction is ended
 * from outside. `transact` calls the ORM with that callback.
 */
export function holdOpen<Native>(
  transact: (callback: (native: Native) => Promise<void>) => PromiseLike<unknown>,
): Promise<Omit<LibraryTransaction<Native>, "execute">> {
  const undo = new Error("Heddle rolled the transaction back.");
  return new Promise((opened, failed) => {
    const callback = (native: Native): Promise<void> =>
      new Promise((resolve, reject) =>
        opened({
          native,
          commit: () => (resolve(), ended),
          rollback: () => (reject(undo), ended.catch((error: unknown) => error === undo || Promise.reject(error))),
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
  return (level?.replace(/ |(?<=[a-z])(?=[A-Z])/, "_").toUpperCase() ?? "DEFAULT") as Isolation;
}
