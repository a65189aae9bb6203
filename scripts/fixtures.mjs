// Refreshes fixtures/*/woven. expected.txt is left alone: what a fixture should print is for a person to say.
import fs from "node:fs";
import path from "node:path";
import { buildFixture, fixtureNames, FIXTURES } from "../test/support/fixtures.mjs";

for (const name of process.argv.length > 2 ? process.argv.slice(2) : fixtureNames()) {
  const built = path.join(buildFixture(name).folder, "woven");
  const committed = path.join(FIXTURES, name, "woven");
  fs.rmSync(committed, { recursive: true, force: true });
  fs.cpSync(built, committed, { recursive: true });
  console.log(`fixtures/${name}/woven`);
}
