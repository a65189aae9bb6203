// Whole programs that use a framework or a database, in the format of test/cases/. A section `servers` names the database.
import { casesIn, runCase } from "../support/cases.mjs";
import { describeOnce } from "../support/compiler.mjs";
import { databases, withEnv } from "../support/databases.mjs";

describeOnce("cases with frameworks and databases", () => {
  const start = databases();

  for (const { name, builds, flavours } of casesIn(new URL("cases/", import.meta.url))) {
    it(name, async () => {
      const [{ servers, ...build }] = builds;
      const server = servers && (await start(servers.trim()));
      withEnv(server?.env, () => runCase([build], flavours[0]));
    });
  }
});
