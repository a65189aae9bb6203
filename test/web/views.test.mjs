// Views, model attributes and refused arguments, with EJS under each framework.
import path from "node:path";
import { pathToFileURL } from "node:url";
import view from "@fastify/view";
import { expect } from "chai";
import ejs from "ejs";
import { disableAspect, restoreAspects } from "heddle/testing";
import { useErrorLogger } from "heddle/web";
import * as forExpress from "heddle/web/express";
import * as forFastify from "heddle/web/fastify";
import { Project } from "../support/project.mjs";
import { closeServers, FRAMEWORKS, listen } from "./frameworks.mjs";

const FILES = {
  "views/page.ejs": "<%= site %>|<%= user %>|<%= locals.section %>|<%= locals.text %>|<%= locals.nonce %>",
  "src/main.ts": `
    import { Advisor, Aspect } from "heddle";
    import { Validate, ValidationError, ValidationInterceptor } from "heddle/interceptors";
    import { Controller, ControllerAdvice, ExceptionHandler, ModelAndView, ModelAttribute, modelOf, prefersHtml,
      ResponseEntity, ResponseStatus, RouteNotFoundError, type WebRequest } from "heddle/web";
    import * as v from "valibot";
    export const asked: string[] = [];
    @Aspect() export class Checks { @Advisor("@annotation(Validate)") check = new ValidationInterceptor(); }
    @ControllerAdvice() export class Site {
      @ModelAttribute() site() { return "shop"; }
      @ModelAttribute("user") async signedIn(request: WebRequest) { asked.push("user"); return request.headers["x-user"] ?? "guest"; }
      @ExceptionHandler(RouteNotFoundError) missing(error: Error, request: WebRequest) {
        return prefersHtml(request) ? new ModelAndView("page", { text: "lost" }) : { lost: true };
      }
      beforeBodyWrite(data: unknown) { return { data }; }
    }
    class Base { @ModelAttribute() async section() { return "for " + (await modelOf()).user; } }
    class Mailer { @Validate(v.number()) send(attempts: unknown) {} }
    @Controller() export class Pages extends Base {
      show() { return new ModelAndView("page", { text: "<b>" }); }
      own() { return new ModelAndView("page", { site: "mine" }, 202); }
      @ResponseStatus(201) marked() { return new ModelAndView("page"); }
      entity() { return ResponseEntity.status(203).header("x-page", "1").body(new ModelAndView("page")); }
      async reads() { return new ModelAndView("page", { text: (await modelOf<{ section: string }>()).section }); }
      json() { return 1; }
      absent() { return new ModelAndView("absent"); }
      @Validate(v.object({ query: v.object({ age: v.number(), name: v.string() }) })) checked(request: unknown) {}
      indirect() { new Mailer().send("secret"); }
    }
    @Controller() export class Forms {
      @Validate(v.number()) submit(age: unknown) {}
      @ExceptionHandler(ValidationError) invalid(error: ValidationError) { return new ModelAndView("page", { text: error.fields }); }
    }`,
};

describe("views and validation", () => {
  let project, woven, logged;

  before(async () => {
    project = new Project(FILES).mustBuild();
    woven = await import(pathToFileURL(path.join(project.folder, "out/main.js")));
  });
  beforeEach(() => ((logged = []), (woven.asked.length = 0), useErrorLogger((error) => logged.push(String(error)))));
  afterEach(() => restoreAspects());
  // Advice with no selectors would otherwise apply to every later test in this process.
  after(
    () => (
      closeServers(),
      useErrorLogger(undefined),
      globalThis[Symbol.for("heddle.web")].globalAdvice.fill(() => []).push(() => [])
    ),
  );

  for (const { name, adapter, create } of FRAMEWORKS) {
    describe(name, () => {
      let open;
      const get = async (url, headers) => {
        const response = await open(url, { headers });
        return [response.status, await response.text()];
      };

      before(async () => {
        const { route, fallback } = adapter === "express" ? forExpress : forFastify;
        const root = path.join(project.folder, "views");
        const app = create();
        if (adapter === "express") {
          app.engine("ejs", ejs.renderFile).set("view engine", "ejs").set("views", root);
          app.use((_request, response, next) => ((response.locals.nonce = "n"), response.vary("Origin"), next()));
        } else {
          await app.register(view, { engine: { ejs }, root });
          app.addHook(
            "onRequest",
            async (_request, reply) => void (reply.header("vary", "Origin").locals = { nonce: "n" }),
          );
        }
        app.get(
          "/pages/:method",
          route((request) => new woven.Pages()[request.params.method](request)),
        );
        app.get(
          "/form",
          route(() => new woven.Forms().submit("secret")),
        );
        fallback(app);
        open = await listen(app);
      });

      it("renders a view with the attributes and the framework's locals, escaped, and in no envelope", async () => {
        const response = await open("/pages/show", { headers: { "x-user": "Ann" } });
        expect([response.status, response.headers.get("content-type")]).to.deep.equal([
          200,
          "text/html; charset=utf-8",
        ]);
        expect(await response.text()).to.equal("shop|Ann|for Ann|&lt;b&gt;|n");
      });

      it("takes the status of the view, its method or its entity, and lets the view's own model win", async () => {
        expect(await get("/pages/own")).to.deep.equal([202, "mine|guest|for guest||n"]);
        expect((await get("/pages/marked"))[0]).to.equal(201);
        const entity = await open("/pages/entity");
        expect([entity.status, entity.headers.get("x-page"), await entity.text()]).to.deep.equal([
          203,
          "1",
          "shop|guest|for guest||n",
        ]);
      });

      it("lets a controller read the attributes, which are made once and only if they are needed", async () => {
        expect(await get("/pages/json")).to.deep.equal([200, '{"data":1}']);
        expect(await get("/pages/reads")).to.deep.equal([200, "shop|guest|for guest|for guest|n"]);
        expect(woven.asked).to.deep.equal(["user"]);
      });

      it("answers an error as a page or as JSON, by Accept", async () => {
        const browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
        expect(await get("/nowhere", { accept: browser })).to.deep.equal([404, "shop|guest||lost|n"]);
        for (const accept of ["*/*", "application/json", "text/html;q=0.5, application/json", "nonsense"])
          expect(await get("/nowhere", { accept })).to.deep.equal([404, '{"data":{"lost":true}}']);
        expect((await open("/nowhere")).headers.get("vary")).to.equal("Origin, Accept");
      });

      it("logs a view that cannot be rendered, and answers a blank 500", async () => {
        expect(await get("/pages/absent")).to.deep.equal([
          500,
          '{"data":{"status":500,"error":"Internal Server Error"}}',
        ]);
        expect(logged.join()).to.contain("absent");
      });

      it("answers refused arguments with a 400 that has the fields and no values", async () => {
        disableAspect(woven.Site);
        const [status, text] = await get("/pages/checked?age=secret");
        const fields = ["request.query.age", "request.query.name"];
        const body = { status, error: "Bad Request", message: `Invalid fields: ${fields.join(", ")}`, fields };
        expect([status, JSON.parse(text), logged]).to.deep.equal([400, body, []]);
      });

      it("lets a handler take them, and counts a deeper method's as the server's fault", async () => {
        expect(await get("/form")).to.deep.equal([400, "shop|guest||age|n"]);
        expect((await get("/pages/indirect"))[0]).to.equal(500);
        expect(logged).to.deep.equal(["ValidationError: Invalid arguments for Mailer.send(..): attempts"]);
      });
    });
  }

  it("reports a @ModelAttribute that nothing would call", () => {
    const main = `import { Controller, ModelAttribute } from "heddle/web";
      export class Plain { @ModelAttribute() title() { return 1; } }
      @Controller() export class Pages { @ModelAttribute() static title() { return 1; } }`;
    const { output } = new Project({ "src/main.ts": main }).build();
    expect(output).to.contain("'Plain.title' would never be called").and.contain("neither static nor #private");
  });
});
