// Controllers that are not `async`, and return what an ORM or a promise library gives.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const MAIN = `
  import type { AddressInfo } from "node:net";
  import Bluebird from "bluebird";
  import express from "express";
  import { Controller, ExceptionHandler, ResponseStatus } from "heddle/web";
  import { route } from "heddle/web/express";

  class Query implements PromiseLike<string> {
    #limit = 0;
    limit(count: number) { this.#limit = count; return this; }
    then: PromiseLike<string>["then"] = (done, failed) =>
      (this.#limit ? Promise.resolve("rows " + this.#limit) : Promise.reject(new RangeError())).then(done, failed);
  }

  @Controller()
  class Health { ping() {} }

  @Controller()
  class Users {
    @ResponseStatus(201) create(): Bluebird<string> { return Bluebird.resolve("made"); }
    @ResponseStatus(206) list() { return new Query(); }
    @ExceptionHandler(RangeError) @ResponseStatus(416) unbounded() { return "no limit"; }
  }

  const [health, users] = [new Health(), new Users()];
  const server = express()
    .get("/create", route(() => (health.ping(), users.create())))
    .get("/some", route(() => (health.ping(), users.list().limit(2))))
    .get("/all", route(() => (health.ping(), users.list())))
    .listen(0, "127.0.0.1", async () => {
      for (const path of ["/create", "/some", "/all"]) {
        const response = await fetch("http://127.0.0.1:" + (server.address() as AddressInfo).port + path);
        console.log(response.status, await response.text());
      }
      server.close().closeAllConnections();
    });`;

describe("heddle/web: lazy results", () => {
  it("takes the status and the handlers of the method whose query settled the request", () => {
    const lines = new Project({ "src/main.ts": MAIN }).mustBuild().run();
    expect(lines).to.deep.equal(['201 "made"', '206 "rows 2"', '416 "no limit"']);
  });
});
