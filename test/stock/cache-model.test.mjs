// Under any interleaving of reads, writes, evictions, commits, rollbacks and faults of the store, in two processes, no
// caller gets another owner's value, one that was never committed, or one older than the last eviction that succeeded.
import { AsyncLocalStorage } from "node:async_hooks";
import { install } from "@sinonjs/fake-timers";
import { expect } from "chai";
import fc from "fast-check";
import { describeOnce } from "../support/compiler.mjs";
import { checkProperty } from "../support/seeded.mjs";
import { fail, idle, importWoven, warningsOf } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { Advisor, Aspect, type MethodInterceptor, useAspect } from "heddle";
    import { Cacheable, CacheEvict } from "heddle/interceptors";
    import { Transactional, TransactionInterceptor, type TransactionManager } from "heddle/transactions";
    export { CacheInterceptor } from "heddle/interceptors";
    export { currentTransaction } from "heddle/transactions";
    @Aspect() export class Services {
      @Advisor("@annotation(Cacheable) || @annotation(CacheEvict)") cache: MethodInterceptor;
      @Advisor("@annotation(Transactional)") tx: TransactionInterceptor;
      constructor(cache: MethodInterceptor, manager: TransactionManager) {
        this.cache = cache;
        this.tx = new TransactionInterceptor(manager);
      }
    }
    export function configure(cache: MethodInterceptor, manager: TransactionManager) { useAspect(new Services(cache, manager)); }
    export class Rows {
      constructor(readonly read: (id: number) => Promise<object>) {}
      @Cacheable({ name: "rows" }) async own(id: number) { return { method: "own", ...(await this.read(id)) }; }
      @Cacheable({ name: "rows", shared: true }) async common(id: number) { return { method: "common", ...(await this.read(id)) }; }
      @Cacheable({ name: "rows", shared: true }) async loose(id: number, language = "en") { return { method: "loose", ...(await this.read(id)) }; }
      @CacheEvict({ name: "rows", key: (id: string) => id }) async change(id: string, write: () => unknown) { await write(); }
      @CacheEvict({ name: "rows" }) async reload(id: string, write: () => unknown) { await write(); }
      @Transactional() async together(work: () => unknown) { await work(); }
    }`,
};

const pick = fc.constantFrom;
const step = fc.record({
  method: pick("own", "common", "common", "loose", "change", "reload"),
  id: pick(0, 0, 1),
  owner: fc.nat(1),
});
const client = fc.array(
  fc.record({
    process: fc.nat(1),
    scope: pick("a", "a", "b"),
    ending: pick("none", "none", "commit", "rollback"),
    steps: fc.array(step, { minLength: 1, maxLength: 3 }),
  }),
  { minLength: 2, maxLength: 6 },
);
const fault = pick(...Array(40).fill("none"), "drop", "throw", "lose");

describeOnce("the cache, against a model", () => {
  const oops = new Error("oops");
  const caller = new AsyncLocalStorage();
  let app;
  let hits = 0;

  before(async () => (app = await importWoven(FILES)));

  async function run(scheduler, clients, faults) {
    const pause = () => scheduler.schedule(Promise.resolve());
    // Each row has the time of its last commit, and a transaction reads the snapshot that it began with.
    let clock = 0;
    const committed = [0, 0];
    const manager = {
      begin: async () => (await pause(), { snapshot: [...committed], written: new Set() }),
      async commit({ written }) {
        await pause();
        for (const id of written) caller.getStore().wrote(id, (committed[id] = ++clock));
        await pause();
      },
      rollback: pause,
    };

    const entries = new Map();
    // Faults go to the first process, so the second's evictions always succeed.
    let hasFailed = false;
    const storeOf = (process) => {
      const operate = async (key, work) => {
        await pause();
        const next = process === 0 ? faults.next().value : "none";
        if (next === "drop") entries.delete(key);
        hasFailed ||= next === "throw" || next === "lose";
        const answer = next === "throw" ? fail(oops) : next === "lose" ? undefined : work();
        await pause();
        return answer;
      };
      return {
        get: (key) => operate(key, () => entries.get(key)),
        set: (key, entry) => operate(key, () => entries.set(key, entry)),
      };
    };
    const scope = () => caller.getStore().scope;
    const caches = [0, 1].map(
      (process) => new app.CacheInterceptor({ store: storeOf(process), scope, storeTimeout: 600_000 }),
    );
    app.configure({ invoke: (call) => caches[caller.getStore().process].invoke(call) }, manager);

    const owners = [0, 1].map(
      (owner) =>
        new app.Rows(async (id) => {
          await pause();
          const transaction = app.currentTransaction(manager);
          const time = transaction?.written.has(id) ? "uncommitted" : (transaction?.snapshot ?? committed)[id];
          await pause();
          return { owner, id, scope: scope(), time, loader: caller.getStore().name };
        }),
    );

    /** For each process and row, the time of the last change whose eviction that process must honour. */
    const floors = [
      [0, 0],
      [0, 0],
    ];
    const act = async ({ method, id, owner }, { process, name }) => {
      const transaction = app.currentTransaction(manager);
      if (method === "change" || method === "reload") {
        const write = () =>
          transaction ? transaction.written.add(id) : caller.getStore().wrote(id, (committed[id] = ++clock));
        return owners[owner][method](String(id), () => pause().then(write));
      }
      const least = Math.min(floors[process][id], transaction?.snapshot[id] ?? Infinity);
      const row = await owners[owner][method](id);
      expect(row).to.include({ method, id, scope: scope(), ...(method === "own" && { owner }) });
      if (transaction?.written.has(id)) expect(row.time).to.equal("uncommitted");
      else expect(row.time).to.be.at.least(least);
      if (row.loader !== name) hits++;
    };
    let names = 0;
    const request = async ({ process, scope, ending, steps }) => {
      for (const group of ending === "none" ? steps.map((each) => [each]) : [steps]) {
        const written = [];
        const context = { process, scope, name: ++names, wrote: (...change) => written.push(change) };
        const work = async () => {
          for (const each of group) await act(each, context);
          if (ending === "rollback") throw oops;
        };
        await caller
          .run(context, ending === "none" ? work : () => owners[0].together(work))
          .catch((error) => error === oops || fail(error));
        for (const [id, time] of written)
          for (const each of process === 0 && hasFailed ? [0] : [0, 1])
            floors[each][id] = Math.max(floors[each][id], time);
      }
    };
    await scheduler.waitFor(
      Promise.all(
        clients.map(async (requests) => {
          for (const each of requests) await request(each);
        }),
      ),
    );
    await idle();
  }

  it("serves nothing stale, uncommitted or foreign", async () => {
    const clock = install({ toFake: ["setTimeout", "clearTimeout"] });
    const clients = fc.array(client, { minLength: 2, maxLength: 4 });
    const property = fc.asyncProperty(fc.scheduler(), clients, fc.infiniteStream(fault), run);
    await warningsOf(() => checkProperty(property, 120)).finally(() => clock.uninstall());
    expect(hits).to.be.above(20);
  });
});
