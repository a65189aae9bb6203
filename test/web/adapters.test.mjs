// What is particular to each adapter. None of it needs woven code.
import { expect } from "chai";
import { HttpError, useErrorLogger } from "heddle/web";
import * as forExpress from "heddle/web/express";
import * as forFastify from "heddle/web/fastify";
import { closeServers, EXPRESSES, FASTIFY, listen, webProject } from "./frameworks.mjs";

const BLANK = { status: 500, error: "Internal Server Error" };
const fail = () => Promise.reject(new Error("secret"));

describe("heddle/web: adapters", () => {
  let logged;
  beforeEach(() => {
    logged = [];
    useErrorLogger((error, request) => logged.push(`${request.url} ${error.message}`));
  });
  after(() => useErrorLogger(undefined));

  it("types the call shapes that the manual shows", () => {
    const project = webProject({
      "src/express.ts": `
        import express, { type Request } from "express";
        import { currentRequest } from "heddle/web";
        import { fallback, route } from "heddle/web/express";
        const app = express();
        const find = (id: string) => id + currentRequest<Request>()?.ip;
        const shared = route((req) => find(req.params.id));
        app.get("/a/:id", shared).get("/b/:id", route((req) => find(req.params.id)));
        app.get("/c/:id", express.json(), route((req) => find(req.params.id) + req.body.name));
        express.Router().get("/d", route((req: Request) => req.ip)).use(fallback());
        fallback(express.Router());
        fallback(app);`,
      "src/fastify.ts": `
        import Fastify, { type FastifyRequest } from "fastify";
        import { fallback, route } from "heddle/web/fastify";
        const app = Fastify({ frameworkErrors: fallback() });
        app.get("/a", route<{ Params: { n: number } }>((req) => req.params.n.toFixed()));
        app.get<{ Body: { n: number } }>("/b", route((req: FastifyRequest<{ Body: { n: number } }>) => req.body.n));
        app.route({ method: "GET", url: "/c", handler: route((req) => req.query.page) });
        app.setErrorHandler(fallback()).setNotFoundHandler(fallback());
        await app.register(fallback());
        fallback(app);`,
    });
    expect(project.build({ noEmit: true }).output).to.equal("");
  });

  it("refuses what is not a function", () => {
    for (const { route } of [forExpress, forFastify]) expect(() => route({})).to.throw("route() takes a function");
    expect(() => useErrorLogger(console)).to.throw("useErrorLogger takes a function");
  });

  for (const { name, create: express } of EXPRESSES) {
    describe(name, () => {
      const { fallback, route } = forExpress;
      let request;
      before(async () => {
        const app = express().set("json escape", true).set("json spaces", 1);
        app.set("json replacer", (key, value) => (key === "password" ? undefined : value));
        const router = express.Router();
        router.get(
          "/user",
          route(() => ({ name: "<b>", password: "x" })),
        );
        router.get(
          "/csv",
          route((_, response) => (response.type("csv"), "a,b")),
        );
        router.get(
          "/csv-fails",
          route((_, response) => (response.attachment("a.csv"), fail())),
        );
        router.get(
          "/half",
          route((_, response) => (response.write("half"), fail())),
        );
        router.get("/unadapted", (_request, _response, next) => fail().catch(next));
        router.get("/throws", () => JSON.parse("secret"));
        router.get("/rejects", route(fail));
        router.get("/mended", (_request, _response, next) => next(new RangeError("secret")));
        router.use((error, _request, _response, next) =>
          next(error instanceof RangeError ? new HttpError(409) : error),
        );
        router.get(
          "/:id",
          route(({ params }) => params.id),
        );
        fallback(router);
        request = await listen(app.use("/api", router));
      });
      after(() => closeServers());

      it("keeps the application's JSON settings, and a content type that the route set", async () => {
        expect(await (await request("/api/user")).text()).to.equal('{\n "name": "\\u003cb\\u003e"\n}');
        expect(await (await request("/api/csv")).text()).to.equal("a,b");
        const failed = await request("/api/csv-fails");
        expect([await failed.json(), failed.headers.get("content-disposition")]).to.deep.equal([BLANK, null]);
      });

      it("cuts off a response that fails after it has begun", async () => {
        const text = request("/api/half").then((response) => response.text());
        expect(await text.catch(() => "cut")).to.equal("cut");
        expect(logged).to.deep.equal(["/half secret"]);
      });

      it("answers for a rejection in a route, a throw outside one, and what error middleware passes on", async () => {
        for (const url of ["/api/rejects", "/api/throws"])
          expect(await (await request(url)).json()).to.deep.equal(BLANK);
        expect(logged).to.have.length(2);
        expect(await (await request("/api/mended")).json()).to.include({ status: 409 });
      });

      if (name !== "express 4") {
        it("answers for a rejection in a handler that route() did not make", async () => {
          const other = await listen(express().get("/", fail).use(fallback()));
          expect(await (await other("/")).json()).to.deep.equal(BLANK);
        });
      }

      it("answers for a router's other handlers, and leaves OPTIONS to Express", async () => {
        expect(await (await request("/api/unadapted")).json()).to.deep.equal(BLANK);
        expect((await (await request("/api/a/b")).json()).message).to.equal("No route for GET /api/a/b");
        expect(await (await request("/api/%E0%A4%A")).json()).to.deep.equal({ status: 400, error: "Bad Request" });
        expect((await request("/api/user", { method: "OPTIONS" })).headers.get("allow")).to.contain("GET");
      });
    });
  }

  describe(FASTIFY.name, () => {
    const Fastify = FASTIFY.create;
    const { fallback, route } = forFastify;

    const INSTALLS = {
      "as a plugin": (app) => app.register(fallback()).get("/", fail),
      "on the instance, after its routes": (app) => fallback(app.get("/", fail)),
      "as each handler": (app) => app.setErrorHandler(fallback()).setNotFoundHandler(fallback()).get("/", fail),
    };
    for (const [name, install] of Object.entries(INSTALLS)) {
      it(`installs the fallback ${name}`, async () => {
        const app = Fastify({ frameworkErrors: fallback() });
        install(app);
        expect((await app.inject("/")).json()).to.deep.equal(BLANK);
        expect((await app.inject("/other")).json().message).to.equal("No route for GET /other");
        expect((await app.inject("/%E0%A4%A")).json()).to.include({ status: 400, error: "Bad Request" });
        expect(logged).to.deep.equal(["/ secret"]);
      });
    }

    it("stops a program that registers fallback without calling it", () => {
      const project = webProject({
        "src/main.ts": `
          import Fastify from "fastify";
          import { fallback } from "heddle/web/fastify";
          await Fastify().register(fallback);`,
      }).mustBuild();
      expect(() => project.run()).to.throw("write app.register(fallback()), with the call");
    });

    it("keeps a route's schemas, and a status that a hook set", async () => {
      const object = (name, type) => ({ type: "object", required: [name], properties: { [name]: { type } } });
      const schema = { querystring: object("page", "integer"), response: { 200: object("name", "string") } };
      const app = Fastify().register(fallback());
      app.get(
        "/",
        { schema },
        route(() => ({ name: "ann", password: "x" })),
      );
      app.get("/hook", { onRequest: (_, reply) => (reply.code(401), fail()) }, route(fail));
      expect((await app.inject("/?page=1")).json()).to.deep.equal({ name: "ann" });
      expect((await app.inject("/")).json().message).to.equal("querystring must have required property 'page'");
      expect((await app.inject("/hook")).json()).to.deep.equal({ status: 401, error: "Unauthorized" });
    });

    it("serializes once, and again for the error of an onSend hook", async () => {
      const app = Fastify().register(fallback());
      const onSend = async (_, reply, payload) => (reply.statusCode === 200 ? fail() : payload);
      app.get(
        "/own",
        route((_, reply) => (reply.serializer((body) => `[${body}]`), 1)),
      );
      app.get(
        "/hook",
        { onSend },
        route(() => 1),
      );
      expect((await app.inject("/own")).body).to.equal("[1]");
      expect((await app.inject("/hook")).json()).to.deep.equal(BLANK);
    });

    it("logs to Fastify's logger when it has one", async () => {
      useErrorLogger(undefined);
      const stream = { write: (line) => logged.push(JSON.parse(line).err.message) };
      await Fastify({ logger: { level: "error", stream } })
        .get("/", route(fail))
        .inject("/");
      expect(logged).to.deep.equal(["secret"]);
    });

    it("still answers, and prints the error, when the logger fails", async () => {
      const { error } = console;
      console.error = (entry) => logged.push(/Error: (.*)/.exec(entry)[1]);
      try {
        useErrorLogger(() => Promise.reject(new Error("disk full")));
        expect((await Fastify().get("/", route(fail)).inject("/")).json()).to.deep.equal(BLANK);
      } finally {
        console.error = error;
      }
      expect(logged).to.deep.equal(["secret", "disk full"]);
    });
  });
});
