import { expect } from "chai";
import fc from "fast-check";
import { matchesName } from "../../dist/transformer/model/name-pattern.js";
import { PointcutError } from "../../dist/transformer/pointcut/cursor.js";
import { parsePointcut } from "../../dist/transformer/pointcut/parse.js";
import { printPointcut } from "../../dist/transformer/pointcut/print.js";
import { compileGlob } from "../../dist/transformer/pointcut/wildcards.js";
import { weaveAndRun } from "../support/project.mjs";
import { checkProperty, sample, scaled } from "../support/seeded.mjs";

const joined = (parts, separator, limits) => fc.array(parts, limits).map((list) => list.join(separator));
const text = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw(strings, ...values));
const oneOf = (...values) => fc.constantFrom(...values);

const name = oneOf(
  "User",
  "get*",
  "*Service",
  "*",
  "a*b*c",
  "user-service",
  "#secret",
  "ünï",
  "'odd name'",
  '"a.b"',
  "'*'",
);
const dotted = text`${name}${joined(text`${oneOf(".", "..")}${name}`, "", { maxLength: 3 })}`;
const annotation = text`${oneOf("@", "!@")}${oneOf("Audit", "nest.Get", "(Get || Post)", 'Audit(to.level != "a", 7)', "Role(null, is = Kind.One)")} `;

const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    dotted,
    text`${dotted}${oneOf("+", "[]", "+[]")}`,
    text`Promise<${tie("type")}>`,
    text`(!${tie("type")})`,
    text`(${annotation}${tie("type")})`,
    text`(${tie("type")} ${oneOf("&&", "||")} ${tie("type")})`,
  ),
}));

const modifiers = joined(text`${oneOf("", "!")}${oneOf("public", "static", "async", "get", "function")} `, "", {
  maxLength: 2,
});
const prefix = text`${joined(annotation, "", { maxLength: 2 })}${modifiers}`;
const owner = fc.oneof(fc.constant(""), text`${dotted}.`, text`${dotted}+.`, text`(${type}).`);
const parameters = joined(fc.oneof(fc.constant(".."), type, text`${dotted}...`, text`@Body (${type})`), ", ", {
  maxLength: 3,
});

const { pointcut } = fc.letrec((tie) => ({
  pointcut: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      text`${oneOf("execution", "call", "withincode", "callback")}(${prefix}${type} ${owner}${name}(${parameters}))`,
      text`execution(${prefix}${owner}new(${parameters}))`,
      text`${oneOf("get", "set")}(${prefix}${type} ${owner}${name})`,
      text`${oneOf("within", "this", "target", "@annotation", "@within", "@target", "Shared.named")}(${type})`,
      text`${oneOf("args", "@args")}(${type}${oneOf("", ", ..", ", .., *")})`,
      text`${oneOf("file", "regex", "bean")}(${fc.string().map(JSON.stringify)})`,
      oneOf("if(enabled)", "bean(*Service)", "named()", "args()"),
    ),
    text`${oneOf("!", "not ")}${tie("pointcut")}`,
    text`${oneOf("", "cflow", "cflowbelow")}(${tie("pointcut")})`,
    text`${tie("pointcut")} ${oneOf("&&", "||", "and", "or")} ${tie("pointcut")}`,
  ),
}));

const withoutPositions = (tree) =>
  JSON.stringify(tree, (key, value) => (key === "start" || key === "end" ? undefined : value));

describe("properties of the parser", () => {
  it("printing a pointcut and parsing it again gives the same tree", () => {
    const roundTrips = (written) => {
      const tree = parsePointcut(written);
      expect(withoutPositions(parsePointcut(printPointcut(tree)))).to.equal(withoutPositions(tree));
    };
    checkProperty(fc.property(pointcut, roundTrips), 2000);
  });

  it("any string parses, or gives an error at a position inside it", () => {
    const damaged = fc
      .tuple(
        pointcut,
        fc.nat(),
        fc.nat(4),
        oneOf("", "(", ")", ".", "...", "*", "'", "\\", "@", "<", "[", "|", "\0", "😀"),
      )
      .map(([whole, at, cut, put]) => whole.slice(0, at % whole.length) + put + whole.slice((at % whole.length) + cut));
    const parsesOrPoints = (written) => {
      try {
        expect(parsePointcut(written).kind).to.be.a("string");
      } catch (error) {
        if (!(error instanceof PointcutError)) throw error;
        expect(error.range.start).to.be.within(0, written.length);
        expect(error.range.end).to.be.within(error.range.start, written.length);
      }
    };
    checkProperty(fc.property(fc.oneof(damaged, fc.string({ unit: "binary" })), parsesOrPoints), 5000);
  });
});

describe("properties of wildcards", () => {
  const word = (...letters) => joined(oneOf(...letters), "", { maxLength: 7 });

  it("a name pattern agrees with the regular expression for it", () => {
    const agrees = (pattern, subject) =>
      matchesName(pattern.split("*"), subject) === new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(subject);
    checkProperty(fc.property(word("a", "b", "*"), word("a", "b"), agrees), 3000);
  });

  it("patterns that would stall a backtracking matcher give their answer", () => {
    const subject = "a".repeat(300);
    expect(matchesName(`${"*a".repeat(60)}*b`.split("*"), subject)).to.equal(false);
    expect(compileGlob(`${"**/".repeat(30)}${"*a".repeat(60)}b`)(`${subject}/`.repeat(30) + subject)).to.equal(false);
  });
});

describe("&&, || and ! are intersection, union and complement", () => {
  const ATOMS = [
    "execution(* get*(..))",
    "execution(* Animal.*(..))",
    "within(Dog+)",
    "this(Puppy)",
    "target(Named)",
    "args(string, ..)",
    "args(.., Dog)",
    "@annotation(Loud)",
    "@target(Loud)",
    "bean(dog)",
    "if(alternate)",
    "cflow(execution(* play(..)) && args(string))",
    "cflowbelow(within(Dog))",
  ];
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.nat(ATOMS.length - 1),
      fc.tuple(fc.constant("!"), tie("formula")),
      fc.tuple(oneOf("&&", "||"), tie("formula"), tie("formula")),
    ),
  }));
  const write = (f) =>
    typeof f === "number" ? ATOMS[f] : f[0] === "!" ? `!${write(f[1])}` : `(${write(f[1])} ${f[0]} ${write(f[2])})`;

  it("for the join points that woven code really reaches", () => {
    const formulas = sample(formula, scaled(150));
    const pointcuts = [...ATOMS, ...formulas.map(write)];
    const lines = weaveAndRun({
      "src/probe.ts": `
        import { Aspect, Before } from "heddle";
        @Aspect({ optional: true }) export class Probe {
          rows: number[][] = [];
          get alternate() { return this.rows.length % 2 === 0; }
          @Before("execution(* *(..))") open() { this.rows.push([]); }
          ${pointcuts.map((each, n) => `@Before(${JSON.stringify(each)}) p${n}() { this.rows.at(-1)!.push(${n}); }`).join("\n")}
        }`,
      "src/main.ts": `
        import { annotation, aspectOf } from "heddle";
        import { Probe } from "./probe.js";
        const Loud = annotation({ inherited: false });
        interface Named {}
        class Animal { getLegs() {} play(toy: unknown) { this.getLegs(); } static count(...all: unknown[]) {} }
        @Loud() class Dog extends Animal implements Named { @Loud() override play(toy: unknown) { super.play(toy); } }
        class Puppy extends Dog { getToy(name: string | number, friend?: Animal) { this.play(name); } }
        for (const animal of [new Animal(), new Dog(), new Puppy()]) {
          for (const toy of ["ball", 1, animal]) { animal.play(toy); Animal.count(toy, animal); }
          new Puppy().getToy("bone", animal);
          new Puppy().getToy(2);
        }
        for (const row of aspectOf(Probe).rows) console.log(JSON.stringify(row));`,
    });

    const rows = lines.map((line) => new Set(JSON.parse(line)));
    const holds = (f, row) =>
      typeof f === "number"
        ? row.has(f)
        : f[0] === "!"
          ? !holds(f[1], row)
          : f[0] === "&&"
            ? holds(f[1], row) && holds(f[2], row)
            : holds(f[1], row) || holds(f[2], row);
    ATOMS.forEach((atom, n) => expect(rows.filter((row) => row.has(n)).length, atom).to.be.within(1, rows.length - 1));
    formulas.forEach((f, n) => {
      expect(
        rows.map((row) => row.has(ATOMS.length + n)),
        write(f),
      ).to.deep.equal(rows.map((row) => holds(f, row)));
    });
  });
});
