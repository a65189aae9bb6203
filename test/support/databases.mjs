// The databases that transactions are tested on. A library reaches a server through a relay that can cut it off.
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { finished } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import mysql from "mysql2/promise";
import pg from "pg";
import { startMysql } from "./mysql.mjs";
import { startPostgres } from "./postgres.mjs";
import { scratchFolder } from "./project.mjs";

/** COMMIT as a whole statement, in either protocol. */
// eslint-disable-next-line no-control-regex -- The protocols frame their text with such bytes.
const COMMIT = /[\0-\x1f]commit;?(\0|$)/i;

/** `cutAtCommit(when)` cuts the connection of the next COMMIT: "unsent", "sent", or "answered" by the server. */
async function startRelay(target) {
  let when;
  const sockets = new Set();
  const relay = net.createServer({ noDelay: true }, (client) => {
    const server = net.connect({ ...target, noDelay: true });
    const cut = () => (client.destroy(), server.end());
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.on("error", cut).on("close", () => (sockets.delete(socket), client.end(), server.end()));
    }
    server.pipe(client);
    server.on("close", () => finished(client, { readable: false }, () => relay.emit("hung up")));
    client.on("data", (bytes) => {
      const fault = when && COMMIT.test(bytes.toString("latin1")) ? when : undefined;
      if (fault !== "unsent") server.write(bytes);
      if (!fault) return;
      when = undefined;
      server.unpipe(client).resume();
      if (fault === "answered") server.once("data", cut);
      else cut();
    });
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return {
    host: `127.0.0.1:${relay.address().port}`,
    cutAtCommit: (moment) => (when = moment),
    /** Resolves once the server has ended a connection, and a library in this process has had its turn to notice. */
    async nextHangUp() {
      await once(relay, "hung up");
      for (let turn = 0; turn < 3; turn++) await nextTurn();
    },
    stop: () => (relay.close(), sockets.forEach((socket) => socket.destroy())),
  };
}

async function postgres() {
  const server = await startPostgres();
  const url = new URL(server.url);
  const { port } = url;
  const relay = await startRelay({ host: url.hostname, port });
  const observer = new pg.Client(server.url);
  await observer.connect();
  const observe = async (sql) => (await observer.query(sql)).rows;
  return {
    ...relay,
    url: Object.assign(url, { host: relay.host }).href,
    observe,
    openTransactions: () => observe("SELECT query FROM pg_stat_activity WHERE state LIKE 'idle in transaction%'"),
    stop: async () => (relay.stop(), await observer.end(), server.stop()),
    env: {
      PGHOST: url.hostname,
      PGPORT: port,
      PGUSER: url.username,
      PGPASSWORD: url.password,
      DATABASE_URL: server.url,
    },
  };
}

async function mysqlServer() {
  const server = await startMysql();
  const relay = await startRelay({ path: server.socket });
  const observer = await mysql.createConnection({ socketPath: server.socket, user: "root", database: "test" });
  const observe = async (sql) => (await observer.query(sql))[0];
  return {
    ...relay,
    url: `mysql://root@${relay.host}/test`,
    env: { MYSQL_SOCKET: server.socket },
    observe,
    openTransactions: () =>
      observe("SELECT thread_id FROM performance_schema.events_transactions_current WHERE state = 'ACTIVE'"),
    stop: async () => (relay.stop(), await observer.end(), server.stop()),
  };
}

const STARTERS = {
  postgres,
  mysql: mysqlServer,
  sqlite: () => ({ url: path.join(scratchFolder("sqlite"), "test.db") }),
  pglite: () => ({}),
};

/**
 * Call it in a `describe`. It gives a function that starts a database, or gives the one that is running, as
 * `{ kind, url }`. A server also has `observe(sql)` on a connection of its own, `openTransactions()`, `cutAtCommit`,
 * `nextHangUp`, and the `env` by which another process finds it, past the relay.
 */
export function databases() {
  const started = new Map();
  after(() => Promise.all([...started.values()].map(async (each) => (await each).stop?.())));
  return async (kind) => {
    if (!started.has(kind)) started.set(kind, STARTERS[kind]());
    return { kind, ...(await started.get(kind)) };
  };
}

/** The processes that `work` runs inherit `env`. */
export function withEnv(env, work) {
  const before = process.env;
  process.env = { ...before, ...env };
  try {
    return work();
  } finally {
    process.env = before;
  }
}
