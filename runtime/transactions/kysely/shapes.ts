// The parts of Kysely that are used here, as 0.28 and 0.29 have them.
import { type Rule, withMethods } from "../../interceptors/options.js";
import type { Database } from "../orm/sql-effects.js";

export interface Query {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

export interface Connection {
  executeQuery(query: Query, ...rest: unknown[]): Promise<unknown>;
  streamQuery(query: Query, ...rest: unknown[]): AsyncIterable<unknown>;
}

export interface ConnectionProvider {
  provideConnection<T>(consumer: (connection: Connection) => Promise<T>, options?: unknown): Promise<T>;
}

export interface Executor extends ConnectionProvider {
  readonly adapter: Readonly<Record<string, unknown>>;
  readonly plugins: readonly object[];
  compileQuery(node: object, id: object): Query;
  withConnectionProvider(provider: ConnectionProvider): Executor;
}

export interface Builder<Execute> {
  setIsolationLevel(level: string): Builder<Execute>;
  setAccessMode(mode: string): Builder<Execute>;
  execute: Execute;
}

export type WithCallback = (callback: (db: Kysely) => Promise<unknown>) => Promise<unknown>;

export interface Kysely {
  readonly introspection: object;
  getExecutor(): Executor;
  withPlugin(plugin: object): Kysely;
  withoutPlugins(): Kysely;
  executeQuery(query: Query): Promise<unknown>;
  transaction(): Builder<WithCallback>;
  connection(): { execute: WithCallback };
  destroy(): Promise<void>;
}

/** The executor's methods that give another executor. */
export const WITH_PLUGINS = ["withPlugin", "withPlugins", "withPluginAtFront", "withoutPlugins"];

export const KYSELY: Rule = {
  expected: "a Kysely of version 0.28 or 0.29",
  accepts: (value) =>
    withMethods("transaction", "connection", "getExecutor").accepts(value) &&
    withMethods("provideConnection", "withConnectionProvider", "compileQuery", ...WITH_PLUGINS).accepts(
      (value as Kysely).getExecutor(),
    ),
};

/** `name`, if there is one, follows `sql` in the dialect's quotes. */
export function compile(kysely: Kysely, sql: string, name?: string): Query {
  const parameters = name === undefined ? [] : [{ kind: "IdentifierNode", name }];
  const node = { kind: "RawNode", sqlFragments: [sql, ...parameters.map(() => "")], parameters };
  return kysely.getExecutor().compileQuery(node, { queryId: "heddle" });
}

/** By what its dialect does, since a bundler may have changed the names of its classes. */
export function databaseOf(kysely: Kysely): Database {
  const { supportsReturning, supportsTransactionalDdl } = kysely.getExecutor().adapter;
  if (compile(kysely, "", "name").sql.startsWith("`")) return "mysql";
  if (!supportsReturning) return "other";
  return supportsTransactionalDdl ? "postgres" : "sqlite";
}
