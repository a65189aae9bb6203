// Details that weaving could change without touching a result: names, fields, metadata and const enums. Each program
// must print the same, woven or not.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const ADVICE = {
  around: (pointcut) => `@Around("${pointcut}") on(call: ProceedingJoinPoint) { count(); return call.proceed(); }`,
  before: (pointcut) => `@Before("${pointcut}") on(call: JoinPoint) { count(call.args); }`,
  returning: (pointcut) => `@AfterReturning({ pointcut: "${pointcut}", returning: "it" }) on(it: unknown) { count(); }`,
};

function expectAsPlain(files, advice, settings) {
  const project = new Project(files, settings);
  const plain = project.mustBuild({ woven: false }).run();
  project.write({
    "src/watch.ts": `import { AfterReturning, Around, Aspect, Before } from "heddle";
      import type { JoinPoint, ProceedingJoinPoint } from "heddle";
      let calls = 0;
      const count = (_?: unknown) => calls++ || process.on("exit", () => console.log("advised"));
      @Aspect() export class Watch { ${advice} }`,
  });
  expect(project.mustBuild().run(), project.folder).to.eql([...plain, "advised"]);
}

describe("as in the plain build", () => {
  const NAMES = `
    import Default from "./default.js";
    function early(now: boolean) { if (now) return (function () {}) as Function; return class {}; }
    const short = () => () => 1;
    async function later() { return async () => 1; }
    function* steps() { return function* () {}; }
    function pattern({ name }: Function = () => 1) { return name; }
    function ordered({ name }: Function = class {}, again = name) { return again; }
    function plain(given: unknown = () => 1) { return given as Function; }
    function branded() { return class implements Marked { run() {} }; }
    export interface Marked { run(): void }
    const made = [early(true), early(false), short(), steps().next().value!, plain(), branded(), Default];
    later().then((last) => console.log(JSON.stringify([pattern(), ordered(), ...[...made, last].map(({ name }) => name)])));`;
  for (const target of ["es2022", "es2017"]) {
    it(`functions and classes have their names at ${target}`, () => {
      const advice = `${ADVICE.returning("execution(* main.*(..))")}
        @Before("execution(* main.*(..))") enter(call: JoinPoint) { count(call.args); }
        @Before("execution(* main.plain(..)) && args(marked)") typed(marked: import("./main.js").Marked) {}`;
      const files = {
        "src/main.ts": NAMES,
        "src/default.ts":
          'import type { Marked } from "./main.js"; export default class implements Marked { run() {} }',
      };
      expectAsPlain(files, advice, { options: { target } });
    });
  }

  const FIELDS = `
    const id = "outer";
    let turn = 0;
    const show = (value: object) => JSON.stringify(Object.entries(value).map(([key, each]) => [key, each?.name ?? each]));
    class Order {
      declare readonly kind = "order";
      declare loaded: string;
      first = () => id;
      early = show(this);
      empty?: number;
      #secret = show(this);
      named = class {};
      captured = id.toUpperCase();
      later = this.#secret;
      constructor(id: number, readonly total: number) {}
    }
    class Queue { first = ++turn; Kind = class { static turn = ++turn; }; last = ++turn; }
    class Rush extends Order { }
    class Ticket {
      number = ++turn;
      constructor(readonly given = ++turn) {}
    }
    console.log([new Order(1, 2), new Rush(3, 4), new Ticket(), new Queue()].map(show).join());`;
  for (const [kind, target] of [
    ["before", "es2022"],
    ["around", "es2022"],
    ["around", "es2020"],
  ]) {
    it(`an initializer sees only earlier fields, under ${kind} advice at ${target}`, () => {
      const advice = ADVICE[kind](
        "execution(Order.new(..)) && !within(Rush) || execution(Ticket.new(..)) || execution(Queue.new(..))",
      );
      // The compiler lets only a native field use a name that the constructor has too.
      const main = target === "es2022" ? FIELDS : FIELDS.replace("(id: number", "(other: number");
      expectAsPlain({ "src/main.ts": main }, advice, { options: { target, useDefineForClassFields: true } });
    });
  }

  for (const target of ["es2022", "es2020"]) {
    it(`an initializer finds no later #private field at ${target}`, () => {
      const main = `
        class Tested { early = Tested.has(this); #id = 1; static has(value: object) { return #id in value; } }
        class Read { early = this.peek(); #id = 1; peek() { return this.id; } get id() { return this.#id; } }
        console.log(new Tested().early);
        try { new Read(); } catch (error) { console.log(error instanceof TypeError); }`;
      expectAsPlain({ "src/main.ts": main }, ADVICE.around("execution(Tested.new(..)) || execution(Read.new(..))"), {
        options: { target },
      });
    });
  }

  it("an initializer that only keeps a way to a later #private field still runs inside the advice", () => {
    const project = new Project({
      "src/main.ts": `import { Aspect, Before } from "heddle";
        @Aspect() export class Watch { @Before("execution(Button.new(..))") enter() { console.log("advice"); } }
        class Button { click = this.press.bind(this); #count = [console.log("field")].length; press() { return this.#count; } }
        console.log(new Button().click());`,
    });
    expect(project.mustBuild().run()).to.eql(["advice", "field", "1"]);
  });

  const METADATA = {
    "src/kinds.ts": `
      export function text() { return "a"; }
      export function list() { return [1]; }
      export function mixin() { return class { size = 1; }; }
      export const Sized = mixin();
      export type Sized = InstanceType<typeof Sized>;
      export type Text = ReturnType<typeof text>;
      export interface List extends ReturnType<typeof list> {}
      export function note(target: object, key?: string, _more?: unknown): void {
        for (const name of ["design:type", "design:paramtypes", "design:returntype"])
          console.log(key, [Reflect.getOwnMetadata(name, target, key!)].flat().map((type) => type?.name).join());
      }`,
    "src/unwoven.ts": `import { note, Sized, type Text } from "./kinds.js";
      export class Row { @note text!: Text; @note sized!: Sized; }`,
    "src/paired.ts": `import * as kinds from "./kinds.js";
      export class Pair { @(kinds.note) get text() { return "a"; } set text(value: kinds.Text) {} }`,
    "src/listed.ts": `import { note, type Text } from "./kinds.js";
      export class Listed { add(@note ...texts: Array<Text>) {} }`,
    "src/main.ts": `import "reflect-metadata";
      import "./unwoven.js";
      import "./paired.js";
      import "./listed.js";
      import { type List, note, Sized, text, type Text } from "./kinds.js";
      const count = () => 7;
      type Count = ReturnType<typeof count>;
      @note class User {
        @note keys: Text = Object.keys(this).join();
        @note later: Count = 1;
        @note declare loaded: Text | null;
        constructor(
          sized: Sized, // A comment, "design:type".
          list: List,
        ) {}
        @note rename(text: Text, ...counts: Count[]): Text { return text; }
        @note *each({ size }: Sized) {}
        @note *all({ size }: Sized, @note ...more: Text[]) {}
      }
      console.log(new User(new Sized(), []), text());`,
  };
  for (const flavour of ["cjs", "esm"]) {
    it(`decorator metadata follows inferred types (${flavour})`, () => {
      const options = { experimentalDecorators: true, emitDecoratorMetadata: true, sourceMap: true };
      const advice = ADVICE.around(
        "(within(main) || within(kinds)) && !execution(* note(..)) && !execution(kinds.*.new(..))",
      );
      expectAsPlain(METADATA, advice, { flavour, options });
    });
  }

  it("a const enum is found through an inferred type", () => {
    const use = "console.log(palette().Colour.Red, palette().Colour['Dark'], Colour.Red);";
    const files = {
      "src/colours.ts": 'export const enum Colour { Red = "red", Dark = -2 }',
      "src/palette.ts":
        'import * as colours from "./colours.js"; export function palette() { return colours; } palette();',
      "src/unwoven.ts": `import { Colour } from "./colours.js"; import { palette } from "./palette.js"; ${use}`,
      "src/main.ts": `import { Colour } from "./colours.js"; import { palette } from "./palette.js"; import "./unwoven.js";
        function show() { ${use} } show();`,
    };
    expectAsPlain(files, ADVICE.around("execution(* palette()) || execution(* show())"));
  });
});
