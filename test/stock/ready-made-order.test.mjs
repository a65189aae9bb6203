import { expect } from "chai";
import { heddle, heddleJson } from "../cli/command.mjs";
import { Project } from "../support/project.mjs";

const HEADER = `
  import { Advisor, AfterReturning, Around, Aspect, Before, Order, type ProceedingJoinPoint } from "heddle";
  import * as stock from "heddle/interceptors";
  import { Async, Cacheable, CacheEvict, CircuitBreaker, ConcurrencyLimit, Fallback, Retryable, Timeout, Validate } from "heddle/interceptors";
  import { Observed } from "heddle/opentelemetry";
  import { RecordingTransactionManager } from "heddle/testing";
  import { TransactionInterceptor } from "heddle/transactions";
  export const manager = new RecordingTransactionManager();`;

const OBJECTS = {
  tx: "new TransactionInterceptor(manager)",
  cache: "new stock.CacheInterceptor()",
  fallback: "new stock.FallbackInterceptor(() => 1)",
  retry: "new stock.RetryInterceptor()",
  limit: "new stock.ConcurrencyThrottleInterceptor()",
  background: "new stock.AsyncExecutionInterceptor()",
  trace: "new stock.SimpleTraceInterceptor({ logger: { trace() {} } })",
  own: "{ invoke: (call: ProceedingJoinPoint) => call.proceed() }",
};

/** "1 A: cache, [retry tx], before" is an aspect with an `@Order`, two advisors and a before advice. */
function sourceOf(aspects, annotations, id) {
  const where = `"execution(* run${id}(..))"`;
  const member = (text) => {
    if (text === "before") return `@Before(${where}) before() {}`;
    if (text === "after") return `@AfterReturning(${where}) after() {}`;
    if (text === "around") return `@Around(${where}) around(call: ProceedingJoinPoint) { return call.proceed(); }`;
    const objects = text.match(/\w+/g).map((name) => OBJECTS[name]);
    return text.startsWith("[") ? `@Advisor(${where}) all = [${objects}];` : `@Advisor(${where}) ${text} = ${objects};`;
  };
  const classes = aspects.map((text) => {
    const [, order, name, members] = /^(\d?) ?(\w+): (.*)/.exec(text);
    return `@Aspect() ${order && `@Order(${order})`} export class ${name}${id} { ${members.split(", ").map(member).join(" ")} }`;
  });
  const body = "{ work(); return 1; }";
  return `${classes.join("\n")}\nexport class Subject${id} { ${annotations} async run${id}(work = () => {}) ${body} }`;
}

const ALL =
  "@Timeout(9) @ConcurrencyLimit(1) @CircuitBreaker() @Retryable() @Cacheable() @Fallback(() => 1) @Async() @Validate() @Observed()";

const ORDERS = [
  [
    ["A: tx", "B: before"],
    ALL,
    "B.before @Observed @Validate @Async @Fallback @Cacheable @Retryable @CircuitBreaker @ConcurrencyLimit @Timeout A.tx",
  ],
  [
    ["A: tx", "B: limit", "C: retry", "D: cache", "E: trace", "F: around"],
    "",
    "E.trace F.around D.cache C.retry B.limit A.tx",
  ],
  [["1 A: tx", "2 B: before"], "@Retryable()", "@Retryable A.tx B.before"],
  [["1 A: tx", "B: before"], "@Retryable() @Cacheable()", "@Retryable A.tx B.before @Cacheable"],
  [["1 A: tx", "2 B: retry"], "@Retryable() @Timeout(9)", "@Timeout A.tx B.retry"],
  [["A: [trace retry tx]"], "@Timeout(9) @Cacheable()", "A.all[0] @Cacheable A.all[1] @Timeout A.all[2]"],
  [["A: tx, retry"], "", "A.tx A.retry"],
  [["A: fallback, cache, around, own, before"], "", "A.around A.own A.before A.fallback A.cache"],
  [["A: [trace cache retry], before"], "", "A.all[0] A.before A.all[1..2]"],
  [["A: [cache own]"], "", "A.all"],
  [["A: cache, trace"], "", "A.cache A.trace"],
  [["1 A: cache", "2 B: before"], "", "A.cache B.before"],
  [["1 A: cache", "1 B: before"], "", "B.before A.cache"],
  [["1 A: cache", "B: before"], '@CacheEvict({ name: "a" })', "A.cache B.before"],
  [["Named: cache", "Listed: before"], "", "Named.cache Listed.before"],
];

const CONFLICTS = [
  [["1 A: cache", "B: before"], "", "TS71358: At Subject0.run0, A0.cache would answer without running B0.before"],
  [["1 A: fallback", "B: after"], "", "TS71358: At Subject1.run1, A1.fallback would answer without running B1.after"],
  [["Named: cache", "B: own"], "", "TS71358: At Subject2.run2, Named2.cache would answer without running B2.own"],
  [
    ["1 A: tx", "B: background"],
    "",
    "TS71359: At Subject3.run3, the transaction of A3.tx would end before the background call of B3.background",
  ],
  [["A: [tx background]"], "", "TS71359: At Subject4.run4"],
];

function projectOf(table, precedence, main = "") {
  const sources = table.map(([aspects, annotations], id) => sourceOf(aspects, annotations, id));
  return new Project({ "src/main.ts": [HEADER, ...sources, main].join("\n") }, { plugin: { precedence } });
}

describe("the order of interceptors", () => {
  let project, joinPoints;

  before(() => {
    const main = `
      let attempts = 0;
      await new Subject2().run2(() => { if (++attempts < 2) throw new Error(); });
      await new Subject5().run5();
      console.log(manager.events.join());`;
    project = projectOf(ORDERS, ["Named14", "Listed14"], main);
    [{ joinPoints }] = heddleJson(project.folder, "list").files;
  });

  for (const [id, [aspects, annotations, expected]] of ORDERS.entries()) {
    it(`of ${[...aspects, annotations].join("; ")}`, () => {
      const names = joinPoints[id].advice.map(({ name }) => name.replace(`${id}.`, "."));
      expect(names.join(" ")).to.equal(expected);
    });
  }

  it("is the one that runs", () =>
    expect(project.mustBuild().run()).to.eql(["begin,rollback,begin,commit,begin,commit"]));

  it("shows in explain, in the list by aspect and in the report", () => {
    const { stdout } = heddle(project.folder, "explain", "Subject5.run5");
    const running = stdout.match(/^\w+ \S+(?= matches)/gm);
    expect(running).to.eql([
      "advisor A5.all[0]",
      "supplied @Cacheable",
      "advisor A5.all[1]",
      "supplied @Timeout",
      "advisor A5.all[2]",
    ]);
    const supplied = heddleJson(project.folder, "list", "--by", "aspect").aspects.at(-1);
    expect(supplied.advice.find(({ name }) => name === "@Timeout").joinPoints).to.have.length(3);
    expect(heddle(project.folder, "report", "--out", "report.html").status).to.equal(0);
    expect(project.read("report.html")).to.match(/@Retryable[^]{0,200}A2\.tx/);
  });

  it("is an error where it cannot be met", () => {
    const { output } = projectOf(CONFLICTS, ["Named2"]).build();
    for (const [, , message] of CONFLICTS) expect(output).to.contain(message);
    expect(output.trim().split("\n")).to.have.length(CONFLICTS.length);
  });
});
