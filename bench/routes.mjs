// A service with thousands of routes, built with callback() and with execution(). Both select the same handlers.
import fs from "node:fs";
import path from "node:path";
import { heddleJson, MAIN } from "../test/cli/command.mjs";
import { Project } from "../test/support/project.mjs";
import { measureTree } from "./process-tree.mjs";

const ROUTES = 3000;
const POINTCUTS = {
  callback: "callback(* express.Router.*(..))",
  execution: "execution(* routes..*.*(..))",
};

/** A third are written in the call, a third are named, and a third come from a table. */
function routesIn(count) {
  const numbers = Array.from({ length: count / 3 }, (_, n) => n);
  const answer = (n) => `(request, response) => { response.json(request.params.id ?? ${n}); }`;
  return [
    'import express, { type RequestHandler } from "express";',
    "export const router = express.Router();",
    ...numbers.map((n) => `router.get("/a${n}/:id", ${answer(n)});`),
    ...numbers.map((n) => `const b${n}: RequestHandler = ${answer(n)};\nrouter.post("/b${n}/:id", b${n});`),
    `const table: [string, RequestHandler][] = [${numbers.map((n) => `\n["/c${n}/:id", ${answer(n)}]`)}];`,
    "for (const [path, handler] of table) router.put(path, handler);",
  ].join("\n");
}

function projectWith(pointcut, fileCount, native) {
  const files = Array.from({ length: fileCount }, (_, n) => [`src/routes/r${n}.ts`, routesIn(ROUTES / fileCount)]);
  const guard = `import { Aspect, Before } from "heddle";
    @Aspect() export class Guard { @Before("${pointcut}") check() {} }`;
  const project = new Project({ ...Object.fromEntries(files), "src/guard.ts": guard }, { native });
  const advised = heddleJson(project.folder, "list").files.flatMap(({ joinPoints }) => joinPoints).length;
  if (advised !== ROUTES) throw new Error(`${pointcut} selects ${advised} of ${ROUTES} handlers`);
  return project.folder;
}

export async function measureRoutes({ only, rounds }) {
  const results = {};
  for (const [compiler, native] of [
    ["6", false],
    ["7", true],
  ]) {
    for (const fileCount of native ? [100, 1] : [100]) {
      const name = `TypeScript ${compiler}, ${fileCount > 1 ? `${fileCount} files` : "one file"}`;
      if (!only.test(name)) continue;
      const folders = Object.entries(POINTCUTS).map(([kind, pointcut]) => [
        kind,
        projectWith(pointcut, fileCount, native),
      ]);
      results[name] = [];
      for (let round = 0; round < rounds; round++) {
        const pair = {};
        for (const [kind, folder] of folders) {
          fs.rmSync(path.join(folder, "out"), { recursive: true, force: true });
          const { status, output, seconds } = await measureTree([MAIN, "build"], folder);
          if (status !== 0) throw new Error(`${name} did not build:\n${output}`);
          pair[kind] = seconds;
        }
        results[name].push(pair);
      }
    }
  }
  return results;
}
