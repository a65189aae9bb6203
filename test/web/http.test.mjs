// The application in app/, over real HTTP, with each framework and each kind of module and decorator.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { FLAVOURS } from "../support/project.mjs";
import { FRAMEWORKS, outputFor, webProject } from "./frameworks.mjs";
import { eventually, startServer } from "./server.mjs";

const JSON_TYPE = "application/json; charset=utf-8";
const wrapped = (code, data, message = "ok") => ({ code, message, data });
const BLANK = { status: 500, error: "Internal Server Error" };
const UNHANDLED = wrapped(500, BLANK, "Internal Server Error");

for (const flavour of Object.keys(FLAVOURS)) {
  describe(`heddle/web (${flavour})`, () => {
    let project;
    before(() => {
      project = webProject({}, { flavour, plugin: { strict: true } });
      fs.cpSync(new URL("app", import.meta.url), path.join(project.folder, "src"), { recursive: true });
      project.mustBuild();
    });

    for (const framework of FRAMEWORKS) {
      const { adapter } = framework;
      describe(framework.name, () => {
        let server;
        before(async () => {
          server = await startServer(project, `${outputFor(framework, project, "out")}/${adapter}.js`);
        });
        after(() => server?.stop());

        async function answers(url, status, body, options) {
          const response = await server.request(url, options);
          expect({ url, status: response.status, body: response.body }).to.deep.equal({ url, status, body });
          return response;
        }
        const succeeds = (url, status, data, options) => answers(url, status, wrapped(status, data), options);
        const fails = (url, status, data, message, options) =>
          answers(url, status, wrapped(status, data, message), options);

        describe("results", () => {
          it("sends a result as JSON, in the envelope once", async () => {
            const { type, headers } = await succeeds("/users/7", 200, { id: "7" });
            expect([type, headers.get("x-method")]).to.deep.equal([JSON_TYPE, "find"]);
            await succeeds("/no-controller/not", 200, "fine");
          });

          it("gets strings, undefined, falsy values and non-ASCII text right, with and without the envelope", async () => {
            const values = {
              string: 'say "hi"',
              empty: "",
              unicode: "héllo 世界 🧵",
              null: null,
              zero: 0,
              false: false,
            };
            for (const [name, value] of Object.entries(values)) {
              await succeeds(`/value/${name}`, 200, value);
              const { type, bytes, headers } = await answers(`/bare/${name}`, 200, value);
              expect([type, headers.get("content-length")]).to.deep.equal([JSON_TYPE, String(bytes.length)]);
            }
            await succeeds("/value/undefined", 200, null);
            expect((await answers("/bare/undefined", 200, "")).type).to.equal(null);
          });

          it("takes the status from @ResponseStatus, on an overridden or a static method too", async () => {
            await succeeds("/users", 201, { name: "zoë" }, { json: { name: "zoë" } });
            await succeeds("/queue", 202, "base and more");
            await succeeds("/count", 203, 3);
            await answers("/remove", 204, "");
          });

          it("sends a ResponseEntity's status and headers", async () => {
            const { headers } = await succeeds("/value/created", 201, { id: 1 });
            expect([headers.get("location"), headers.getSetCookie()]).to.deep.equal(["/users/1", ["a=1", "b=2"]]);
            const abroad = await succeeds("/value/abroad", 201, null);
            expect(abroad.headers.get("location")).to.equal("/users/%E4%B8%96%20%E7%95%8C?q=a%20b");
            await succeeds("/value/builder", 404, null);
            expect((await succeeds("/value/problem", 409, "é")).type).to.equal(
              "application/problem+json; charset=utf-8",
            );
            await succeeds("/value/lookalike", 200, { status: 404, headers: {}, body: "x" });
          });

          it("passes bytes, streams and typed text through", async () => {
            for (const name of ["buffer", "view", "arrayBuffer", "stream", "webStream", "blob"]) {
              const { type, bytes } = await server.request(`/value/${name}`);
              expect([name, type, [...bytes]]).to.deep.equal([name, "application/octet-stream", [0, 255, 1]]);
            }
            expect((await server.request("/value/longStream")).body === "é".repeat(2_000_000)).to.equal(true);
            await answers("/value/emptyStream", 200, "");
            expect((await answers("/value/csv", 200, "é,b")).type).to.equal("text/csv; charset=utf-8");
            expect((await answers("/value/image", 200, "png")).type).to.equal("image/png");
          });

          it("puts no envelope around a fetch Response, even an empty one", async () => {
            await answers("/value/response", 201, { id: 1 });
            await answers("/value/redirect", 302, "");
          });

          it("logs a Map that the envelope only wraps, and not one that it takes apart", async () => {
            await succeeds("/value/map", 200, {});
            await server.logged("JSON cannot hold the Map");
            await succeeds("/value/map", 200, [["a", 1]], { headers: { "x-spread": "1" } });
          });

          it("leaves alone what the route's function sent or set itself", async () => {
            await answers("/by-hand", 200, "by hand");
            expect((await succeeds("/prepared", 202, null)).headers.get("x-set")).to.equal("early");
          });
        });

        describe("streams", () => {
          const closed = () => eventually(async () => (await server.request("/held/closed")).body.data);

          it("answers for one that cannot start as for any error", async () => {
            const { headers } = await answers("/value/missingFile", 500, UNHANDLED);
            expect(headers.get("content-disposition")).to.equal(null);
            await server.logged("ENOENT");
            await answers("/value/objectStream", 500, UNHANDLED);
          });

          it("cuts the connection and logs when one breaks midway", async () => {
            const reading = (await server.open("/value/held")).text().catch(() => "cut");
            await server.request("/held/break");
            expect(await reading).to.equal("cut");
            await server.logged("secret mid-stream");
          });

          it("closes one that is not sent, and outlives its failure", async () => {
            await answers("/value/unsentFile", 304, "");
            await answers("/too-late", 200, "early");
            await closed();
          });

          it("closes one when the client leaves, before or after its first bytes, or asks only for headers", async () => {
            await (await server.open("/value/held")).body.cancel();
            await closed();
            const leaving = new AbortController();
            const waiting = server.open("/value/silent", { signal: leaving.signal }).catch(() => undefined);
            await eventually(async () => !(await server.request("/held/closed")).body.data);
            leaving.abort();
            await Promise.all([waiting, closed()]);
            await answers("/value/held", 200, "", { method: "HEAD" });
            await closed();
          });
        });

        describe("which method handles the request", () => {
          it("leaves self-calls and direct calls their own results and errors", async () => {
            await succeeds("/self-calls", 200, { name: "ann", caught: true, other: "fine" });
            await succeeds("/direct", 200, { outside: { request: "none", found: { id: "7" } }, caught: "missing" });
            await fails("/delegates", 422, "Base.own: clash", "clash");
          });

          it("is the one whose result the route passes on", async () => {
            await succeeds("/second-call", 201, { name: "ann" });
            await succeeds("/first-call", 201, { name: "ann" });
          });

          it("applies advice that any one of its selectors chooses, in order", async () => {
            for (const name of ["Panel", "Reports", "DailyReports", "Second", "Feed"]) {
              await succeeds(`/selected/${name}?with=not`, 200, { selected: "fine" });
              await fails(`/selected/${name}?with=missing`, 403, { selected: "Selective.domain" }, "missing");
            }
            for (const name of ["Lookalike", "Plain", "Failing"]) {
              await succeeds(`/selected/${name}?with=not`, 200, "fine");
              await fails(`/selected/${name}?with=missing`, 404, "Broad.missing: missing", "missing");
            }
          });
        });

        describe("around advice", () => {
          it("answers without proceeding", async () => {
            await succeeds("/guarded", 400, "no key");
            await succeeds("/guarded-later", 400, "no key");
            await succeeds("/guarded", 200, "ann", { headers: { "x-key": "1" } });
          });

          it("stops a caller that does not expect its answer", async () => {
            await succeeds("/uses-guarded/refused", 400, "no key");
            await succeeds("/uses-guarded/allowed", 200, "ann", { headers: { "x-key": "1" } });
            await succeeds("/reached", 200, ["allowed"]);
          });

          it("stops a handler, and code that runs after the route's function, in the same way", async () => {
            await succeeds("/users/fail/asksGuarded", 400, "no key");
            await fails("/users/fail/asksGuarded", 409, { user: { name: "ann" } }, "asks", {
              headers: { "x-key": "1" },
            });
            await succeeds("/guarded-stream", 400, "no key");
          });

          it("keeps concurrent requests apart", async () => {
            const one = (_, n) => succeeds(`/whose/${(n * 7) % 20}`, 200, `n${n}`, { headers: { "x-who": `n${n}` } });
            await Promise.all(Array.from({ length: 40 }, one));
          });
        });

        describe("errors", () => {
          it("tries the controller's handlers, then advice by @Order", async () => {
            await fails("/users/fail/missing", 422, "Base.own: missing", "missing");
            const { headers } = await fails("/fail/clash", 409, "Narrow.conflict: clash", "clash");
            expect(headers.get("x-conflict")).to.equal("yes");
            await fails("/no-controller/missing", 404, "Broad.missing: missing", "missing");
          });

          it("gives a returned error to the handlers of the method that returned it", async () => {
            await fails("/value/error", 422, "Base.own: returned", "returned");
            await fails("/value/errorInEntity", 422, "Base.own: returned", "returned");
          });

          it("matches another realm's error by its built-in class", async () => {
            expect((await server.request("/fail/otherRealm")).body.data).to.equal("Broad.byParameter: abroad");
          });

          it("never sends an error that a handler or the envelope returns as the body", async () => {
            await fails("/fail/echoed", 409, { status: 409, error: "Conflict" }, "Conflict");
            await fails("/fail/translated", 410, { status: 410, error: "Gone", message: "gone" }, "gone");
            await answers("/users/7", 500, BLANK, { headers: { "x-break": "return" } });
            await server.logged("secret returned by the envelope");
          });

          it("takes the nearest superclass within a class", async () => {
            await fails("/fail/missingUser", 404, "Broad.missing: missing user", "missing user");
            await fails("/fail/domain", 400, "Broad.domain: domain", "domain");
          });

          it("tries causes only where the outer error has no match", async () => {
            await fails("/fail/caused", 404, "Broad.missing: cause", "cause");
            await fails("/fail/outerAndCause", 400, "Broad.domain: outer", "outer");
            await fails("/fail/wrapper", 409, "Narrow.conflict: wrapper", "wrapper");
            await fails("/users/fail/wrapper", 422, "Base.own: cause", "cause");
          });

          it("reads error classes from the parameter, and falls back on the error's status or 500", async () => {
            await fails("/fail/eval", 500, "Broad.byParameter: eval", "eval");
            await fails("/fail/uri", 500, "Broad.byParameter: uri", "uri");
            await fails("/fail/locked", 423, "Broad.byParameter: locked", "locked");
          });

          it("answers with an error's own status", async () => {
            const shows = (url, status, error, message) => fails(url, status, { status, error, message }, message);
            await shows("/fail/gone", 410, "Gone", "it left");
            await shows("/fail/causedGone", 410, "Gone", "it left");
            await shows("/fail/unpaid", 402, "Payment Required", "Pay first");
            await shows("/http-error", 403, "Forbidden", "not yours");
            await answers("/fail/unchanged", 304, "");
            const { headers } = await shows("/fail/exposed", 429, "Too Many Requests", "slow down");
            expect(headers.get("retry-after")).to.equal("3");
            await fails("/fail/overloaded", 503, { status: 503, error: "Service Unavailable" }, "Service Unavailable");
            await server.logged("secret load");
          });

          it("logs an unhandled error once, and shows the client nothing of it", async () => {
            for (const name of ["plain", "upstream", "text", "nothing", "loop", "declined", "breaksHandler"]) {
              const { headers } = await answers(`/fail/${name}?token=hidden`, 500, UNHANDLED);
              expect(headers.get("x-upstream")).to.equal(null);
              await server.logged(`Unhandled error in GET /fail/${name}:`);
            }
            await server.logged("secret original");
            await server.logged("secret from the handler");
            expect(server.output().match(/secret plain\n\s+at /g)).to.have.length(1);
            expect(server.output()).not.to.contain("hidden");
          });

          it("does not let an error's message pass for another entry in the log", async () => {
            await answers("/fail/forged", 500, UNHANDLED);
            await server.logged("Error: quoted\n  Unhandled error in GET /forged: \\r\\u001b[2K\n");
            expect(server.output()).not.to.match(/^Unhandled error in GET \/forged/m);
          });

          it("answers 500 for a result that cannot be sent", async () => {
            for (const name of ["bigint", "badHeader", "badStatus"]) await answers(`/value/${name}`, 500, UNHANDLED);
            await server.logged("42 is not the status of a response");
            await answers("/users/7", 500, BLANK, { headers: { "x-break": "1" } });
            await server.logged("secret from the envelope");
          });
        });

        describe("fallback", () => {
          if (adapter === "fastify") {
            it("logs the error of an onSend hook and hides it, whatever was being sent and however often it fails", async () => {
              await answers("/value/builder", 500, UNHANDLED, { headers: { "x-hook": "once" } });
              await server.logged("secret from a hook that fails once");
              for (const url of ["/users/7", "/value/builder", "/nowhere"])
                await answers(url, 500, UNHANDLED, { headers: { "x-hook": "always" } });
              await answers("/users/7", 500, UNHANDLED, { headers: { "x-hook": "always", "x-throw": "gone" } });
              await server.logged("secret from a hook that fails always");
            });
          }

          it("sends a 404 through the envelope", async () => {
            const message = "No route for GET /nowhere";
            const data = { status: 404, error: "Not Found", message };
            expect((await fails("/nowhere?a=1", 404, data, message)).headers.get("x-method")).to.equal("fallback");
          });

          it("sends a body that is malformed or too large through the handlers", async () => {
            await fails("/users", 400, "Broad.malformed: POST", "The request's body is not valid JSON", { json: "{" });
            const { status, body } = await server.request("/users", { json: { name: "x".repeat(2000) } });
            expect([status, body.code, body.data.error]).to.deep.equal([413, 413, "Payload Too Large"]);
          });

          it("sends errors in middleware through the advice that has no selectors", async () => {
            const throwing = (name) => ({ headers: { "x-throw": name } });
            await fails("/users/7", 404, "Broad.missing: missing", "missing", throwing("missing"));
            await answers("/users/7", 500, UNHANDLED, throwing("plain"));
            await server.logged("Unhandled error in GET /users/7: Error: secret plain");
            await fails("/users/7", 401, { status: 401, error: "Unauthorized" }, "Unauthorized", throwing("upstream"));
          });
        });
      });
    }
  });
}
