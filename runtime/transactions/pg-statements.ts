// All the statements on one connection, whether they come through the manager or through the client that it lends.
// They run in the order that they were asked for, and what pg calls back stays in the context of whoever asked: left to
// itself, pg calls back in the context of its socket, where there is no transaction.
import { AsyncResource } from "node:async_hooks";
import { IllegalTransactionStateError } from "./errors.js";

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Members = Record<string, unknown>;

/** How pg tells a submittable, such as a `pg.Query` or a cursor, what the server said. */
const HANDLERS = [
  "handleRowDescription",
  "handleDataRow",
  "handlePortalSuspended",
  "handleEmptyQuery",
  "handleCommandComplete",
  "handleCopyInResponse",
  "handleCopyData",
  "handleReadyForQuery",
  "handleError",
  "emit",
];

/** A cursor's methods that take a callback. */
const CURSOR_METHODS = ["read", "close"];

function isMethod(value: unknown): value is Method {
  return typeof value === "function";
}

/** Gives a function that undoes it. */
function wrapMethod(object: object, name: string, wrap: (method: Method) => Method): () => void {
  const method = (object as Members)[name];
  const own = Reflect.getOwnPropertyDescriptor(object, name);
  if (isMethod(method)) {
    Reflect.defineProperty(object, name, { value: wrap(method), configurable: true, writable: true });
  }
  return () => void (own ? Reflect.defineProperty(object, name, own) : Reflect.deleteProperty(object, name));
}

function inContext(context: AsyncResource, method: Method): Method {
  return function (...args) {
    return context.runInAsyncScope(method, this, ...args);
  };
}

function currentContext(): AsyncResource {
  return new AsyncResource("HeddlePgStatement");
}

function keepContext(submittable: object, context: AsyncResource): void {
  for (const name of HANDLERS) wrapMethod(submittable, name, (method) => inContext(context, method));
  for (const name of CURSOR_METHODS) {
    wrapMethod(submittable, name, (method) => (...args) => {
      const caller = currentContext();
      return method.apply(
        submittable,
        args.map((arg) => (isMethod(arg) ? inContext(caller, arg) : arg)),
      );
    });
  }
}

export class PgStatements {
  readonly #client: object;
  readonly #send: (...args: unknown[]) => unknown;
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;
  #lost: Error | undefined;
  #isEnding = false;
  /** That of the statement which the client is busy with, and so of its events. */
  #context: AsyncResource | undefined;
  #restore: (() => void)[] | undefined;

  constructor(
    private readonly transactionName: string,
    client: { query(...args: never): unknown },
  ) {
    this.#client = client;
    this.#send = (client.query as Method).bind(client);
  }

  /** The connection has gone, so every statement from now on fails with `error`. */
  lose(error: Error): void {
    this.#lost ??= error;
  }

  query(...args: unknown[]): Promise<unknown> {
    return this.#inTurn(() => this.#send(...args));
  }

  /** The transaction's last statement. One that came after it would commit on its own. */
  end(statement: string): Promise<unknown> {
    const result = this.#inTurn(() => {
      // What the server has to say at the end, such as a notification, is no longer part of the transaction.
      this.#context = undefined;
      return this.#send(statement);
    });
    this.#isEnding = true;
    return result;
  }

  /** Takes over the client's own `query` and events until `takeBack`. It stays the same object, as a pool needs. */
  lend(): void {
    if (this.#restore) return;
    this.#context = currentContext();
    this.#restore = [
      wrapMethod(
        this.#client,
        "query",
        () =>
          (...args) =>
            this.#lentQuery(args),
      ),
      wrapMethod(
        this.#client,
        "emit",
        (emit) =>
          (...args) =>
            (this.#context ? inContext(this.#context, emit) : emit).apply(this.#client, args),
      ),
    ];
  }

  takeBack(): void {
    for (const restore of this.#restore ?? []) restore();
    this.#restore = [];
  }

  /** pg's three forms: with a submittable, with a callback, and for a promise. */
  #lentQuery(args: unknown[]): unknown {
    const config = args[0] as Members | null | undefined;
    if (config === null || config === undefined) return this.#send(...args);
    const context = currentContext();
    if (isMethod(config.submit)) {
      keepContext(config, context);
      // A cursor ends when its reader says so. pg itself holds back whatever follows until then.
      this.#inTurn(() => void this.#send(...args)).catch((error: unknown) => {
        config.callback ??= args.find(isMethod);
        (config.handleError as Method).call(config, error, (this.#client as Members).connection);
      });
      return config;
    }

    const position = args.findLastIndex(isMethod);
    const callback = position < 0 ? config.callback : args[position];
    if (!isMethod(callback)) return this.query(...args);
    const answer = inContext(context, callback);
    const send = (done: () => void): unknown => {
      const answered = (...results: unknown[]): unknown => (done(), answer(...results));
      // pg takes a callback in the third place over one in the config.
      return this.#send(...(position < 0 ? [config, args[1], answered] : args.with(position, answered)));
    };
    this.#inTurn(() => new Promise<void>(send)).catch(answer);
    return undefined;
  }

  /** One at a time, as pg deprecates calling a client that is busy. */
  #inTurn(send: () => unknown): Promise<unknown> {
    if (this.#isEnding) {
      return Promise.reject(
        new IllegalTransactionStateError(
          `Heddle: this statement came after the end of the transaction of ${this.transactionName}. Await it there.`,
        ),
      );
    }
    const start = async (): Promise<unknown> => {
      try {
        if (this.#lost) throw this.#lost;
        this.#context = currentContext();
        return await send();
      } finally {
        this.#unfinished--;
      }
    };
    const previous = this.#unfinished++ ? this.#last : undefined;
    let passTurn = (): void => undefined;
    // Set first, since `send` may itself ask for a statement.
    this.#last = new Promise<void>((resolve) => (passTurn = resolve));
    return (previous ? previous.then(start) : start()).finally(passTurn);
  }
}
