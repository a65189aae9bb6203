// The parts of Drizzle that are used here, as 0.45 and 1.0 have them.
import { type Rule, withMethods } from "../../interceptors/options.js";

export type Callback = (tx: Drizzle) => Promise<unknown>;

export interface Config {
  readonly isolationLevel?: string | undefined;
  readonly accessMode?: string | undefined;
  readonly snapshot?: string | undefined;
}

export interface Session {
  client?: unknown;
  /** In a transaction of libSQL's, what takes the place of `client`. */
  readonly tx?: unknown;
  transaction(callback: Callback, config?: Config): Promise<unknown>;
}

export interface Drizzle {
  readonly _: object;
  readonly dialect: { sqlToQuery(sql: unknown): { readonly sql: string } };
  readonly session: Session;
  readonly query: Record<string, object>;
  readonly resultKind?: "sync" | "async";
}

export const DATABASE: Rule = {
  expected: "what drizzle() returns, in Drizzle 0.45 or 1",
  accepts(value) {
    const { session, dialect, query } = (value ?? {}) as Partial<Drizzle>;
    return (
      withMethods("prepareQuery", "transaction").accepts(session) &&
      withMethods("sqlToQuery").accepts(dialect) &&
      !!query
    );
  },
};

/** The name of its class, which survives a bundler. */
export function kindOf(object: object): string {
  return String(Reflect.get(object.constructor, Symbol.for("drizzle:entityKind")));
}

export function call(target: object, method: PropertyKey, args: unknown[]): unknown {
  return Reflect.apply(Reflect.get(target, method) as () => unknown, target, args);
}

export function copyOf<T extends object>(original: T, changes: object = {}): T {
  return Object.assign(Object.create(Object.getPrototypeOf(original) as object) as T, original, changes);
}
