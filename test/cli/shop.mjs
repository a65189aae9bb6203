// One small application that the tests of the command, the report and the editor share.
import { Project } from "../support/project.mjs";

export const SHOP = {
  "src/audit.ts": `import { annotation } from "heddle";
export const Audit = annotation<string>();
`,
  "src/service/users.ts": `import { Audit } from "../audit.js";

export class UserService {
  constructor(readonly region: string = "eu") {}

  @Audit("read")
  find(id: string): string {
    return "user " + id;
  }

  rename(id: string | number): string {
    return "renamed " + id;
  }

  get size(): number {
    return 1;
  }

  private secret(): number {
    return 42;
  }
}
`,
  "src/service/billing.ts": `export function charge(cents: number): number {
  return cents * 2;
}
`,
  "src/util/text.ts": `export class Text {
  upper(text: string): string {
    return text.toUpperCase();
  }
}
`,
  "src/aspects.ts": `import { After, AfterReturning, Around, Aspect, Before, Order, Pointcut } from "heddle";
import type { Annotation, JoinPoint, ProceedingJoinPoint } from "heddle";
import type { Audit } from "./audit.js";

@Aspect()
@Order(1)
export class Timing {
  @Around("execution(* UserService.find(..))")
  time(call: ProceedingJoinPoint): unknown {
    console.log("Timing.time");
    return call.proceed();
  }

  @After("execution(* UserService.find(..))")
  done(): void {
    console.log("Timing.done");
  }
}

@Aspect()
@Order(2)
export class Auditing {
  verbose = true;

  @Pointcut("execution(public * service..*.*(..))")
  services(): void {}

  @Before("services() && @annotation(audit)")
  record(audit: Annotation<typeof Audit>): void {
    console.log("Auditing.record");
  }

  @Before("services() && args(id) && if(verbose)")
  named(point: JoinPoint, id: string): void {
    console.log("Auditing.named");
  }

  @AfterReturning({ pointcut: "services()", returning: "value" })
  returned(value: string): void {
    console.log("Auditing.returned");
  }
}
`,
  "src/main.ts": `import { UserService } from "./service/users.js";
console.log(new UserService().find("7"));
`,
};

/** The advice of UserService.find, in the order in which it runs. Each prints its own name. */
export const FIND_ADVICE = ["Timing.time", "Auditing.record", "Auditing.named", "Auditing.returned", "Timing.done"];

/** Spares each child process the parsing of Node's types. */
const LIGHT = { lib: ["es2022", "esnext.decorators"], types: [] };
const CONSOLE = { "src/console.d.ts": "declare const console: { log(...values: unknown[]): void };\n" };

export function lightProject(files, { options, ...settings } = {}) {
  return new Project({ ...CONSOLE, ...files }, { ...settings, options: { ...LIGHT, ...options } });
}

/** A file whose one aspect prints `word` before each join point of `pointcut`. */
export function announcer(pointcut, word = "advice") {
  return `import { Aspect, Before } from "heddle";
@Aspect()
export class Announcer {
  @Before(${JSON.stringify(pointcut)})
  announce(): void { console.log(${JSON.stringify(word)}); }
}
`;
}

/** A solution whose `app` references `lib`. Each has an aspect of its own, and `app/out/main.js` runs both. */
export function solution() {
  const root = lightProject({});
  const part = (name, files) => lightProject(files, { folder: `${root.folder}/${name}`, options: { composite: true } });
  const lib = part("lib", {
    "src/aspect.ts": announcer("execution(* *(..))", "lib advice"),
    "src/sum.ts": "export function sum(a: number, b: number): number { return a + b; }\n",
  });
  const app = part("app", {
    "src/aspect.ts": announcer("execution(* tasks.*.run())", "app advice"),
    "src/tasks/task.ts": `import { sum } from "../../../lib/out/sum.js";
export class Task { run(): number { return sum(1, 2); } }
`,
    "src/main.ts": 'import { Task } from "./tasks/task.js";\nconsole.log(new Task().run());\n',
  });
  const config = { ...JSON.parse(app.read("tsconfig.json")), references: [{ path: "../lib" }] };
  app.write({ "tsconfig.json": JSON.stringify(config) });
  root.write({ "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }, { path: "lib" }] }) });
  return { root, lib, app };
}
