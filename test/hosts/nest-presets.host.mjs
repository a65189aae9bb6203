// Decorators composed with Nest's own applyDecorators and SetMetadata.
import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";

const PACKAGES = [
  "typescript@6.0.3",
  "@types/node@20.19.43",
  "@nestjs/common@11.2.14",
  "@nestjs/core@11.2.14",
  "reflect-metadata@0.2.2",
  "rxjs@7.8.2",
];

const PRESETS = `
  import { applyDecorators, type CanActivate, Get, SetMetadata, UseGuards } from "@nestjs/common";
  import { Reflector } from "@nestjs/core";
  import { annotation } from "heddle";
  import { Transactional } from "heddle/transactions";

  export const Audit = annotation<{ roles: string[] }>();
  export const Level = Reflector.createDecorator<number>();
  class RolesGuard implements CanActivate { canActivate() { return true; } }

  export const Roles = (...roles: string[]) => SetMetadata("roles", roles);
  export function Auth(...roles: string[]) {
    return applyDecorators(Roles(...roles), UseGuards(RolesGuard), Level(roles.length), Audit({ roles }));
  }
  export const Admin = applyDecorators(Auth("admin"), Get("admin"));
  export const ReadOnly = () => applyDecorators(Transactional({ readOnly: true }));
  export const Maybe = (on: boolean) => applyDecorators(...(on ? [Roles("maybe")] : []));`;

const ASPECT = `
  import type { SetMetadata } from "@nestjs/common";
  import { type Annotation, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
  import type { Transactional } from "heddle/transactions";
  import type { Audit, Level } from "./presets.js";

  const say = (jp: JoinPoint, value: unknown) => console.log(jp.signature.name, JSON.stringify(value));

  @Aspect() export class Watch {
    @Before("@annotation(meta)") meta(jp: JoinPoint, meta: Annotation<typeof SetMetadata>) { say(jp, meta.args); }
    @Before("@annotation(level)") level(jp: JoinPoint, level: Annotation<typeof Level>) { say(jp, level.value); }
    @Before("@annotation(a) || @within(a)") audit(jp: JoinPoint, a: Annotation<typeof Audit>) { say(jp, a.value); }
    @Around("@annotation(tx)") tx(jp: ProceedingJoinPoint, tx: Annotation<typeof Transactional>) {
      say(jp, tx.value);
      return jp.proceed();
    }
  }`;

const MAIN = `
  import "reflect-metadata";
  import { Admin, Auth, ReadOnly, Roles } from "./presets.js";

  class Orders {
    @Auth("clerk", "owner") find() {}
    @Admin purge() {}
    @ReadOnly() list() {}
  }
  @Auth("anyone") class Health { ping() {} }

  const orders = new Orders();
  orders.find(); orders.purge(); orders.list(); new Health().ping();
  const metadata = (key: string, holder: object) => Reflect.getMetadata(key, holder);
  console.log(JSON.stringify([
    metadata("roles", orders.find), metadata("__guards__", orders.find).length, metadata("path", orders.purge),
    metadata("roles", Health), Roles().KEY,
  ]));`;

describe("presets made with NestJS", () => {
  let root;
  const projectWith = (main) =>
    new HostProject(["nest"], root)
      .write({ src: null })
      .write({ "src/presets.ts": PRESETS, "src/aspect.ts": ASPECT, "src/main.ts": main });
  before(() => (root = install(PACKAGES)));

  it("count as their parts, which Nest still sees", () => {
    const project = projectWith(MAIN);
    expect(project.run("heddle build")).not.to.include("TS71");
    expect(project.run("node dist/main.js").trim().split("\n")).to.deep.equal([
      'find ["roles",["clerk","owner"]]',
      "find 2",
      'find {"roles":["clerk","owner"]}',
      'purge ["roles",["admin"]]',
      "purge 1",
      'purge {"roles":["admin"]}',
      'list {"readOnly":true}',
      'ping {"roles":["anyone"]}',
      '[["clerk","owner"],1,"admin",["anyone"],"roles"]',
    ]);
  });

  it("fail the build for a part under a condition", () => {
    const main = `${MAIN} import { Maybe } from "./presets.js"; export class Other { @Maybe(true) m() {} }`;
    expect(projectWith(main).fail("heddle build")).to.match(/TS71315.*@SetMetadata/);
  });
});
