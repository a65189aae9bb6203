// The manager for Drizzle. `db` is a copy of the database with a session of our own.
import { checkValue } from "../interceptors/options.js";
import { type Driver, driverOf } from "./drizzle/drivers.js";
import { routed, routedMethods } from "./drizzle/session.js";
import { call, type Config, copyOf, DATABASE, type Drizzle, kindOf, type Session } from "./drizzle/shapes.js";
import {
  holdOpen,
  isolationInWords,
  leased,
  type LibraryTransaction,
  type OrmDefinition,
} from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";
import { databaseNamed } from "./orm/sql-effects.js";

function configFor({ isolation, readOnly, native }: OrmDefinition): Config | undefined {
  if (isolation === "DEFAULT" && !readOnly && !native) return undefined;
  const config = {
    isolationLevel: isolationInWords(isolation),
    accessMode: readOnly ? "read only" : undefined,
    ...native,
  };
  return Object.values(config).some((value) => value !== undefined) ? config : undefined;
}

export class DrizzleTransactionManager<Db extends object> extends OrmTransactionManager<Drizzle> {
  /** It joins the caller's transaction, or runs on the pool. Unlike the original, it refuses code that outlives one. */
  readonly db!: Db;
  readonly #session!: Session;
  readonly #driver!: Driver;

  /** From now on `db` itself joins the caller's transaction too. */
  constructor(db: Db) {
    checkValue("the database of DrizzleTransactionManager", db, DATABASE);
    const drizzle = db as Drizzle;
    const driver = driverOf(drizzle);
    if (typeof driver === "string") throw new TypeError(`Heddle: DrizzleTransactionManager needs ${driver}.`);
    const first = managers.get(db);
    if (first) return first as this;
    super({ ...driver, database: databaseNamed(kindOf(drizzle.dialect)) });
    this.#driver = driver;
    this.#session = copyOf(drizzle.session);
    this.db = routed(drizzle, this.#session, new Route(this)) as Db;
    managers.set(db, this).set(this.db, this);
    Object.assign(drizzle.session, routedMethods(drizzle, this.#session, Route.forOriginal(this)));
    driver.join?.(Route.forOriginal(this));
  }

  protected override async open(definition: OrmDefinition): Promise<LibraryTransaction<Drizzle>> {
    const lent = await this.#driver.lease?.();
    if (!lent) return await this.#openOn(this.#session, definition);
    return await leased(lent.lease, () => this.#openOn(copyOf(this.#session, { client: lent.client }), definition));
  }

  async #openOn(session: Session, definition: OrmDefinition): Promise<LibraryTransaction<Drizzle>> {
    const config = configFor(definition);
    const { native, commit, rollback } = await holdOpen<Drizzle>((callback) => session.transaction(callback, config));
    const method = this.traits.database === "sqlite" ? "run" : "execute";
    const { savepoint } = this.#driver;
    return {
      native,
      commit,
      rollback,
      execute: async (sql) => await call(native, method, [sql]),
      savepoint: savepoint && (() => savepoint(native.session)),
    };
  }
}
