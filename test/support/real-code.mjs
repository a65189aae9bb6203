import fs from "node:fs";
import path from "node:path";
import { Project, ROOT } from "./project.mjs";

/** All five kinds of advice on every function under src/lib. */
export const EVERYWHERE = `
import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut } from "heddle";
import type { JoinPoint, ProceedingJoinPoint } from "heddle";
import { count } from "./counts.js";
@Aspect()
export class Everywhere {
  @Pointcut("file('src/lib/**')") library() {}
  @Around("library()") around(pjp: ProceedingJoinPoint) { count("around"); return pjp.proceed(); }
  @Before("library()") before(jp: JoinPoint) { count("before", jp.signature.name, jp.args); }
  @AfterReturning({ pointcut: "library()", returning: "value" }) returned(value: unknown) { count("afterReturning", value); }
  @AfterThrowing({ pointcut: "library()", throwing: "error" }) threw(error: unknown) { count("afterThrowing", error); }
  @After("library()") after() { count("after"); }
}`;

export const COUNTS = `
export const counts: Record<string, number> = Object.create(null);
export function count(kind: string, ..._read: unknown[]) { counts[kind] = (counts[kind] ?? 0) + 1; }`;

/** A CommonJS project with the TypeScript sources of an installed package in src/lib. */
export function packageProject(name, { options: more, ...settings } = {}) {
  const options = {
    module: "node16",
    lib: ["esnext", "dom"],
    allowJs: true,
    useDefineForClassFields: name !== "rxjs",
    experimentalDecorators: false,
    ...(name === "mobx" && { strict: false, strictNullChecks: true }),
    ...more,
  };
  const project = new Project({ "src/counts.ts": COUNTS }, { ...settings, flavour: "cjs", options });
  const filter = (file) => fs.statSync(file).isDirectory() || file.endsWith(".ts");
  fs.cpSync(path.join(ROOT, "node_modules", name, "src"), path.join(project.folder, "src/lib"), {
    recursive: true,
    filter,
  });
  return project;
}
