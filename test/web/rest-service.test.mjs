// fixtures/rest-service as a running server. Its own main.ts, which test/fixtures.test.mjs runs, covers one
// request of each kind; these are about several at once, and about bad input.
import { expect } from "chai";
import { buildFixture } from "../support/fixtures.mjs";
import { FRAMEWORKS, outputFor } from "./frameworks.mjs";
import { startServer } from "./server.mjs";

describe("the REST service fixture", () => {
  let project;
  before(() => (project = buildFixture("rest-service")));

  for (const framework of FRAMEWORKS) {
    describe(framework.name, () => {
      let server;
      before(async () => {
        server = await startServer(
          project,
          `${outputFor(framework, project, "woven")}/serve.js`,
          framework.adapter,
          "0",
        );
      });
      after(() => server?.stop());

      const headers = { "x-app-id": "mobile" };
      const add = (...ids) => server.request("/notes", { headers, json: ids.map((id) => ({ id, text: "private" })) });
      const read = (encoded, options) =>
        server.request(`/notes/${encoded}/read`, { method: "POST", headers, ...options });
      const list = async () => (await server.request("/notes", { headers })).body.data;
      const encode = (id) => Buffer.from(id).toString("base64url");

      it("gives a note to exactly one of many readers, and audits that read alone", async () => {
        await add("once");
        const responses = await Promise.all(Array.from({ length: 20 }, () => read(encode("once"))));
        expect(responses.map(({ status }) => status).sort()).to.deep.equal([200, ...Array(19).fill(404)]);
        await list();
        await server.logged("list returned");
        expect(server.output().match(/audit: mobile read a note/g)).to.have.length(1);
        expect(server.output()).not.to.contain("private");
      });

      it("commits one of many batches that share an id, and nothing of the rest", async () => {
        const responses = await Promise.all(Array.from({ length: 20 }, (_, n) => add(`batch ${n}`, "shared")));
        const winner = responses.findIndex(({ status }) => status === 201);
        expect(responses.filter(({ status }) => status === 409)).to.have.length(19);
        expect((await list()).filter((id) => id.startsWith("batch"))).to.deep.equal([`batch ${winner}`]);
      });

      it("answers a malformed URL in the envelope", async () => {
        const { status, body } = await read("%E0%A4%A");
        expect([status, body.code]).to.deep.equal([400, 400]);
      });

      it("answers 400 to bad input, and keeps the note", async () => {
        await add("kept");
        const refusals = [
          await read(encode("kept"), { headers: {} }),
          await read("not*base64"),
          await server.request("/notes", { headers, json: [{ id: 1 }] }),
        ];
        expect(refusals.map(({ status, body }) => [status, body.message])).to.deep.equal([
          [400, "Send a known x-app-id"],
          [400, "Send the id in URL-safe Base64"],
          [400, "Send a list of { id, text }"],
        ]);
        expect(await list()).to.include("kept");
      });
    });
  }
});
