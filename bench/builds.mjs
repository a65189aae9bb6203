import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Project } from "../test/support/project.mjs";
import { EVERYWHERE, packageProject } from "../test/support/real-code.mjs";

const TIMER = fileURLToPath(new URL("time-build.mjs", import.meta.url));
const IMPORTS = `
  import { AfterReturning, AfterThrowing, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";`;

const TYPICAL = `${IMPORTS}
  @Aspect() export class Logging {
    @Before("execution(public * Subject+.*(..))") enter(jp: JoinPoint) { console.log(jp.signature.name); }
  }
  @Aspect() export class Timing {
    @Around("execution(* *Scheduler.flush(..))") time(pjp: ProceedingJoinPoint) { console.time(); try { return pjp.proceed(); } finally { console.timeEnd(); } }
  }
  @Aspect() export class Errors {
    @AfterThrowing({ pointcut: "within(lib.internal.observable..*)", throwing: "error" }) report(error: Error) { console.error(error); }
  }`;

/** Fifty advices, each on one of fifty packages, so that every file is woven whatever their number. */
function generatedProject(size) {
  const files = { "src/base.ts": "export class Entity { id = ''; }\nexport class Service { start(): void {} }" };
  for (let n = 0; n < size; n++) {
    files[`src/p${n % 50}/s${n}.ts`] = `
      import { Entity, Service } from "../base.js";
      export class Service${n} extends Service {
        private rows = new Map<string, Entity>();
        find(id: string) { return this.rows.get(id); }
        async save(row: Entity) { this.rows.set(row.id, row); return row; }
        override start() { this.rows.clear(); }
      }`;
  }
  const kinds = [
    (p) => `@Before("execution(* ${p}..*.find(..)) && args(id)") a${p}(id: string) {}`,
    (p) => `@Around("within(${p}..*)") a${p}(pjp: ProceedingJoinPoint) { return pjp.proceed(); }`,
    (p) =>
      `@AfterReturning({ pointcut: "execution(Promise ${p}.*.*(Entity))", returning: "row" }) a${p}(row: unknown) {}`,
    (p) => `@AfterThrowing("execution(* Service+.*(..)) && within(${p}.*)") a${p}(jp: JoinPoint) { console.log(jp); }`,
    (p) => `@Before("file('src/${p}/**') && target(Service)") a${p}() {}`,
  ];
  const advice = Array.from({ length: 50 }, (_, n) => kinds[n % kinds.length](`p${n}`));
  return new Project({
    ...files,
    "src/aspects.ts": `${IMPORTS}\n@Aspect() export class Many { ${advice.join("\n")} }`,
  });
}

const PROJECTS = {
  "rxjs, three typical aspects": () => packageProject("rxjs").write({ "src/aspects.ts": TYPICAL }),
  "rxjs, five advices on every join point": () => packageProject("rxjs").write({ "src/aspects.ts": EVERYWHERE }),
  "1,000 files, 50 advices": () => generatedProject(1000),
  "10,000 files, 50 advices": () => generatedProject(10_000),
};

/** For each project, the best of plain and woven builds that take turns. */
export function measureBuilds({ only, rounds }) {
  const results = {};
  for (const [name, make] of Object.entries(PROJECTS).filter(([each]) => only.test(each))) {
    const { folder } = make();
    const time = (...args) => JSON.parse(execFileSync(process.execPath, ["--expose-gc", TIMER, folder, ...args]));
    const runs = Array.from({ length: rounds }, () => ({ plain: time(), woven: time("woven") }));
    const summary = (side) =>
      Object.fromEntries(
        ["seconds", "megabytes", "held", "joinPoints"].map((key) => [
          key,
          Math.min(...runs.map((run) => run[side][key])),
        ]),
      );
    results[name] = { plain: summary("plain"), woven: summary("woven") };
    if (!results[name].woven.joinPoints) throw new Error(`Nothing was woven in ${name}`);
    console.error(name, JSON.stringify(results[name]));
  }
  return results;
}
