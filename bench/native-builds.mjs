// Whole builds with TypeScript 7: `heddle build` against tsc, with declarations and source maps.
import fs from "node:fs";
import path from "node:path";
import { heddleJson, MAIN } from "../test/cli/command.mjs";
import { NATIVE_COMPILER } from "../test/support/compiler.mjs";
import { measurePhases } from "./phases.mjs";
import { measureTree } from "./process-tree.mjs";
import { PROJECTS } from "./projects.mjs";

const TSC = path.join(NATIVE_COMPILER, "bin/tsc");
// rxjs has one type error under today's `lib.dom`, and a build with errors takes another route.
const UNCHECKED = "src/lib/internal/observable/dom/WebSocketSubject.ts";

export async function measureNativeBuilds({ only, rounds }) {
  const results = {};
  for (const [name, make] of Object.entries(PROJECTS).filter(([each]) => only.test(each))) {
    const project = make({ native: true, options: { declaration: true, sourceMap: true } });
    if (name.startsWith("rxjs")) project.write({ [UNCHECKED]: `// @ts-nocheck\n${project.read(UNCHECKED)}` });
    const { folder } = project;
    const clean = () => fs.rmSync(path.join(folder, "out"), { recursive: true, force: true });
    const time = async (args, settings) => {
      clean();
      const { status, output, ...figures } = await measureTree(args, folder, settings);
      if (status !== 0) throw new Error(`${name} did not build:\n${output}`);
      return figures;
    };
    // The machine's speed may change between rounds, so a build is compared only with the one beside it.
    const pairs = [];
    for (let round = 0; round < rounds; round++)
      pairs.push({ plain: await time([TSC], { onlyCompiler: true }), woven: await time([MAIN, "build"]) });
    const checks = [];
    for (let round = 0; round < rounds && name.includes("typical"); round++)
      checks.push((await time([MAIN, "check"])).seconds / (await time([TSC, "--noEmit"])).seconds);
    const joinPoints = heddleJson(folder, "list").files.flatMap((file) => file.joinPoints).length;
    if (!joinPoints) throw new Error(`Nothing was woven in ${name}`);
    clean();
    const phases = /^(zod|TypeORM, five|10,000)/.test(name) ? measurePhases(folder) : undefined;
    results[name] = { pairs, checks, joinPoints, phases };
    console.error(name, JSON.stringify(results[name]));
  }
  return results;
}
