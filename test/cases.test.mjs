// Runs each file in cases/ as ESM with standard decorators and as CommonJS with experimentalDecorators.
// A case is a description, then sections that start with a line `-- name --`:
//
//   a path     a file of the project; out/main.js is run     options, plugin   JSON added to tsconfig
//   stdout     what the program prints                       reports           lines in the compiler's output
//   fails      as `reports`, and the build fails             flavour           only this one: esm or cjs
//   quiet      the compiler prints nothing                   rebuild           what follows is a second build
import { CASES, runCase } from "./support/cases.mjs";
import { longWith } from "./support/compiler.mjs";

/** With 7, `.ci/run` has the oldest Node take half of the runs, and the newest the other half. */
const share = process.versions.node.startsWith("20.") ? 0 : 1;

describe("cases", () => {
  for (const [index, { name, builds, flavours }] of CASES.entries()) {
    for (const [place, flavour] of flavours.entries())
      it(`${name} (${flavour})${(index + place) % 2 === share ? "" : longWith(7)}`, () => runCase(builds, flavour));
  }
});
