// The projects whose builds are measured. Each is made from the settings of a `Project`.
import fs from "node:fs";
import path from "node:path";
import { emptyFolder, installOnly } from "../test/hosts/support/install.mjs";
import { Project } from "../test/support/project.mjs";
import { COUNTS, EVERYWHERE, packageProject } from "../test/support/real-code.mjs";

const IMPORTS = `
  import { AfterReturning, AfterThrowing, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";`;

/** Three narrow aspects, given their pointcuts. */
const typical = (entering, timed, failing) => `${IMPORTS}
  @Aspect() export class Logging {
    @Before("${entering}") enter(jp: JoinPoint) { console.log(jp.signature.name); }
  }
  @Aspect() export class Timing {
    @Around("${timed}") time(pjp: ProceedingJoinPoint) { console.time(); try { return pjp.proceed(); } finally { console.timeEnd(); } }
  }
  @Aspect() export class Errors {
    @AfterThrowing({ pointcut: "${failing}", throwing: "error" }) report(error: Error) { console.error(error); }
  }`;

/** Fifty advices, each on one of fifty packages, so that every file is woven whatever their number. */
function generatedProject(size, settings) {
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
  return new Project(
    {
      ...files,
      "src/aspects.ts": `${IMPORTS}\n@Aspect() export class Many { ${advice.join("\n")} }`,
    },
    settings,
  );
}

const TYPEORM = [
  "typeorm@0.3.27",
  "reflect-metadata",
  "@types/debug",
  "@types/yargs",
  "@types/sha.js",
  "@types/app-root-path",
];
let installed;

/** 114,000 lines. The package ships them inside its source maps. */
function typeOrmProject({ options, ...settings }) {
  installed ??= path.join(installOnly(TYPEORM, emptyFolder()), "node_modules");
  const own = { strict: false, strictNullChecks: true, noImplicitAny: true, useDefineForClassFields: false };
  const project = new Project(
    { "src/counts.ts": COUNTS },
    { ...settings, flavour: "cjs", options: { ...own, ...options } },
  );
  const root = path.join(installed, "typeorm");
  for (const name of fs
    .readdirSync(root, { recursive: true })
    .filter((each) => /^(?!browser|node_modules).*\.js\.map$/.test(each))) {
    const [source] = JSON.parse(fs.readFileSync(path.join(root, name), "utf8")).sourcesContent;
    project.write({ [`src/lib/${name.replace(".js.map", ".ts")}`]: source });
  }
  fs.symlinkSync(installed, path.join(project.folder, "src/lib/node_modules"), "junction");
  return project;
}

let effect;

/** 235,000 lines, whose types give the checker much more to do than TypeORM's. */
function effectProject({ options, ...settings }) {
  effect ??= path.join(installOnly(["effect@3.22.6"], emptyFolder()), "node_modules");
  const own = {
    lib: ["es2022", "dom", "dom.iterable"],
    exactOptionalPropertyTypes: true,
    experimentalDecorators: false,
  };
  const project = new Project({ "src/counts.ts": COUNTS }, { ...settings, options: { ...own, ...options } });
  fs.cpSync(path.join(effect, "effect/src"), path.join(project.folder, "src/lib"), { recursive: true });
  fs.symlinkSync(effect, path.join(project.folder, "src/lib/node_modules"), "junction");
  return project;
}

function zodProject(settings) {
  const project = packageProject("zod", settings);
  for (const name of fs.readdirSync(path.join(project.folder, "src/lib"), { recursive: true }))
    if (/(tests|benchmarks)$/.test(name))
      fs.rmSync(path.join(project.folder, "src/lib", name), { recursive: true, force: true });
  return project;
}

const withAspects = (make, text) => (settings) => make(settings).write({ "src/aspects.ts": text });
const rxjsProject = (settings) => packageProject("rxjs", settings);

export const PROJECTS = {
  "rxjs, three typical aspects": withAspects(
    rxjsProject,
    typical(
      "execution(public * Subject+.*(..))",
      "execution(* *Scheduler.flush(..))",
      "within(lib.internal.observable..*)",
    ),
  ),
  "rxjs, five advices on every join point": withAspects(rxjsProject, EVERYWHERE),
  "zod, three typical aspects": withAspects(
    zodProject,
    typical("execution(public * lib.v3.ZodType+.*(..))", "execution(* Doc.compile(..))", "within(lib.v3.helpers..*)"),
  ),
  "zod, five advices on every join point": withAspects(zodProject, EVERYWHERE),
  "TypeORM, three typical aspects": withAspects(
    typeOrmProject,
    typical("execution(public * Repository+.*(..))", "execution(* *QueryRunner.query(..))", "within(lib.migration..*)"),
  ),
  "TypeORM, five advices on every join point": withAspects(typeOrmProject, EVERYWHERE),
  "effect, three typical aspects": withAspects(
    effectProject,
    typical(
      "execution(public * FiberRuntime+.*(..))",
      "execution(* *Scheduler.scheduleTask(..))",
      "within(lib.internal.stm..*)",
    ),
  ),
  "effect, five advices on every join point": withAspects(effectProject, EVERYWHERE),
  "1,000 files, 50 advices": (settings) => generatedProject(1000, settings),
  "10,000 files, 50 advices": (settings) => generatedProject(10_000, settings),
};

/** The least of each figure among the runs. */
export function lowest(runs) {
  const keys = Object.keys(runs[0]).filter((key) => typeof runs[0][key] === "number");
  return Object.fromEntries(keys.map((key) => [key, Math.min(...runs.map((run) => run[key]))]));
}
