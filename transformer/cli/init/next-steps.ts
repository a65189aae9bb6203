// What a project still needs once its tsconfig names Heddle.
import path from "node:path";
import { isAtLeast } from "../../compiler/compiler.js";
import { loadCompiler, NoCompilerError } from "../../hosts/load-compiler.js";
import { findUp } from "../files.js";
import { effectiveOption } from "./inherited.js";
import { JsoncFile, property } from "./jsonc-file.js";

/** Tools that compile TypeScript themselves, and so leave out every aspect until they are set up. */
const HOST_STEPS = {
  vite: 'Add the plugin from "heddle/vite" to Vite\'s configuration.',
  vitest: "Add the plugin from \"heddle/vite\" to Vitest's configuration, unless it shares Vite's.",
  esbuild: 'If esbuild compiles your sources, give it the plugin from "heddle/esbuild".',
  rollup: 'Add the plugin from "heddle/rollup" to Rollup\'s configuration.',
  webpack: 'Add the plugin from "heddle/webpack" to webpack\'s configuration.',
  jest: 'In Jest\'s "transform", use "heddle/jest", which needs ts-jest.',
  "ts-node": 'For ts-node, add "ts-node": { "require": ["heddle/register"] } to tsconfig, or use ts-patch.',
  "@nestjs/cli": "The Nest CLI weaves once `ts-patch install` has patched the compiler.",
};

export function nextSteps(configs: readonly JsoncFile[], folder: string): string[] {
  const installed = (name: string): JsoncFile | undefined => {
    const manifest = findUp(folder, `node_modules/${name}/package.json`);
    return manifest === undefined ? undefined : new JsoncFile(manifest);
  };
  const steps = installed("heddle") ? [] : ["Woven code imports Heddle, so add it to the project: npm i heddle"];
  let patch: string | undefined;
  try {
    const ts = loadCompiler(folder);
    // ts-patch works only on the package called `typescript`, and each major version of it on its own compilers.
    const isMain = property(installed("typescript")?.root, "version")?.value === ts.version;
    if (isMain) patch = isAtLeast(ts, 6, 0) ? "ts-patch" : "ts-patch@3";
  } catch (error) {
    if (!(error instanceof NoCompilerError)) throw error;
    steps.push(error.message);
  }
  steps.push(...new Set(configs.flatMap(optionSteps)));
  steps.push(...hostSteps(folder));
  if (configs.every((config) => effectiveOption(config, "noEmit")?.value === true))
    return [...steps, 'With "noEmit", only a bundler or a loader can weave: see node_modules/heddle/docs/hosts.md.'];
  steps.push("Build with `npx heddle build`. Plain tsc does not weave.");
  if (patch) steps.push(`To weave in tsc's place, use tspc${installed("ts-patch") ? "." : `: npm i -D ${patch}`}`);
  return steps;
}

function hostSteps(folder: string): string[] {
  const manifest = findUp(folder, "package.json");
  const root = manifest === undefined ? undefined : new JsoncFile(manifest).root;
  return Object.entries(HOST_STEPS)
    .filter(([name]) => ["dependencies", "devDependencies"].some((key) => property(property(root, key), name)))
    .map(([, step]) => step);
}

function optionSteps(config: JsoncFile): string[] {
  const option = (name: string): string => String(effectiveOption(config, name)?.value).toLowerCase();
  const manifest = findUp(path.dirname(config.path), "package.json");
  const isEsm = manifest !== undefined && property(new JsoncFile(manifest).root, "type")?.value === "module";
  const steps: string[] = [];
  if (/^es([356]|201[56])$/.test(option("target"))) steps.push('Heddle needs "target": "es2017" or later.');
  // `tsc --init` and `npm init` together leave a project in this state.
  if (!isEsm && option("verbatimModuleSyntax") === "true" && option("module").startsWith("node"))
    steps.push("This tsconfig allows `import` only in ES modules, so make the package one: npm pkg set type=module");
  return steps;
}
