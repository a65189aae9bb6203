// The cases again, with comments, line breaks and parentheses between their tokens. same-meaning.test.mjs does the
// same to generated programs.
import { expect } from "chai";
import { longWith } from "../support/compiler.mjs";
import { CASES, runCase } from "../support/cases.mjs";
import { layOut } from "../support/layout.mjs";
import { weaveAndRun } from "../support/project.mjs";
import { scaled, SEED } from "../support/seeded.mjs";

const withoutPositions = (text) => text.replace(/(?<=\.[cm]?[jt]sx?)(\(\d+,(\d+\))?|(:\d+){1,2})/g, "");

function inAnotherLayout(sections, salt) {
  const keepLines = Object.values(sections).some((text) => /location\.line|heddle-allow/.test(text));
  const rewrite = (name, text) => (/\.[cm]?[jt]s$/.test(name) ? layOut(name, text, salt, { keepLines }) : text);
  return Object.fromEntries(Object.entries(sections).map(([name, text]) => [name, rewrite(name, text)]));
}

describe(`layout changes nothing${longWith(6)}`, () => {
  CASES.forEach(({ name, builds, flavours }, index) => {
    for (let round = 0; round < scaled(1); round++) {
      const flavour = flavours[(index + round) % flavours.length];
      it(`${name} (${flavour}), seed ${SEED}, round ${round}`, () => {
        const laidOut = builds.map((sections) => inAnotherLayout(sections, round));
        runCase(laidOut, flavour, withoutPositions);
      });
    }
  });
});

// No case can hold this, since parentheses in it would make another program.
describe("an advised update after `>`", () => {
  it("does not make type arguments of an earlier `<`", () => {
    const main = `import { Aspect, Before } from "heddle";
      @Aspect() export class Count { static writes = 0; @Before("set(* Box.n)") write() { Count.writes++; } }
      class Box { n = 1; }
      const [box, low, high] = [new Box(), 0, 5];
      console.log([low < high, high > box.n++], [low < high, high >> box.n++], low < high && high > box.n--);
      console.log(low < high > box.n--, low < high | low > box.n++ + 1, Count.writes);`;
    const printed = weaveAndRun({ "src/main.ts": main }, { options: { noCheck: true } });
    expect(printed).to.eql(["[ true, true ] [ true, 1 ] true", "false 1 6"]);
  });
});
