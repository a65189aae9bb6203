// Runs each file in cases/ as ESM with standard decorators and as CommonJS with experimentalDecorators.
// A case is a description, then sections that start with a line `-- name --`:
//
//   a path     a file of the project; out/main.js is run     options, plugin   JSON added to tsconfig
//   stdout     what the program prints                       reports           lines in the compiler's output
//   fails      as `reports`, and the build fails             flavour           only this one: esm or cjs
//   quiet      the compiler prints nothing                   rebuild           what follows is a second build
import { CASES, runCase } from "./support/cases.mjs";

describe("cases", () => {
  for (const { name, builds, flavours } of CASES) {
    for (const flavour of flavours) it(`${name} (${flavour})`, () => runCase(builds, flavour));
  }
});
