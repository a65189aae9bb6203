// Fastify's response schemas, and its routes that were loaded before the fallback.
import vm from "node:vm";
import { expect } from "chai";
import { HttpError, ResponseEntity } from "heddle/web";
import { fallback, route } from "heddle/web/fastify";
import { addErrorHandlersToRoute } from "../../dist/runtime/web/fastify-internals.js";
import { describeOnce } from "../support/compiler.mjs";
import { closeServers, FASTIFY, listen } from "./frameworks.mjs";
import { loggedMessages } from "./logged.mjs";

const Fastify = FASTIFY.create;
const BLANK = { status: 500, error: "Internal Server Error" };
const USER = { id: 7, name: "ann", password: "secret" };

const fail = () => Promise.reject(Object.assign(new Error("secret"), { headers: { "x-secret": "1" } }));
const only = (name) => ({ type: "object", required: [name], properties: { [name]: {} } });
const asJson = (schema) => ({ description: "A user", content: { "application/json": { schema } } });

describeOnce(`heddle/web: ${FASTIFY.name}`, () => {
  const logged = loggedMessages();
  afterEach(() => closeServers());

  async function answered(request, url = "/", options) {
    const response = await request(url, options);
    expect(response.headers.get("x-secret")).to.equal(null);
    return [response.status, await response.json()];
  }

  describe("response schemas", () => {
    async function through(response, answer, app = Fastify()) {
      app.addSchema({ $id: "user", ...only("name") }).get("/", { schema: { response } }, route(answer));
      return answered(await listen(app));
    }

    const SHAPES = {
      "content under a status": { 200: asJson(only("name")) },
      "content under 2xx": { "2xx": asJson(only("name")) },
      "content under 2XX": { "2XX": asJson(only("name")) },
      "content under default": { default: asJson(only("name")), 404: only("id") },
      "content with a $ref": { 200: asJson({ $ref: "user#" }) },
      "content for any type": { 200: { content: { "*/*": { schema: only("name") } } } },
      "a $ref": { "2xx": { $ref: "user#" } },
      "a status beside content under 2xx": { 200: only("name"), "2xx": asJson(only("id")) },
      "content under 2xx beside a default": { "2xx": asJson(only("name")), default: only("id") },
    };
    for (const [name, response] of Object.entries(SHAPES)) {
      it(`filters through ${name}`, async () => {
        expect(await through(response, () => USER)).to.deep.equal([200, { name: "ann" }]);
      });
    }

    it("chooses among content types as Fastify does for its own handlers", async () => {
      const content = { "application/json": { schema: only("name") }, "application/v2+json": { schema: only("id") } };
      const options = { schema: { response: { 201: { content } } } };
      const prepare = ({ query }, reply) => (reply.code(201).type(query.type), USER);
      const entity = ({ query }) => ResponseEntity.created().contentType(query.type).body(USER);
      const app = Fastify().get("/own", options, async (request, reply) => prepare(request, reply));
      const request = await listen(app.get("/reply", options, route(prepare)).get("/entity", options, route(entity)));
      const bodies = {
        "application/json": { name: "ann" },
        "application/v2+json; charset=utf-8": { id: 7 },
        "application/unlisted+json": USER,
      };
      for (const [type, body] of Object.entries(bodies))
        for (const url of ["/own", "/reply", "/entity"])
          expect(await answered(request, `${url}?type=${encodeURIComponent(type)}`)).to.deep.equal([201, body]);
    });

    it("writes an error's body through the schema for its status", async () => {
      const response = { 200: asJson(only("name")), "4xx": asJson(only("message")) };
      expect(await through(response, () => new HttpError(404, "No user"))).to.deep.equal([404, { message: "No user" }]);
    });

    it("answers 500 for a body that does not fit, even if the schema refuses that answer too", async () => {
      for (const schema of [only("absent"), asJson(only("absent"))])
        expect(await through({ default: schema }, () => USER)).to.deep.equal([500, BLANK]);
      expect(logged.join()).to.contain('"absent" is required');
    });

    it("puts the application's own serializer first, and uses its compiler", async () => {
      const response = { 200: asJson(only("name")) };
      const serializing = Fastify().setReplySerializer(({ id }) => `[${id}]`);
      expect(await through(response, () => USER, serializing)).to.deep.equal([200, [7]]);
      const compiling = Fastify().setSerializerCompiler((given) => () => JSON.stringify(given.contentType));
      expect(await through(response, () => USER, compiling)).to.deep.equal([200, "application/json"]);
    });
  });

  describe("a fallback that comes late", () => {
    const INSTALLS = { "fallback(app)": fallback, "register(fallback())": (app) => app.register(fallback()) };
    for (const [name, install] of Object.entries(INSTALLS)) {
      it(`${name} covers the routes and plugins that were loaded before it`, async () => {
        const app = Fastify().get("/root", fail);
        await app.register(async (plugin) => {
          plugin.get("/plain", fail);
          plugin.get("/text", () => Promise.reject("secret"));
          plugin.get("/hook", { preHandler: fail }, route(fail));
          plugin.get("/send", { onSend: fail }, async () => "fine");
          plugin.post("/parse", route(fail));
          plugin.register(async (inner) => inner.addHook("onRequest", fail).get("/first-hook", fail));
          plugin.register(async (inner) => inner.addHook("onError", fail).get("/error-hook", fail));
          plugin.register(async (inner) => inner.setNotFoundHandler(fail), { prefix: "/lost" });
        });
        install(app);
        const request = await listen(app.get("/after", fail));
        const urls = ["/root", "/plain", "/text", "/hook", "/first-hook", "/error-hook", "/lost/x", "/after"];
        for (const url of [...urls, ...urls]) expect(await answered(request, url), url).to.deep.equal([500, BLANK]);
        expect(logged).to.have.length(urls.length * 2);
        expect(await answered(request, "/send")).to.deep.equal([500, BLANK]);
        const malformed = { method: "POST", headers: { "content-type": "application/json" }, body: "{" };
        expect((await answered(request, "/parse", malformed))[1].message).to.contain("is not valid JSON");
      });
    }

    it("leaves a plugin's and a route's own handlers first, and takes what they pass on", async () => {
      const taking = (name) => (error, request, reply) => {
        if (request.query.by !== name) throw error;
        reply.code(409).send({ by: name });
      };
      const app = Fastify();
      await app.register(async (plugin) => {
        plugin.setErrorHandler(taking("plugin")).get("/", { errorHandler: taking("route") }, fail);
      });
      fallback(app);
      const request = await listen(app);
      for (const by of ["route", "plugin"]) expect(await answered(request, `/?by=${by}`)).to.deep.equal([409, { by }]);
      expect(await answered(request)).to.deep.equal([500, BLANK]);
    });

    it("stays in its own scope, and out of other applications", async () => {
      const [app, other] = [Fastify().get("/outside", fail), Fastify().get("/", fail)];
      await app.register(async (scope) => {
        await scope.register(async (plugin) => plugin.get("/", fail));
        fallback(scope);
      });
      const request = await listen(app);
      expect(await answered(request)).to.deep.equal([500, BLANK]);
      for (const response of [await request("/outside"), await (await listen(other))("/")])
        expect((await response.json()).message).to.equal("secret");
    });

    it("finds the handlers where this Fastify keeps them, and says when it cannot", async () => {
      const app = Fastify().get("/", async (request) => [request, {}].map((each) => addErrorHandlersToRoute(each, [])));
      expect(await answered(await listen(app))).to.deep.equal([200, [true, false]]);
    });
  });

  it("hides whatever an onSend hook that always fails throws", async () => {
    const abroad = vm.runInNewContext('Object.assign(new Error("secret"), { headers: { "x-secret": "1" } })');
    const cases = [
      [Fastify().register(fallback()), "secret"],
      [Fastify().setErrorHandler(fallback()), abroad],
    ];
    for (const [app, thrown] of cases) {
      app.get(
        "/",
        { onSend: () => Promise.reject(thrown) },
        route(() => 1),
      );
      expect(await answered(await listen(app))).to.deep.equal([500, BLANK]);
    }
  });
});
