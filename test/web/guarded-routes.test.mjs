// A guard with the pointcut of each framework's recipe, and one over a folder, on routes in the shapes that teams write.
// Each route must refuse the request. With the guard off, each must answer, so that none passes by being broken.
import { expect } from "chai";
import { recipesIn } from "../support/examples.mjs";
import { readPage } from "../support/pages.mjs";
import { Project } from "../support/project.mjs";

const RECIPES = recipesIn(readPage("docs/tasks/recipes.md"));

const SHARED = (parameters, body) => `
  import type { Own as Handler } from "../types.js";
  export const byName: Handler = (${parameters}) => ${body};
  export const users = { list: ((${parameters}) => ${body}) as Handler };
  export class Orders { find: Handler = (${parameters}) => ${body}; }
  export const removeOne = (_table: string): Handler => async (${parameters}) => ${body};
  export const listOf = (_load: () => string[]): Handler => async (${parameters}) => ${body};
  export const logged = (inner: Handler): Handler => (...args) => inner.apply(undefined as never, args);
  export const table: { path: string; handler: Handler }[] = [{ path: "/table", handler: (${parameters}) => ${body} }];
  table.push({ path: "/pushed", handler: async (${parameters}) => ${body} });`;

const ROUTES = (app, parameters, body) => `
  const prefix = "/named";
  ${app}.get("/inline", (${parameters}) => ${body});
  ${app}.get("/async", async (${parameters}) => ${body});
  ${app}.get(prefix + "-path", async (${parameters}) => ${body});
  ${app}.get("/by-name", shared.byName);
  ${app}.get("/object", shared.users.list);
  ${app}.get("/field", new shared.Orders().find);
  ${app}.get("/made", shared.removeOne("users"));
  ${app}.get("/helped", shared.listOf(() => []));
  ${app}.get("/wrapped", shared.logged(async (${parameters}) => ${body}));
  for (const { path, handler } of shared.table) ${app}.get(path, handler);
  const get = ${app}.get.bind(${app}) as (path: string, handler: Handler) => void;
  get("/bound", async (${parameters}) => ${body});
  const mount = (path: string, handler: Handler) => ${app}.get(path, handler);
  mount("/passed", async (${parameters}) => ${body});`;

const COMMON = [
  "inline",
  "async",
  "named-path",
  "by-name",
  "object",
  "field",
  "made",
  "helped",
  "wrapped",
  "table",
  "pushed",
  "bound",
  "passed",
];
const HEAD = 'import type { Own as Handler } from "../types.js"; import * as shared from "./shared.js";';

const express = (name) => ({
  recipe: "Express",
  types: `import type { RequestHandler } from "${name}"; export type Own = RequestHandler;`,
  answer: ["request, response", 'void response.send("secret")'],
  paths: ["chain", "list", "short", "used/anything", "nested/inner"],
  app: (routes) => `${HEAD}
    import express from "${name}";
    export const app = express().use(express.json());
    ${routes}
    app.route("/chain").post((request, response) => void response.send("secret")).get(async (request, response) => void response.send("secret"));
    app.get("/list", ...[async function (request, response) { response.send("secret"); }] as Handler[]);
    app.get("/short", () => { throw Object.assign(new Error("secret"), { status: 200 }); });
    app.use("/used", async (request, response) => void response.send("secret"));
    app.use("/nested", express.Router().get("/inner", async (request, response) => void response.send("secret")));`,
  main: `
    import type { AddressInfo } from "node:net";
    const server = app.use((error: any, request: any, response: any, next: any) => response.status(error.status).send(error.message)).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.once("listening", resolve));
    const ask = (path: string) => fetch(\`http://127.0.0.1:\${(server.address() as AddressInfo).port}\${path}\`);`,
  package: name,
});

const FRAMEWORKS = {
  "Express 5": express("express"),
  "Express 4": express("express4"),
  Fastify: {
    recipe: "Fastify",
    types: 'import type { RouteHandlerMethod } from "fastify"; export type Own = RouteHandlerMethod;',
    answer: ["request", '"secret"'],
    paths: ["options", "method", "after-options", "short", "plugin/inner", "listed"],
    app: (routes) => `${HEAD}
      import Fastify from "fastify";
      export const app = Fastify();
      ${routes}
      app.route({ method: "GET", url: "/options", handler: async (request) => "secret" });
      app.route({ method: "GET", url: "/method", async handler() { return "secret"; } });
      const listed: import("fastify").RouteOptions[] = [{ method: "GET", url: "/listed", handler: async (request) => "secret" }];
      listed.forEach(app.route, app);
      app.get("/after-options", { config: {} }, async (request) => "secret");
      app.get("/short", async () => "secret");
      app.register(async (inner) => { inner.get("/inner", async (request) => "secret"); }, { prefix: "/plugin" });`,
    main: `
      app.setErrorHandler((error: any, request, reply) => reply.status(error.status).send(error.message));
      const origin = await app.listen({ port: 0, host: "127.0.0.1" });
      const ask = (path: string) => fetch(origin + path);`,
  },
  Hono: {
    recipe: "Hono",
    types: 'import type { Handler } from "hono"; export type Own = Handler;',
    answer: ["context", 'context.text("secret")'],
    paths: ["on", "chained", "short", "nested/inner", "factory"],
    app: (routes) => `${HEAD}
      import { Hono } from "hono";
      import { createFactory } from "hono/factory";
      export const app = new Hono();
      ${routes}
      app.on("GET", "/on", (context) => context.text("secret"));
      app.post("/chained", (context) => context.text("secret")).get((context) => context.text("secret"));
      app.get("/short", () => new Response("secret"));
      app.route("/nested", new Hono().get("/inner", (context) => context.text("secret")));
      app.get("/factory", ...createFactory().createHandlers((context) => context.text("secret")));`,
    main: `
      app.onError((error: any) => new Response(error.message, { status: error.status }));
      const ask = (path: string) => app.request(path);`,
  },
};

const REFUSE = '{ if (process.env.GUARD) throw Object.assign(new Error("refused"), { status: 403 }); }';

describe("a guard with no option set", () => {
  for (const [name, { recipe, types, answer, paths, app, main, package: own }] of Object.entries(FRAMEWORKS)) {
    const text = RECIPES.find((each) => each.startsWith(`Route handlers in ${recipe}\n`));
    const [aspect] = /(?<=\/\/ src\/requests.ts\n)[^]*?(?=^```)/m.exec(text);
    const guards = {
      "as the recipe has it": aspect
        .replace(/\{\n +console.log.*\n +\}/, REFUSE)
        .replaceAll(/\bexpress\b/g, own ?? "express"),
      "over the folder": `import { Aspect, Before } from "heddle";
        @Aspect() export class Guard { @Before("within(api..*)") check() ${REFUSE} }`,
    };
    for (const [kind, guard] of Object.entries(guards)) {
      it(`refuses every route in ${name}, ${kind}`, () => {
        const all = [...COMMON, ...paths];
        const project = new Project({
          "src/guard.ts": guard,
          "src/types.ts": types,
          "src/api/shared.ts": SHARED(...answer),
          "src/api/app.ts": app(ROUTES("app", ...answer)),
          "src/main.ts": `import { app } from "./api/app.js"; ${main}
            for (const guard of ["", "on"]) {
              process.env.GUARD = guard;
              for (const path of ${JSON.stringify(all)}) {
                const response = await ask("/" + path);
                console.log(path, response.status, await response.text());
              }
            }
            process.exit();`,
        });
        expect(project.build().output).to.equal("");
        expect(project.run()).to.deep.equal(
          ["200 secret", "403 refused"].flatMap((end) => all.map((path) => `${path} ${end}`)),
        );
      });
    }
  }
});
