import { expect } from "chai";
import { application, library, quietly } from "../libraries/support.mjs";

describe("heddle/web: advice from a library", () => {
  it("applies through aspectPath, with its selectors", () => {
    const advice = (name, selectors) =>
      `@ControllerAdvice(${selectors}) export class ${name} { beforeBodyWrite(body: unknown) { return body + " ${name}"; } }`;
    const kit = library("kit", {
      "src/index.ts": `
        import { annotation } from "heddle";
        import { ControllerAdvice } from "heddle/web";
        export const Public = annotation();
        export interface Paged {}
        ${advice("All", "")}
        ${advice("ByAnnotation", "{ annotations: [Public] }")}
        ${advice("ByPackage", `{ basePackages: "admin" }`)}
        ${advice("ByType", `{ assignableTypes: "Paged" }`)}`,
    });
    const app = application([quietly(kit)], {
      "src/admin/panel.ts": `
        import { Controller } from "heddle/web";
        @Controller() export class Panel { get() { return "panel"; } }`,
      "src/main.ts": `
        import Fastify from "fastify";
        import { Controller } from "heddle/web";
        import { route } from "heddle/web/fastify";
        import { type Paged, Public } from "kit";
        import { Panel } from "./admin/panel.js";
        @Controller() @Public() class Feed implements Paged { get() { return "feed"; } }
        for (const answer of [() => new Panel().get(), () => new Feed().get(), () => "plain"])
          console.log((await Fastify().get("/", route(answer)).inject("/")).json());`,
    });
    expect(quietly(app).run()).to.deep.equal(["panel All ByPackage", "feed All ByAnnotation ByType", "plain All"]);
  });
});
