import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { currentRequest, HttpError, ResponseEntity, type WebRequest } from "heddle/web";
import { Panel } from "./admin/panel.js";
import { Lookalike } from "./administration/lookalike.js";
import { Missing, raise } from "./errors.js";
import { DailyReports, Failing, Feed, Plain, Reports, Second } from "./selected.js";
import { Users } from "./users.js";

export const users = new Users();
const classes: Record<string, typeof Failing> = {
  Panel,
  Lookalike,
  Reports,
  DailyReports,
  Second,
  Feed,
  Plain,
  Failing,
};
const outside = { request: currentRequest() ?? "none", found: users.find("7") };
let held = new PassThrough();

export function hold(first?: string): Readable {
  held = new PassThrough();
  if (first) held.write(first);
  return held;
}

const VALUES: Record<string, () => unknown> = {
  string: () => 'say "hi"',
  empty: () => "",
  unicode: () => "héllo 世界 🧵",
  undefined: () => undefined,
  null: () => null,
  zero: () => 0,
  false: () => false,
  lookalike: () => ({ status: 404, headers: {}, body: "x" }),
  bigint: () => 1n,
  buffer: () => Buffer.from([0, 255, 1]),
  view: () => new Uint8Array([9, 0, 255, 1, 9]).subarray(1, 4),
  arrayBuffer: () => new Uint8Array([0, 255, 1]).buffer,
  stream: () => Readable.from([Buffer.from([0]), Buffer.from([255, 1])]),
  webStream: () => new Blob([new Uint8Array([0, 255, 1])]).stream(),
  blob: () => new Blob([new Uint8Array([0, 255, 1])]),
  longStream: () => Readable.from(Array.from({ length: 200 }, () => "é".repeat(10_000))),
  emptyStream: () => Readable.from([]),
  objectStream: () => Readable.from([{ secret: 1 }]),
  missingFile: () =>
    ResponseEntity.ok().header("content-disposition", "attachment").body(fs.createReadStream("secret")),
  unsentFile: () => new ResponseEntity(fs.createReadStream("secret"), 304),
  abroad: () => ResponseEntity.created("/users/世 界?q=a%20b").build(),
  held: () => hold("first"),
  silent: () => hold(),
  csv: () => ResponseEntity.ok().contentType("text/csv").body("é,b"),
  image: () => new ResponseEntity(Buffer.from("png"), { headers: { "Content-Type": "image/png" } }),
  problem: () => ResponseEntity.status(409).contentType("application/problem+json").body("é"),
  created: () =>
    ResponseEntity.created("/users/1").header("set-cookie", "a=1").header("Set-Cookie", "b=2").body({ id: 1 }),
  builder: () => ResponseEntity.notFound(),
  response: () => Response.json({ id: 1 }, { status: 201 }),
  redirect: () => Response.redirect("http://localhost/next", 302),
  map: () => new Map([["a", 1]]),
  error: () => new Missing("returned"),
  errorInEntity: () => ResponseEntity.badRequest(new Missing("returned")),
  badHeader: () => ResponseEntity.ok("x").header("x-name", "a\r\nx-forged: 1"),
  badStatus: () => new ResponseEntity("x", 42),
};

export const ROUTES: Record<string, (request: WebRequest, name: string) => unknown> = {
  "/fail/:name": (_, name) => new Plain().fail(name),
  "/users/fail/:name": (_, name) => users.fail(name),
  "/selected/:name": ({ query }, name) => new classes[name]().fail(String(query.with)),
  "/value/:name": (_, name) => users.echo(VALUES[name]()),
  "/bare/:name": (_, name) => users.bare(VALUES[name]()),
  "/no-controller/:name": (_, name) => (name === "not" ? "fine" : raise(name)),
  "/http-error": () => Promise.reject(new HttpError(403, "not yours")),
  "/queue": () => users.queue(),
  "/remove": () => users.remove(),
  "/count": () => Users.count(),
  "/self-calls": () => users.selfCalls(),
  "/delegates": () => users.delegates(),
  "/direct": async () => ({ outside, caught: await users.fail("missing").catch((error: Error) => error.message) }),
  "/second-call": async () => users.create(users.find("ann").id),
  "/first-call": async () => {
    const made = await users.create("ann");
    users.find("1");
    return made;
  },
  "/guarded": () => users.guarded().name,
  "/guarded-later": () => users.guardedLater(),
  "/uses-guarded/:name": (_, name) => users.usesGuarded(name),
  "/guarded-stream": () =>
    Readable.from(
      (async function* () {
        await delay(1);
        yield JSON.stringify(await users.guardedLater());
      })(),
    ),
  "/reached": () => users.reached(),
  "/whose/:name": (_, name) => users.whose(Number(name)),
  "/held/closed": () => held.destroyed,
  "/held/break": () => void held.destroy(new Error("secret mid-stream")),
};

/** What both frameworks' middleware does. */
export function middleware({ headers }: Pick<WebRequest, "headers">): void {
  if (headers["x-throw"]) raise(String(headers["x-throw"]));
}
