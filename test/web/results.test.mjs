// Results that JSON would write as `{}`. Errors that a handler must see are in http.test.mjs, with woven code.
import http from "node:http";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import vm from "node:vm";
import zlib from "node:zlib";
import { expect } from "chai";
import { currentRequest, HttpError, ResponseEntity } from "heddle/web";
import { of } from "rxjs";
import { describeOnce } from "../support/compiler.mjs";
import { closeServers, FRAMEWORKS, listen, serve } from "./frameworks.mjs";
import { loggedMessages } from "./logged.mjs";
import { eventually } from "./server.mjs";

const BLANK = { status: 500, error: "Internal Server Error" };
const TEXTS = ["hello", "[1,2,3]", '{"a":1}', JSON.stringify(Array(5000).fill({ name: "zoë" }))];
const ENCODERS = { gzip: zlib.gzipSync, deflate: zlib.deflateSync, br: zlib.brotliCompressSync };
/** "hello" in zstd, which Node 20 cannot write. */
const ZSTD = Buffer.from("28b52ffd200529000068656c6c6f", "hex");

const upstream = (handler) => listen(http.createServer(handler));

/** The response as it is on the wire, where fetch would decode it. */
async function wire({ origin }) {
  const response = await new Promise((resolve, reject) => http.get(origin, resolve).on("error", reject));
  return { encoding: response.headers["content-encoding"], bytes: await buffer(response) };
}

for (const framework of FRAMEWORKS) {
  describeOnce(`heddle/web: results under ${framework.name}`, () => {
    const logged = loggedMessages();
    afterEach(() => closeServers());

    const respond = async (answer, options) => (await serve(framework, answer))("/", options);
    async function json(answer) {
      const response = await respond(answer);
      return [response.status, await response.json()];
    }

    describe("an error", () => {
      const secret = (error) => Object.assign(error, { sql: "select secret" });

      it("counts as thrown, whatever its class or realm", async () => {
        const errors = [
          secret(new Error("secret")),
          secret(vm.runInNewContext('new TypeError("secret")')),
          secret(new DOMException("secret", "AbortError")),
          Object.assign(Object.create(Error.prototype), { message: "secret" }),
          Object.assign(new Error("secret"), { toJSON: () => "secret" }),
        ];
        for (const error of errors) {
          expect(await json(() => error)).to.deep.equal([500, BLANK]);
          expect(await json(() => ResponseEntity.ok(error))).to.deep.equal([500, BLANK]);
        }
        expect(logged).to.deep.equal(Array(errors.length * 2).fill("secret"));
        const body = { status: 404, error: "Not Found", message: "No user" };
        expect(await json(async () => new HttpError(404, "No user"))).to.deep.equal([404, body]);
      });

      it("keeps the error status and the headers of a ResponseEntity that holds it", async () => {
        const busy = ResponseEntity.status(429).header("retry-after", 3).contentType("text/csv");
        const response = await respond(() => busy.body(secret(new Error("secret"))));
        expect([response.status, response.headers.get("retry-after")]).to.deep.equal([429, "3"]);
        expect(response.headers.get("content-type")).to.equal("application/json; charset=utf-8");
        expect(await response.json()).to.deep.equal({ status: 429, error: "Too Many Requests" });
      });

      it("is the body only with an error status and a toJSON, and a lookalike is data", async () => {
        const problem = Object.assign(new Error("secret"), { toJSON: () => ({ field: "name" }) });
        expect(await json(() => ResponseEntity.badRequest(problem))).to.deep.equal([400, { field: "name" }]);
        const data = { name: "Error", message: "a row of a log", stack: "" };
        expect(await json(() => data)).to.deep.equal([200, data]);
      });
    });

    describe("a fetch Response", () => {
      it("gives its status, headers, cookies and body", async () => {
        const cookies = ["a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT", "b=2"];
        const headers = [["x-job", "j1"], ...cookies.map((cookie) => ["set-cookie", cookie])];
        const response = await respond((_, reply) => {
          reply.header("set-cookie", "early=0");
          return Response.json({ name: "zoë" }, { status: 201, headers });
        });
        expect([response.status, response.headers.get("x-job")]).to.deep.equal([201, "j1"]);
        expect(response.headers.getSetCookie()).to.deep.equal(["early=0", ...cookies]);
        expect(response.headers.get("content-type")).to.equal("application/json");
        expect(await response.json()).to.deep.equal({ name: "zoë" });
      });

      it("adds its Vary to what middleware has set", async () => {
        const varying = async (vary) => {
          const response = await respond((_, reply) => {
            reply.header("vary", "Origin");
            return new Response("text", { headers: { vary } });
          });
          return response.headers.get("vary");
        };
        expect(await varying("Accept-Encoding, Origin")).to.equal("Origin, Accept-Encoding");
        expect(await varying("*")).to.equal("*");
      });

      it("may have no body", async () => {
        const moved = await respond(() => Response.redirect("http://localhost/next", 307));
        expect([moved.status, moved.headers.get("location")]).to.deep.equal([307, "http://localhost/next"]);
        expect((await respond(() => new Response(null, { status: 204 }))).status).to.equal(204);
        const source = await upstream((_, response) => response.setHeader("content-length", 5).end());
        expect(await (await respond(() => source("/", { method: "HEAD" }))).text()).to.equal("");
      });

      it("takes the status and added headers of a ResponseEntity around it", async () => {
        const inner = new Response("text", { headers: { "set-cookie": "a=1", "x-by": "inner" } });
        const outer = ResponseEntity.status(202).headers({ "set-cookie": "b=2", "x-by": "outer" });
        const response = await respond(() => outer.body(inner));
        expect([response.status, response.headers.get("x-by")]).to.deep.equal([202, "outer"]);
        expect([response.headers.getSetCookie(), await response.text()]).to.deep.equal([["a=1", "b=2"], "text"]);
      });

      it("passes on another server's answer, without the headers of that connection", async () => {
        const headers = { connection: "close, x-hop", "x-hop": "1", "x-end": "1", "content-length": 4 };
        const source = await upstream((_, response) => response.writeHead(404, headers).end("gone"));
        const response = await respond(() => source("/"));
        const seen = Object.keys(headers).map((name) => response.headers.get(name));
        expect([response.status, await response.text()]).to.deep.equal([404, "gone"]);
        expect(seen).to.deep.equal(["keep-alive", null, "1", "4"]);
      });

      for (const [encoding, encode] of Object.entries(ENCODERS)) {
        it(`says ${encoding} only of a body that still is`, async () => {
          let text;
          const headers = () => ({ "content-encoding": encoding, "content-length": encode(text).length });
          const source = await upstream((_, response) => response.writeHead(200, headers()).end(encode(text)));
          const passedOn = await serve(framework, () => source("/"));
          const copied = await serve(framework, () => source("/").then((each) => new Response(each.body, each)));
          const byHand = await serve(framework, () => new Response(encode(text), { headers: headers() }));
          for (text of TEXTS) {
            expect(await wire(passedOn)).to.deep.equal({ encoding: undefined, bytes: Buffer.from(text) });
            expect(await wire(copied)).to.deep.equal({ encoding: undefined, bytes: Buffer.from(text) });
            expect(await wire(byHand)).to.deep.equal({ encoding, bytes: encode(text) });
          }
        });
      }

      it("keeps an encoding that fetch has left alone", async () => {
        for (const encoding of ["zstd", "compress"]) {
          const source = await upstream((_, response) => response.setHeader("content-encoding", encoding).end(ZSTD));
          const bytes = Buffer.from(await (await source("/")).arrayBuffer());
          const expected = { encoding: bytes.equals(ZSTD) ? encoding : undefined, bytes };
          expect(await wire(await serve(framework, () => source("/")))).to.deep.equal(expected);
        }
      });

      it("may have a Node stream for its body, as node-fetch's has, decoded or not", async () => {
        const headers = new Map([["content-encoding", "gzip"]]);
        headers.raw = () => ({ "set-cookie": ["a=1", "b=2"] });
        const fetched = { [Symbol.toStringTag]: "Response", url: "http://localhost/", status: 200, headers };
        for (const bytes of [Buffer.from("hello"), zlib.gzipSync("hello")]) {
          const response = await respond(() => ({ ...fetched, body: Readable.from([bytes]) }));
          expect([await response.text(), response.headers.getSetCookie()]).to.deep.equal(["hello", ["a=1", "b=2"]]);
        }
      });

      it("streams, and is cancelled when the client leaves or asks only for headers", async () => {
        let cancelled = 0;
        const start = (controller) => controller.enqueue(Buffer.from("first"));
        const endless = () => new Response(new ReadableStream({ start, cancel: () => void cancelled++ }));
        const reader = (await respond(endless)).body.getReader();
        expect(Buffer.from((await reader.read()).value).toString()).to.equal("first");
        await reader.cancel();
        await eventually(() => cancelled === 1);
        expect((await respond(endless, { method: "HEAD" })).status).to.equal(200);
        await eventually(() => cancelled === 2);
        await respond((_, reply) => ((reply.raw ?? reply).end("early"), endless()));
        await eventually(() => cancelled === 3);
        expect(logged).to.deep.equal([]);
      });

      it("cuts the connection if its body breaks midway", async () => {
        const source = new PassThrough();
        source.write("first");
        const reading = (await respond(() => new Response(Readable.toWeb(source)))).text().catch(() => "cut");
        source.destroy(new Error("broke"));
        expect([await reading, logged]).to.deep.equal(["cut", ["broke"]]);
      });

      it("is an error if its body has been read or cannot start, and none of its headers is sent", async () => {
        const read = new Response("text");
        await read.text();
        expect(await json(() => read)).to.deep.equal([500, BLANK]);
        expect(await json(() => Response.error())).to.deep.equal([500, BLANK]);
        const broken = new ReadableStream({ pull: (controller) => controller.error(new Error("broke")) });
        const response = await respond(() => new Response(broken, { headers: { "set-cookie": "a=1" } }));
        expect([response.status, response.headers.getSetCookie()]).to.deep.equal([500, []]);
        expect(logged.join("\n")).to.match(/Response has been read.*\n.*0 is not the status.*\nbroke$/);
      });
    });

    it("streams an async generator, a File, and another library's Blob or web stream", async () => {
      async function* chunks() {
        yield "a";
        yield Buffer.from("b");
      }
      const stream = { getReader() {}, [Symbol.asyncIterator]: chunks };
      const blob = { [Symbol.toStringTag]: "Blob", size: 2, stream: () => stream };
      for (const body of [chunks(), new File(["ab"], "a.txt"), stream, blob])
        expect(await (await respond(() => body)).text()).to.equal("ab");
      expect(await json(() => ({ page: 1, [Symbol.asyncIterator]: chunks }))).to.deep.equal([200, { page: 1 }]);
    });

    it("awaits the body of a ResponseEntity", async () => {
      expect(await json(() => ResponseEntity.accepted(Promise.resolve([1])))).to.deep.equal([202, [1]]);
      expect(await json(() => ResponseEntity.ok(Promise.reject(new Error("late"))))).to.deep.equal([500, BLANK]);
    });

    it("logs a value that JSON writes as {}, and says what to return", async () => {
      const lost = [
        [new Map([["a", 1]]), "the Map that was returned as the body. Return Object.fromEntries(map)."],
        [vm.runInNewContext("new Set([1])"), "the Set that was returned as the body. Return [...values]."],
        [new Map([["a", 1]]).values(), "the Map Iterator that"],
        [{ *[Symbol.iterator]() {} }, "the collection that"],
        [new FormData(), "Return new Response(form)."],
        [new Headers({ a: "1" }), "Return Object.fromEntries(headers)."],
        [/a/, "the RegExp that was returned as the body. Return a plain object."],
      ];
      for (const [value, message] of lost) {
        expect(await json(() => value)).to.deep.equal([200, {}]);
        expect(logged.pop()).to.contain(message);
      }
      class Nothing {
        method() {}
      }
      const written = Object.assign(new Set([1]), { toJSON: () => [1] });
      for (const value of [{}, [], Object.create(null), new Nothing(), new Date(0), written])
        expect(await json(() => value)).to.deep.equal([200, JSON.parse(JSON.stringify(value))]);
    });

    describe("inside a body", () => {
      const failure = () => Object.assign(new Error("secret"), { query: "secret", toJSON: () => "secret" });

      it("an error shows only what it would if it were thrown", async () => {
        class Report {
          #title = "report";
          problems = new Set([Object.assign(new Error("secret"), { query: "secret" })]);
          toJSON() {
            return { title: this.#title, problems: this.problems };
          }
        }
        const tasks = () => [Promise.reject(failure()), Promise.reject(new HttpError(404, "No user")), new Report()];
        expect(await json(() => Promise.allSettled(tasks()))).to.deep.equal([
          200,
          [
            { status: "rejected", reason: BLANK },
            { status: "rejected", reason: { status: 404, error: "Not Found", message: "No user" } },
            { status: "fulfilled", value: { title: "report", problems: [BLANK] } },
          ],
        ]);
        expect(logged).to.deep.equal(["secret", "secret"]);
      });

      it("a Map is an object and a Set is an array, and the original is left as it was", async () => {
        const totals = new Map([
          ["__proto__", new Set([1])],
          [2, new Date(0)],
        ]);
        const body = Object.freeze({ rows: Object.freeze([{ totals }]), again: totals });
        const written = '{"2":"1970-01-01T00:00:00.000Z","__proto__":[1]}';
        expect(await (await respond(() => body)).text()).to.equal(
          `{"rows":[{"totals":${written}}],"again":${written}}`,
        );
        expect(body.rows[0].totals).to.equal(totals);
      });

      it("what JSON would lose is a 500 that says what to put there", async () => {
        for (const value of [
          new Map([[{}, 1]]),
          new Map([
            [1, 1],
            ["1", 2],
          ]),
          Promise.resolve(1),
          [1].values(),
          of(1),
        ]) {
          expect(await json(() => ({ value }))).to.deep.equal([500, BLANK]);
          expect(logged.pop()).to.contain("inside the body");
        }
      });

      it("a replacer that knows the class still gets it, with no error in it", async () => {
        const replacer = (_, value) => (value instanceof Map ? [...value] : value);
        const answer = (_, reply) => {
          if (reply.app) reply.app.set("json replacer", replacer);
          else reply.serializer((body) => JSON.stringify(body, replacer));
          return { results: new Map([["a", failure()]]) };
        };
        expect(await json(answer)).to.deep.equal([200, { results: [["a", BLANK]] }]);
      });
    });

    it("gives a failure none of the success's caching, and keeps what forbids caching", async () => {
      const headersAfter = async (headers) => {
        const response = await respond((_, reply) => {
          for (const [name, value] of Object.entries(headers)) reply.header(name, value);
          throw new Error("failed");
        });
        return Object.keys(headers).map((name) => response.headers.get(name));
      };
      const cached = { "cache-control": "public, max-age=60", "cdn-cache-control": "max-age=60", "last-modified": "x" };
      expect(await headersAfter({ ...cached, "x-id": "7" })).to.deep.equal([null, null, null, "7"]);
      expect(await headersAfter({ etag: '"v1"' })).not.to.include('"v1"');
      expect(await headersAfter({ "cache-control": "private, max-age=60" })).to.deep.equal(["private"]);
      expect(await headersAfter({ "cache-control": "no-store" })).to.deep.equal(["no-store"]);
    });

    it("has the request in its listeners, and in the response's", async () => {
      const heard = [];
      const call = await serve(framework, (request, reply) => {
        const note = () => heard.push(currentRequest() === request);
        (reply.raw ?? reply).on("close", note);
        sending.end("late");
        return new Promise((done) => (request.raw ?? request).on("data", note).on("end", () => done(note())));
      });
      const sending = http.request(call.origin, { headers: { "content-length": 4 } }, (response) => response.resume());
      sending.flushHeaders();
      await eventually(() => heard.length === 3);
      expect(heard).to.deep.equal([true, true, true]);
    });

    it("refuses an Observable, whose work has not run", async () => {
      expect(await json(() => of(1))).to.deep.equal([500, BLANK]);
      expect(logged.pop()).to.contain("the Observable that");
    });

    it("leaves a Map to a replacer or serializer that knows it", async () => {
      const replacer = (_, value) => (value instanceof Map ? [...value] : value);
      const answer = (_, reply) => {
        if (reply.app) reply.app.set("json replacer", replacer);
        else reply.serializer((body) => JSON.stringify(body, replacer));
        return new Map([["a", 1]]);
      };
      expect(await json(answer)).to.deep.equal([200, [["a", 1]]]);
    });
  });
}
