// Plays one scene, and prints what came of it. The advised service loads first, as it does in its own unit test.
import { Journal } from "./journal.js";
import { setTimeout as sleep } from "node:timers/promises";
import { Module, type Provider, Scope } from "@nestjs/common";
import { Test, type TestingModuleBuilder } from "@nestjs/testing";
import { HeddleModule } from "heddle/nest";
import { disableAspect } from "heddle/testing";
import { AppModule } from "./app.module.js";
import { Auditing } from "./auditing.js";
import { Counting } from "./counting.js";
import { Eager } from "./eager.js";
import { UsersService } from "./users.service.js";

@Module({ providers: [Eager] })
class EagerModule {}

function application(label: string, aspects: Provider[] = [Auditing], scope = Scope.DEFAULT): TestingModuleBuilder {
  const slow = { provide: "LABEL", useFactory: () => sleep(20, label), scope };
  return Test.createTestingModule({ imports: [EagerModule, HeddleModule], providers: [Journal, slow, ...aspects] });
}

async function lifeOf(builder: TestingModuleBuilder): Promise<string[]> {
  const app = await (await builder.compile()).init();
  const journal = app.get(Journal);
  journal.count();
  await app.close();
  return journal.lines;
}

function failureOf(work: () => unknown): Promise<string> {
  return (async () => work())().then(() => "no failure", String);
}

const scenes: Record<string, () => Promise<unknown>> = {
  successive: async () => [
    await lifeOf(application("a")),
    await lifeOf(application("b")),
    await failureOf(() => new Eager()),
  ],
  unlisted: async () => [await lifeOf(application("a", [])), await lifeOf(application("b", []))],
  async overlapping() {
    const first = await application("a").compile();
    await lifeOf(application("b"));
    first.get(Journal).count();
    return first.get(Journal).lines;
  },
  async overridden() {
    const seen: unknown[] = [];
    const record = (call: { proceed(): unknown }): unknown => (seen.push("fake"), call.proceed());
    await lifeOf(application("a").overrideProvider(Auditing).useValue({ record }));
    disableAspect(Auditing);
    return [seen, await lifeOf(application("b"))];
  },
  async ordered() {
    const counted = { provide: "COUNT", inject: [Journal], useFactory: (journal: Journal) => journal.count() };
    const start = (...aspects: Provider[]): Promise<string> =>
      failureOf(() => lifeOf(application("a", [...aspects, counted])));
    return [await start(Auditing, Counting), await start(Counting, Auditing)];
  },
  scoped: () => failureOf(() => application("a", [Auditing], Scope.REQUEST).compile()),
  async whole() {
    const app = await Test.createTestingModule({ imports: [AppModule] }).compile();
    const batches = [["Cy", "Dee"], ["Eve", ""], ["Flo"]];
    const outcomes = await Promise.all(batches.map((names) => failureOf(() => app.get(UsersService).register(names))));
    await app.close();
    return outcomes;
  },
};

void scenes[process.argv[2]]().then((result) => console.log(JSON.stringify(result)));
