// An application bundled with its own copy of Heddle, beside an external package that loads another.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { build } from "esbuild";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { startServer } from "./server.mjs";

const PLATFORM = `
  import { currentRequest, HttpError, ResponseEntity, useErrorLogger } from "heddle/web";
  export { fallback, route } from "heddle/web/fastify";
  export { HttpError };
  export const caller = () => currentRequest().headers["x-key"];
  export const made = () => ResponseEntity.accepted("made");
  export const logToOutput = () => useErrorLogger((error) => console.log("platform logged " + error.message));`;

const FILES = {
  "node_modules/platform/package.json": '{ "type": "module", "main": "index.js" }',
  "node_modules/platform/index.js": PLATFORM,
  "node_modules/platform/index.d.ts": `
    export { HttpError } from "heddle/web";
    export { fallback, route } from "heddle/web/fastify";
    export function caller(): string;
    export function made(): unknown;
    export function logToOutput(): void;`,
  "src/users.ts": `
    import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
    import { type BodyContext, Controller, ControllerAdvice, currentRequest, ExceptionHandler, HttpError,
      MalformedBodyError, ResponseEntity, ResponseStatus, RouteNotFoundError } from "heddle/web";
    import * as platform from "platform";

    @Controller()
    export class Users {
      @ResponseStatus(201) guarded() { return { name: platform.caller() }; }
    }

    @Aspect()
    export class Guard {
      @Around("execution(* Users.guarded())")
      check<T>(call: ProceedingJoinPoint<T>): T | ResponseEntity<string> {
        return currentRequest()?.headers["x-key"] ? call.proceed() : ResponseEntity.status(401).body("no key");
      }
    }

    @ControllerAdvice()
    export class Api {
      @ExceptionHandler(RouteNotFoundError) lost() { return "lost"; }
      @ExceptionHandler(MalformedBodyError) malformed() { return "malformed"; }
      @ExceptionHandler(HttpError) http() { return "http"; }
      beforeBodyWrite(body: unknown, { error }: BodyContext) { return [body, error instanceof HttpError]; }
    }`,
  "src/main.ts": `
    import type { AddressInfo } from "node:net";
    import Fastify from "fastify";
    import { HttpError, ResponseEntity, RouteNotFoundError } from "heddle/web";
    import * as bundled from "heddle/web/fastify";
    import * as platform from "platform";
    import { Users } from "./users.js";

    class Own extends HttpError {}
    const users = new Users();
    let release = () => {};
    const app = Fastify().register(platform.fallback());
    platform.logToOutput();
    for (const [name, { route }] of Object.entries({ bundled, platform })) {
      app.get("/" + name + "/guarded", route(() => users.guarded().name));
      app.get("/" + name + "/waits", route(async () => {
        await new Promise<void>((resolve) => ((release = resolve), console.log(name + " waits")));
        return users.guarded().name;
      }));
      app.get("/" + name + "/release", route(() => release()));
      app.get("/" + name + "/made", route(platform.made));
      app.get("/" + name + "/refuses", route(() => Promise.reject(new platform.HttpError(403))));
      app.get("/" + name + "/fails", route(() => Promise.reject(new Error(name))));
      app.post("/" + name + "/body", route(() => 1));
    }
    app.get("/classes", async () => {
      const error = new platform.HttpError(400);
      return {
        same: platform.HttpError === HttpError,
        is: [error instanceof HttpError, new Own(400) instanceof platform.HttpError, platform.made() instanceof ResponseEntity],
        isNot: [error instanceof Own, error instanceof RouteNotFoundError, new Error() instanceof HttpError],
      };
    });
    let failures = 0;
    const onSend = async () => {
      if (!failures++) throw new Error("hook");
    };
    app.get("/hook", { onSend }, bundled.route(() => ResponseEntity.notFound()));
    await app.listen({ port: 0, host: "127.0.0.1" });
    console.log("listening on " + (app.server.address() as AddressInfo).port);`,
};

describeOnce("heddle/web: two copies of the runtime", () => {
  let server;
  before(async () => {
    const project = new Project(FILES).mustBuild();
    const [entry, outfile] = ["out/main.js", "bundle.js"].map((name) => path.join(project.folder, name));
    const external = ["fastify", "platform"];
    await build({
      entryPoints: [entry],
      outfile,
      bundle: true,
      minify: true,
      platform: "node",
      format: "esm",
      external,
      conditions: ["module"],
    });
    fs.rmSync(path.join(project.folder, "out"), { recursive: true });
    server = await startServer(project, "bundle.js");
  });
  after(() => server?.stop());

  async function answered(url, options) {
    const { status, body } = await server.request(url, options);
    return [status, ...body];
  }

  it("takes either copy's classes for the same in instanceof", async () => {
    const { body } = await server.request("/classes");
    expect(body).to.deep.equal({ same: false, is: [true, true, true], isNot: [false, false, false] });
  });

  it("gives the other copy's errors to the handlers for their classes", async () => {
    expect(await answered("/nowhere")).to.deep.equal([404, "lost", true]);
    expect(await answered("/bundled/body", { json: "{" })).to.deep.equal([400, "malformed", false]);
    expect(await answered("/bundled/refuses")).to.deep.equal([403, "http", true]);
  });

  it("does not give a hook's error the status that the other copy was sending", async () => {
    expect((await answered("/hook"))[0]).to.equal(500);
  });

  for (const [name, other] of [
    ["bundled", "platform"],
    ["platform", "bundled"],
  ]) {
    it(`shares the request, the controllers, responses and the logger with the ${name} route()`, async () => {
      expect(await answered(`/${name}/guarded`, { headers: { "x-key": "ann" } })).to.deep.equal([201, "ann", false]);
      expect(await answered(`/${name}/made`)).to.deep.equal([202, "made", false]);
      expect((await answered(`/${name}/fails`))[0]).to.equal(500);
      await server.logged(`platform logged ${name}`);
    });

    it(`sends an advice's refusal from the ${name} route() while the other copy serves a request`, async () => {
      const waiting = answered(`/${name}/waits`);
      await server.logged(`${name} waits`);
      await server.request(`/${other}/release`);
      expect(await waiting).to.deep.equal([401, "no key", false]);
    });
  }
});
