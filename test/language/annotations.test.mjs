// An annotation that a pointcut names either has its effect or is reported.
import { expect } from "chai";
import { FLAVOURS, Project, weaveAndRun } from "../support/project.mjs";

const MARKS = `
  import { annotation } from "heddle";
  export type Decorator = (...args: any[]) => any;
  export const Audit = annotation<string | void>({ inherited: false, optional: true });
  export const Kept = annotation({ inherited: true, optional: true });
  export const Role = (_name?: string): Decorator => () => {};
  export const Column = (): Decorator => () => {};
  export const Sealed: Decorator = () => {};
  export const nothing: Decorator = () => {};
  export const all = (...each: Decorator[]): Decorator => (...args) => { for (const one of each) one(...args); };
  export const wrap = <F>(f: F, ..._more: unknown[]) => f;
  export declare function opaque(...each: unknown[]): Decorator;
  export declare const flag: boolean;`;

const IMPORTS = `import { Aspect, Before } from "heddle"; import { ResponseStatus } from "heddle/web";
  import { all, Audit, Column, type Decorator, flag, Kept, nothing, opaque, Role, Sealed, wrap } from "./marks.js";\n`;

/** Each problem as its code and the text that it points at. */
function problemsOf(pointcuts, code, flavour = "cjs") {
  const advice = pointcuts.map((pointcut, index) => `@Before(${JSON.stringify(pointcut)}) advice${index}() {}`);
  const files = {
    "src/marks.ts": MARKS,
    "src/aspect.ts": `${IMPORTS} @Aspect() export class Watch { ${advice.join("\n")} }`,
    "src/main.ts": `${IMPORTS} ${code}\nexport class Matched { @Audit() @Kept() @Role() @Sealed m() {} }`,
  };
  const { errors, output } = new Project(files, { flavour }).build();
  const found = errors.filter((error) => error.code !== 71301);
  return {
    output,
    found: found.map(({ code, file, start, length }) => `${code} ${file ? file.text.substr(start, length) : output}`),
  };
}

describe("an annotation on a member that no advice reaches", () => {
  const MEMBERS = `
    export abstract class Users {
      method() {}
      @Audit() get salary() { return 1; }
      @Audit() set name(_value: string) {}
      @Audit() accessor stored = 1;
      @Audit() data = 1;
      @Audit() bound = this.method.bind(this);
      @Audit() two = wrap(() => 1, () => 2);
      @Audit() total = [1].reduce((sum, each) => sum + each);
      @Audit() abstract later: () => void;
      @Kept() abstract inherited: () => void;
      @Column() column = 1;
      @Audit() wrapped = wrap(wrap(() => {}));
    }
    export class Admins extends Users { later = () => {}; inherited = this.method.bind(this); }`;
  const refused = (...names) => names.map((name) => `71314 ${name}`);

  it("fails there, and says what to write", () => {
    const { found, output } = problemsOf(["@annotation(Audit) || execution(@Kept * *(..))"], MEMBERS);
    expect(found).to.deep.equal(
      refused("salary", "name", "stored", "data", "bound", "two", "total", "later", "inherited"),
    );
    expect(output).to.match(/Users.salary.*execution\(@Audit get \* \*\(\.\.\)\)/);
    expect(output).to.match(/Users.data.*get\(@Audit \* \*\)/);
    expect(output).to.match(/Users.bound.*\(\.\.\.args\) => f/);
    expect(output).to.match(/Users.later.*each implementation/);
    expect(output).to.contain("Admins.inherited");
  });

  it("is quiet where a pointcut asks for that kind of member", () => {
    const accessors = "execution(@Audit get * *(..)) || execution(@Audit set * *(..))";
    expect(problemsOf(["@annotation(Audit)", accessors, "get(@Audit * *)"], MEMBERS).found).to.deep.equal([]);
    expect(problemsOf(["@annotation(Audit) && call(* *(..))"], MEMBERS).found).to.deep.equal(
      refused("salary", "name", "stored", "data", "total"),
    );
  });

  it("is quiet where the pointcut leaves the member out anyway", () => {
    const pointcuts = [
      "@annotation(Audit) && within(Matched)",
      "execution(@Audit * Matched.*(..))",
      "!@annotation(Column)",
    ];
    expect(problemsOf(pointcuts, MEMBERS).found).to.deep.equal([]);
  });

  it("is not hidden by a pointcut that reaches the member for another reason", () => {
    const code = "export class Users { @Audit() data = 1; }";
    expect(problemsOf(["@annotation(Audit)", "set(* Users.*)"], code).found).to.deep.equal(refused("data"));
  });

  it("does not take a literal that serves another function for the wrapped one", () => {
    const code = `async function write(_row: string) {}
      declare function when<F>(test: (error: unknown) => boolean, f: F): F;
      declare function factory<F>(make: () => F): F;
      const isBusy = (_error: unknown) => true;
      export class Users {
        @Audit() caught = wrap(write, (error: unknown) => console.error(error));
        @Audit() made = factory(() => () => {});
        @Audit() found = [write].find((each) => each.name)!;
        @Audit() tested = when(isBusy, async (_row: string) => {});
        @Audit() retried = wrap(async (_row: string) => {}, isBusy);
      }`;
    expect(problemsOf(["@annotation(Audit)"], code).found).to.deep.equal(refused("caught", "made", "found"));
  });

  it("fails where a class's annotation misses a function that the class holds", () => {
    const code = `@Audit() export class Users {
        two = wrap(async () => {}, () => true);
        untyped = (wrap as any)(async () => {});
        one = wrap(async () => {});
        total = [1].reduce((sum, each) => sum + each);
        clock = Date.now;
      }`;
    expect(problemsOf(["@within(Audit)"], code).found).to.deep.equal(refused("two", "untyped"));
    expect(problemsOf(["@annotation(Audit)"], code).found).to.deep.equal([]);
  });

  it("fails inside an aspect", () => {
    const code = '@Aspect() export class Own { @Before("within(Matched)") advice() {} @Audit() helper() {} }';
    expect(problemsOf(["@annotation(Audit)"], code).found).to.deep.equal(refused("helper"));
  });
});

describe("a preset that cannot be followed", () => {
  /** `$` stands for the call of an annotation. */
  const PRESETS = [
    "() => (flag ? $ : nothing)",
    "() => { if (flag) return nothing; return $; }",
    "() => all(...(flag ? [$] : []))",
    "() => { const list = [nothing]; if (flag) list.push($); return all(...list); }",
    "() => { const list: Decorator[] = [$]; list.pop(); return all(...list); }",
    "() => { let made = nothing; made = $; return made; }",
    "(made = $) => { if (flag) made = nothing; return made; }",
    "() => opaque($)",
    "(): Decorator => (...args) => { flag && $(...args); }",
    "(): Decorator => (target, key) => { $(target.constructor, key); }",
    "(): Decorator => (target) => { $(target, 'other'); }",
    "(): Decorator => (...args) => { setTimeout(() => $(...args)); }",
    "(): Decorator => (...args) => { for (const one of [nothing, $]) { one(...args); if (flag) break; } }",
    "() => all(...process.argv.map(() => $))",
    "() => { const inner = () => $; return all(inner(), flag ? inner() : nothing); }",
    "() => table[process.title]",
    "() => built.admin",
    "() => (flag ? constant : nothing)",
    "function again(): Decorator { return flag ? all(again(), again()) : $; }",
  ];
  const program = (call) =>
    [
      "const table: Record<string, Decorator> = { a: $ }; const constant = $;",
      "const built = Object.fromEntries(['admin'].map((name) => [name, $]));",
      ...PRESETS.map((preset, index) => `const P${index} = ${preset}; export class C${index} { @P${index}() m() {} }`),
    ]
      .join("\n")
      .replaceAll("$", call);
  const each = (code) => PRESETS.map((_, index) => `${code} @P${index}()`);

  for (const flavour of Object.keys(FLAVOURS)) {
    it(`fails if a pointcut names what it may hold (${flavour})`, () => {
      expect(problemsOf(["@annotation(Role)"], program("Role()"), flavour).found).to.deep.equal(each(71315));
    });
  }

  it("is quiet if none does", () => {
    expect(problemsOf(["@annotation(Sealed)"], program("Role()")).found).to.deep.equal([]);
  });

  it("fails the build if it may hold an erased annotation", () => {
    expect(problemsOf([], program("Audit()")).found).to.deep.equal(each(71216));
  });

  it("fails on a decorator that is not called", () => {
    const code = "export class Users { @(flag ? Sealed : nothing) m() {} }";
    expect(problemsOf(["@annotation(Sealed)"], code).found).to.deep.equal(["71315 @(flag ? Sealed : nothing)"]);
  });

  it("is not one that only uses a decorator as a key", () => {
    const code = `const seen = new Map<unknown, unknown>();
      const Guarded = (): Decorator => (target) => { seen.get(Role); seen.set(Guarded, target); };
      export class Users { @Guarded() m() {} }`;
    expect(problemsOf(["@annotation(Role) || @annotation(Guarded)"], code).found).to.deep.equal([]);
  });

  it("refuses markers, an annotation passed as a factory, and one applied by hand", () => {
    const code = `
      const Gone = () => all(ResponseStatus(410)); const Logged = Before("within(*)");
      const With = (make: typeof Audit) => make("x");
      export class Users { @Gone() a() {} @With(Audit) b() {} }
      Audit("late")(Users.prototype, "a");`;
    expect(problemsOf([], code).found).to.deep.equal([
      "71217 ResponseStatus(410)",
      '71217 Before("within(*)")',
      "71216 @With(Audit)",
      '71218 Audit("late")',
    ]);
  });
});

describe("a preset at run time", () => {
  const files = {
    "src/marks.ts": MARKS,
    "src/main.ts": `import { all, Audit, Role } from "./marks.js";
      const Staff = () => all(Role(), Audit("staff"));
      class Users { @Staff() m() {} }
      try { Staff()(Users.prototype, "m"); } catch (error) { console.log(String(error)); }`,
  };

  it("throws in a build that was not woven", () => {
    expect(() => new Project(files).mustBuild({ woven: false }).run()).to.throw(/this file was not woven/);
  });

  it("throws if an erased part is applied where the build did not see it", () => {
    expect(new Project(files).mustBuild().run().join()).to.contain(
      "@Audit was applied in a way that the build did not see",
    );
  });

  it("is emitted as written if no advice reads its values", () => {
    const project = new Project({
      "src/presets.ts": `export const Role = (_: string) => (..._args: any[]): any => {};
        export const Has = (name: string) => Role(name);`,
      "src/main.ts": `import { Aspect, Before } from "heddle"; import { Has } from "./presets.js";
        @Aspect() export class Watch { @Before("@annotation(Role)") advice() { console.log("advice"); } }
        class Users { @Has("x") m() {} } new Users().m();`,
    });
    const plain = project.mustBuild({ woven: false }).read("out/presets.js");
    expect(project.mustBuild().run()).to.deep.equal(["advice"]);
    expect(project.read("out/presets.js")).to.equal(plain);
  });
});

describe("annotate()", () => {
  it("stays a statement of its own in code with no semicolons", () => {
    const main = `
      import { annotate, annotation } from "heddle"
      const Role = annotation<object>({ optional: true })
      console.log("first")
      annotate(Role({}), () => console.log("second"))()
      annotate(Role(Object("evaluated")), function () { console.log("third") })()`;
    expect(weaveAndRun({ "src/main.ts": main })).to.eql(["first", "second", "third"]);
  });

  it("throws in a build without Heddle", () => {
    const main = 'import { annotate } from "heddle"; annotate([], () => {});';
    expect(() => new Project({ "src/main.ts": main }).mustBuild({ woven: false }).run()).to.throw("was not woven");
  });
});
