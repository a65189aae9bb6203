// An application bundled with its own copy of the runtime, beside an external package that loads the installed one.
import path from "node:path";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const STORE = {
  "node_modules/store/package.json": '{ "name": "store", "type": "commonjs" }',
  "node_modules/store/index.d.ts": `
    import type { MethodInterceptor } from "heddle";
    import type { TransactionManager } from "heddle/transactions";
    export const manager: TransactionManager<string>;
    export const background: MethodInterceptor, tracing: MethodInterceptor;
    export const copy: unknown;
    export function where(): string;
    export function outside<T>(work: () => T): T;
    export function refuse(): never;`,
  "node_modules/store/index.js": `
    const { AsyncExecutionInterceptor, SimpleTraceInterceptor } = require("heddle/interceptors");
    const { currentTransaction, IllegalTransactionStateError, withoutTransaction } = require("heddle/transactions");
    const manager = { begin: ({ name }) => name, commit: () => console.log("commit"), rollback: () => console.log("rollback") };
    exports.manager = manager;
    exports.copy = withoutTransaction;
    exports.outside = withoutTransaction;
    exports.background = new AsyncExecutionInterceptor();
    exports.tracing = new SimpleTraceInterceptor();
    exports.where = () => currentTransaction(manager) ?? "no transaction";
    exports.refuse = () => { throw new IllegalTransactionStateError("refused"); };`,
};

const APPLICATION = {
  "src/aspect.ts": `
    import { Advisor, Aspect } from "heddle";
    import { ConcurrencyThrottleInterceptor, SimpleTraceInterceptor } from "heddle/interceptors";
    import { TransactionInterceptor } from "heddle/transactions";
    import { background, manager, tracing } from "store";
    import { format } from "./format.js";
    @Aspect()
    export class Ops {
      @Advisor("@annotation(Transactional)") tx = new TransactionInterceptor(manager);
      @Advisor("execution(* App.later(..))") later = background;
      @Advisor("execution(* App.limited(..))") limit = new ConcurrencyThrottleInterceptor();
      @Advisor("execution(* format(..))") theirs = tracing;
      @Advisor("execution(* App.traced())") ours = new SimpleTraceInterceptor({ logger: { trace: (line) => console.log(format(line)) } });
    }`,
  "src/format.ts": "export function format(line: string): string { return `[${line}]`; }",
  "src/main.ts": `
    import { IllegalTransactionStateError, Transactional, UnexpectedRollbackError, withoutTransaction } from "heddle/transactions";
    import { copy, outside, refuse, where } from "store";
    class App {
      @Transactional() async run(work: () => unknown) { await null; return work(); }
      @Transactional({ noRollbackFor: [IllegalTransactionStateError] }) async lenient() { refuse(); }
      async later(work: () => unknown) { return work(); }
      async limited(work: () => unknown) { return work(); }
      traced(): void {}
    }
    const app = new App();
    class Special extends IllegalTransactionStateError {}
    const scenes: Record<string, () => unknown> = {
      copies: () => copy !== withoutTransaction,
      current: () => app.run(where),
      outside: () => app.run(() => outside(where)),
      background: () => app.run(() => app.later(() => app.run(where))),
      errors: () => app.lenient().catch((e) => [IllegalTransactionStateError, UnexpectedRollbackError, Special].map((type) => e instanceof type).join()),
      async permits() {
        let background: Promise<unknown> | undefined;
        await app.limited(async () => {
          background = app.later(() => app.limited(() => console.log("second")));
          await new Promise(setImmediate);
          console.log("first");
        });
        return background?.then(() => "done");
      },
      logging: () => (app.traced(), "done"),
    };
    void Promise.resolve(scenes[process.env.SCENE!]!()).then(console.log);`,
};

describeOnce("two copies of the runtime", () => {
  let project;
  before(() => {
    project = new Project({ ...STORE, ...APPLICATION }).mustBuild();
    const [entry, outfile] = ["out/main.js", "bundle.cjs"].map((name) => path.join(project.folder, name));
    buildSync({
      entryPoints: [entry],
      outfile,
      bundle: true,
      platform: "node",
      external: ["store"],
      logLevel: "error",
    });
  });

  function play(scene) {
    project.write({ "play.cjs": `process.env.SCENE = "${scene}"; require("./bundle.cjs");` });
    return project.run("play.cjs");
  }

  it("are what this test has", () => expect(play("copies")).to.deep.equal(["true"]));

  it("share the current transaction", () => {
    expect(play("current")).to.deep.equal(["commit", "App.run(..)"]);
    expect(play("outside")).to.deep.equal(["commit", "no transaction"]);
  });

  it("let a background call leave the transaction and the permit of its caller", () => {
    expect(play("background")).to.deep.equal(["commit", "commit", "App.run(..)"]);
    expect(play("permits")).to.deep.equal(["first", "second", "done"]);
  });

  it("know each other's errors", () => expect(play("errors")).to.deep.equal(["commit", "true,false,false"]));

  it("do not trace each other's logging", () => {
    expect(play("logging")).to.deep.equal(["[Entering App.traced]", "[Exiting App.traced]", "done"]);
  });
});
