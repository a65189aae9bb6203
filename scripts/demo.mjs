// Builds and runs fixtures/logging, and shows each step.
import { buildFixture } from "../test/support/fixtures.mjs";

const project = buildFixture("logging");
const show = (title, text) => console.log(`\n=== ${title} ===\n\n${text.trimEnd()}`);

show("The aspect: src/logging.ts", project.read("src/logging.ts"));
show("The source: src/service/stock.ts", project.read("src/service/stock.ts"));
show("Woven: woven/service/stock.js", project.read("woven/service/stock.js"));
show("The result: node woven/main.js", project.run("woven/main.js").join("\n"));
