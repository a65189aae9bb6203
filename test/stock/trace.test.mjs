import { inspect } from "node:util";
import { expect } from "chai";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import pino from "pino";
import { closeServers, FRAMEWORKS, listen } from "../web/frameworks.mjs";
import { collect, fail, gate, idle, importSubject, rejection, warningsOf } from "./woven.mjs";

describe("trace interceptors", () => {
  const boom = new RangeError("boom");
  let app, lines;
  const logger = { trace: (message) => lines.push(message) };
  const custom = (options) =>
    app.advised(
      new app.CustomizableTraceInterceptor({
        logger,
        enterMessage: "",
        exitMessage: "< $[returnValue]",
        exceptionMessage: "! $[exception]",
        ...options,
      }),
    );
  const showingArguments = (options) => custom({ enterMessage: "$[arguments]", exitMessage: "", ...options });
  const realPino = (level) => pino({ level }, { write: (line) => lines.push(JSON.parse(line)) });

  before(async () => (app = await importSubject()));
  beforeEach(() => (lines = []));
  after(closeServers);

  it("SimpleTraceInterceptor logs entry, exit and errors", () => {
    const subject = app.advised(new app.SimpleTraceInterceptor({ logger }));
    expect(subject.echo("secret")).to.equal("secret");
    expect(() => subject.fire(() => fail(boom))).to.throw(boom);
    expect(lines).to.deep.equal([
      "Entering shop.Subject.echo",
      "Exiting shop.Subject.echo",
      "Entering shop.Subject.fire",
      "Exception thrown in shop.Subject.fire: RangeError: boom",
    ]);
  });

  it("DebugInterceptor numbers each call, and counts while the level is off", () => {
    const debug = new app.DebugInterceptor({ logger: { ...logger, isTraceEnabled: () => lines.length < 4 } });
    const subject = app.advised(debug);
    subject.sync(() => subject.echo(7));
    subject.echo(8);
    expect(lines).to.deep.equal([
      "Entering shop.Subject.sync([Function (anonymous)]); count=1",
      "Entering shop.Subject.echo(7); count=2",
      "Exiting shop.Subject.echo with 7; count=2",
      "Exiting shop.Subject.sync with { value: 7 }; count=1",
    ]);
    expect(debug.count).to.equal(3);
    debug.resetCount();
    expect(debug.count).to.equal(0);
  });

  it("PerformanceMonitorInterceptor times a call until its promise settles", async () => {
    let clock = 100;
    performance.now = () => clock;
    try {
      const subject = app.advised(new app.PerformanceMonitorInterceptor({ logger }));
      await subject.promised(() => idle().then(() => (clock += 40)));
      await rejection(subject.promising(() => idle().then(() => ((clock += 7), fail(boom)))));
    } finally {
      delete performance.now;
    }
    expect(lines).to.deep.equal([
      "shop.Subject.promised took 40 ms",
      "shop.Subject.promising took 7 ms and threw RangeError: boom",
    ]);
  });

  it("fills in names and types, with the target's own class", () => {
    const enterMessage = "$[targetClassName] $[targetClassShortName] $[methodName]($[argumentTypes]) $& $";
    custom({ enterMessage, exitMessage: "" }).login("a", "b");
    new app.Special().echo(1);
    app.Subject.make();
    app.Subject.prototype.echo.call(undefined, 1);
    expect(lines).to.deep.equal([
      "shop.Subject Subject login(string, string, string[]) $& $",
      "Special Special echo(unknown) $& $",
      "shop.Subject Subject make() $& $",
      "shop.Subject Subject echo(unknown) $& $",
    ]);
  });

  it("logs the exit when the method is really over, whatever its shape", async () => {
    const subject = custom();
    const { open, opened } = gate();
    const calls = [subject.promised(() => opened), subject.promising(() => opened), subject.vague(() => opened)];
    const rows = subject.rows(() => 1);
    rows.next();
    await idle();
    expect(lines).to.deep.equal([]);
    open("late");
    expect(await Promise.all(calls)).to.deep.equal(["late", "late", "late"]);
    rows.return();
    expect(await collect(subject.stream(() => 2))).to.deep.equal([2, 2]);
    expect(await rejection(collect(subject.stream(() => fail(boom))))).to.equal(boom);
    expect(() => subject.promising(() => fail(boom))).to.throw(boom);
    const errors = ["! RangeError: boom", "! RangeError: boom"];
    expect(lines).to.deep.equal(["< late", "< late", "< late", "< undefined", "< end", ...errors]);
  });

  it("does not wait for a thenable that is not a promise", () => {
    const builder = { then: () => fail(boom) };
    expect(custom().echo(builder)).to.equal(builder);
  });

  it("rejects unknown and misplaced placeholders, and bad options, at construction", () => {
    const table = [
      [{ enterMessage: "$[nope]" }, "$[nope] is unknown in enterMessage"],
      [{ exitMessage: "$[methodName" }, "$[methodName is unknown"],
      [{ exitMessage: "$[constructor]" }, "is unknown"],
      [{ enterMessage: "$[returnValue]" }, "$[returnValue] is not allowed in enterMessage"],
      [{ enterMessage: "$[exception]" }, "not allowed"],
      [{ enterMessage: "$[invocationTime]" }, "not allowed"],
      [{ exitMessage: "$[exception]" }, "not allowed in exitMessage"],
      [{ exceptionMessage: "$[returnValue]" }, "not allowed in exceptionMessage"],
      [{ level: "info" }, "an object with the method info"],
      [{ level: "loud" }, "one of trace, debug"],
      [{ redact: "password" }, "an array of parameter names"],
      [{ redacted: ["password"] }, 'no option "redacted"'],
    ];
    for (const [options, message] of table) expect(() => custom(options)).to.throw(TypeError, message);
  });

  it("writes to pino at the chosen level, with a logger for each class", () => {
    const root = realPino("debug");
    const asked = [];
    const subject = custom({ level: "debug", logger: (name) => (asked.push(name), root.child({ name })) });
    subject.echo("100%s %d");
    subject.echo(2);
    expect(asked).to.deep.equal(["shop.Subject"]);
    expect(lines).to.have.length(2);
    expect(lines[0]).to.include({ level: 20, name: "shop.Subject", msg: "< 100%s %d" });
  });

  it("formats nothing while pino's level is off, and follows it when it changes", () => {
    let formatted = 0;
    const value = { [inspect.custom]: () => `seen ${++formatted}` };
    const log = realPino("info");
    const subject = custom({ logger: log, enterMessage: "$[arguments]" });
    subject.echo(value);
    expect(formatted).to.equal(0);
    log.level = "trace";
    subject.echo(value);
    expect(lines.map(({ msg }) => msg)).to.deep.equal(["seen 2", "< seen 4"]);
  });

  it("survives circular, huge and throwing values", () => {
    const circular = {};
    circular.self = circular;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const badError = Object.defineProperty(new Error(), "message", { get: () => fail(boom) });
    const values = [
      circular,
      proxy,
      badError,
      { [inspect.custom]: () => fail(boom) },
      Object.defineProperty({}, "trap", { enumerable: true, get: () => fail(boom) }),
      Object.create(null),
      Symbol("s"),
      10n,
      "x".repeat(5_000_000),
      Array(1_000_000).fill("y".repeat(100)),
      Buffer.alloc(5_000_000),
    ];
    const subject = custom({ stackTraces: true });
    for (const value of values) expect(subject.echo(value) === value).to.equal(true);
    expect(lines).to.have.length(values.length);
    expect(lines[0]).to.contain("[Circular");
    expect(lines.slice(2, 4)).to.deep.equal(["< [unprintable]", "< [unprintable]"]);
    for (const line of lines) expect(line.length).to.be.below(210);

    for (const value of values) {
      let thrown;
      try {
        subject.fire(() => fail(value));
      } catch (error) {
        thrown = error;
      }
      expect(thrown === value).to.equal(true);
    }
    expect(lines).to.have.length(values.length * 2);

    showingArguments().login("u", "p", ...Array(1000).fill("c"));
    expect(lines.at(-1)).to.match(/^u, \[redacted](, c){18}, \.\.\. 982 more$/);
  });

  it("keeps values as text, on one line", () => {
    const subject = showingArguments({ stackTraces: true });
    subject.echo("$[methodName] $& $1");
    subject.echo("a\r\nINFO forged\u2028\u0085\u001b[2J\u202e é😀");
    subject.echo({ error: new Error("a\nb") });
    expect(() => subject.fire(() => fail(new Error("a\nINFO forged")))).to.throw();
    expect(lines.slice(0, 2)).to.deep.equal([
      "$[methodName] $& $1",
      "a\\r\\nINFO forged\\u2028\\u0085\\u001b[2J\\u202e é😀",
    ]);
    expect(lines.at(-1)).to.match(/^! Error: a\\nINFO forged at .*trace\.test\.mjs/);
    expect(lines.join("")).not.to.match(/[\r\n]/);
  });

  it("redacts parameters by name", () => {
    showingArguments({ redact: ["password"] }).login("ann", "hunter2", "1");
    showingArguments({ redact: ["codes"], maxValueLength: 2 }).login("ann", "pw", "1", "2");
    expect(lines).to.deep.equal(["ann, [redacted], 1", "an..., [redacted], [redacted], [redacted]"]);
  });

  it("redacts fields by name, in arguments and results, and leaves the objects alone", () => {
    class Login {
      user = "ann";
      password = "hunter2";
    }
    class Wrapper {
      #login = new Login();
      [inspect.custom](_depth, _options, format) {
        return `Wrapper<${format(this.#login)}>`;
      }
    }
    const login = new Login();
    const hidden = "Login { user: 'ann', password: [redacted] }";
    const table = [
      [login, hidden],
      [{ all: [login] }, `{ all: [ ${hidden} ] }`],
      [new Set([login]), `Set(1) { ${hidden} }`],
      [new Map([["password", "hunter2"]]), "Map(1) { 'password' => [redacted] }"],
      [new Wrapper(), `Wrapper<${hidden}>`],
      [new URLSearchParams("user=ann&password=x"), "URLSearchParams { user: 'ann', password: [redacted] }"],
      [new Headers({ password: "x" }), `${Headers.name} { password: [redacted] }`],
      [{ [inspect.custom]: () => login }, hidden],
      [{ failed: Object.assign(new Error("no"), login) }, "{ failed: [Error: no] }"],
      [{ later: Promise.resolve(login), proxy: new Proxy(login, {}) }, "{ later: [Promise], proxy: [Proxy] }"],
      [{ a: { b: { c: login } } }, "{ a: { b: { c: [Login] } } }"],
    ];
    for (const [value, text] of table) {
      custom({ redact: ["password"], enterMessage: "$[arguments]", exitMessage: "$[returnValue]" }).echo(value);
      expect(lines.splice(0)).to.deep.equal([text, text]);
    }
    expect(login.password).to.equal("hunter2");
  });

  it("hides secrets with no option set, by any spelling and in any kind of list", () => {
    const table = [
      [
        { newPassword: "x1", Password: "x2", API_KEY: "x3", "x-auth": "x4", shipping: "air", author: "Ann" },
        /air.*Ann/,
      ],
      [{ rawHeaders: ["Host", "shop", "Authorization", "x1", "set-cookie", "x2"] }, /'Host', 'shop', 'Authorization'/],
      [[["cookie", "x1"], { name: "X-Api-Key", value: "x2" }], /cookie/],
      [new Map([["Access-Token", "x1"]]), /Access-Token/],
      [new URL("postgres://ann:x1@db/shop?sslmode=on&token=x2"), /ann:\[redacted]@db\/shop\?sslmode=on/],
      ['{"user":"ann","password":"x1 \\" x2"} Bearer x3aaaaaaaa', /"user":"ann"/],
    ];
    for (const [value, kept] of table) {
      showingArguments().echo(value);
      expect(lines.pop()).to.match(kept).and.not.match(/x\d/);
    }
    showingArguments({ redact: ["IBAN", /^dob$/] }).echo({ payerIban: "x1", dob: "x2", adobe: 1, secret: "x3" });
    expect(lines).to.deep.equal(["{ payerIban: [redacted], dob: [redacted], adobe: 1, secret: [redacted] }"]);
  });

  it("removes a hidden value from the error and its stack, and leaves the error as it was", () => {
    const subject = custom({ stackTraces: true, maxValueLength: 60 });
    const long = "s3cret".repeat(40);
    const table = [
      [
        { deep: { er: { still: { password: 'a"b\n   at s3cret' } } } },
        ({ deep }) => JSON.stringify(deep.er.still.password),
      ],
      [{ password: "one\n    at s3cret (x.js:1:1)" }, ({ password }) => `bad ${password}`],
      [{ token: long }, ({ token }) => `rejected ${token}`],
      [{ authorization: "Basic s3cret-part" }, () => "s3cret-part has expired"],
      [{ password: "s3cret" }, (login) => [login.password, delete login.password].join()],
    ];
    for (const [argument, messageOf] of table) {
      let error;
      expect(() => subject.sync(() => fail((error = new Error(messageOf(argument)))), argument)).to.throw();
      expect(lines.pop()).to.contain("[redacted]").and.not.contain("s3cret");
      expect(error.message).to.contain("s3cret");
    }
    expect(() => subject.sync(() => fail(new Error("pin 42 of 420")), { pin: 42 })).to.throw();
    expect(lines.pop()).to.contain("pin [redacted] of 420");
  });

  it("hides the parameters inside a Drizzle error", async () => {
    const orm = drizzle({ client: { query: () => Promise.reject(new Error("duplicate key")) } });
    const insert = () => orm.execute(sql`insert into users values (${"ann"}, ${"s3cret\n    at hash"})`);
    const error = await rejection(custom({ stackTraces: true }).promised(insert));
    expect(error.message).to.contain("s3cret");
    expect(lines[0])
      .to.contain("values ($1, $2)\\nparams: [redacted] at ")
      .and.not.match(/s3cret|at hash/);
  });

  it("prints a request or a response as a summary", async () => {
    const subject = showingArguments();
    const answer = (request, response) => (subject.login(request, "", response), response.status(204).send());
    for (const { create } of FRAMEWORKS) {
      const open = await listen(create().get("/users", answer));
      const response = await open("/users?key=s3cret", { headers: { authorization: "s3cret" } });
      subject.echo([new Request(`${open.origin}/a?b=s3cret`), response]);
      const fetched = `[ [Request GET ${open.origin}/a], [Response 204] ]`;
      expect(lines.splice(0)).to.deep.equal(["[Request GET /users], [redacted], [Response 200]", fetched]);
    }
  });

  it("gives pino fields, for the values that the message shows", () => {
    const subject = custom({ logger: realPino("trace"), enterMessage: "$[arguments]", exitMessage: "done" });
    const circular = { user: { id: 7n, password: "s3cret" }, at: new Date(0) };
    circular.self = circular;
    expect(() => subject.sync(() => fail(new RangeError("no s3cret")), circular)).to.throw();
    subject.echo("unshown");
    expect(lines[0]).to.include({ class: "shop.Subject", method: "sync", event: "enter" });
    expect(lines[0].arguments[1]).to.deep.include({
      user: { id: "7n", password: "[redacted]" },
      at: "1970-01-01T00:00:00.000Z",
    });
    expect(lines[1]).to.deep.include({ event: "exception", error: { type: "RangeError", message: "no [redacted]" } });
    expect(lines[3]).to.include({ event: "exit", msg: "done" }).and.have.property("durationMs");
    expect(lines[3]).not.to.have.property("returnValue");
    expect(JSON.stringify(lines)).not.to.contain("s3cret");
  });

  it("formats no more of a value than its line has room for", () => {
    let formatted = 0;
    const leaf = { [inspect.custom]: () => (formatted++, "x") };
    const wide = (value, size) => Object.fromEntries(Array.from({ length: size }, (_, index) => [`k${index}`, value]));
    for (const value of [wide(leaf, 50_000), wide(wide(leaf, 300), 300), new Map(Object.entries(wide(leaf, 50_000)))]) {
      formatted = 0;
      custom({ maxValueLength: 100 }).echo(value);
      expect(formatted).to.be.within(1, 100);
    }
  });

  it("does not trace its own logging", () => {
    const subject = custom({ logger: { trace: (message) => lines.push(subject.echo(message)) } });
    subject.echo({ [inspect.custom]: () => subject.echo("inner") });
    expect(lines).to.deep.equal(["< inner"]);
  });

  it("warns once of a logger that fails, and lets the call through", async () => {
    for (const broken of [{ trace: () => fail(boom) }, { trace: () => Promise.reject(boom) }, () => ({})]) {
      const subject = custom({ logger: broken });
      const warnings = await warningsOf(async () => {
        expect([subject.echo(1), subject.echo(2)]).to.deep.equal([1, 2]);
        await idle();
      });
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.contain("the logger of CustomizableTraceInterceptor failed");
    }
  });
});
