// node-postgres by shape, so that neither `pg` nor its types are loaded.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Rows that are given no type are `any` in pg too.
export type AnyRow = any;

export interface PgResult<Row = AnyRow> {
  command: string;
  rowCount: number | null;
  rows: Row[];
}

/** SQL, or pg's query config. */
export type PgQuery = string | { text: string; values?: unknown[]; name?: string; rowMode?: "array" };

interface Queryable {
  query(query: PgQuery, values?: unknown[]): Promise<PgResult>;
}

export interface PgClient extends Queryable {
  release(destroy?: boolean): void;
  end?(): Promise<void>;
  on(event: "error", listener: (error: Error) => void): unknown;
  off(event: "error", listener: (error: Error) => void): unknown;
}

export interface PgPool<Client extends PgClient = PgClient> extends Queryable {
  readonly options?: { readonly max?: number | undefined; readonly connectionTimeoutMillis?: number | undefined };
  connect(): Promise<Client>;
  // Overloads are paired from the last, so `Client` is inferred from a `pg.Pool` only if this one is here too.
  connect(callback: never): void;
}
