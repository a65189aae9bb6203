// What a project still needs once its tsconfig names Heddle.
import path from "node:path";
import { CompilerError } from "../../compiler/compiler-error.js";
import { isNative } from "../../compiler/native/toolchain.js";
import { isAtLeast } from "../../compiler/options.js";
import { USE_SIX } from "../../diagnostics/option-messages.js";
import { unique } from "../../model/collections.js";
import { normalize } from "../../weaver/host-paths.js";
import { loadCompiler, SIDE_BY_SIDE } from "../../weaver/load-compiler.js";
import { findUp } from "../files.js";
import { effectiveOption } from "./inherited.js";
import { JsoncFile, property } from "./jsonc-file.js";

const HOSTS_PAGE = "node_modules/heddle/docs/tasks/hosts.md";
const BUN_STEP = 'Preload the plugin from "heddle/bun" in bunfig.toml, and give it to Bun.build.';

/** Tools that compile TypeScript themselves, and so leave out every aspect until they are set up. */
const HOST_STEPS = {
  vite: 'Add the plugin from "heddle/vite" to Vite\'s configuration.',
  vitest: "Add the plugin from \"heddle/vite\" to Vitest's configuration, unless it shares Vite's.",
  esbuild: 'If esbuild compiles your sources, give it the plugin from "heddle/esbuild".',
  rollup: 'Add the plugin from "heddle/rollup" to Rollup\'s configuration.',
  webpack: 'Add the plugin from "heddle/webpack" to webpack\'s configuration.',
  "@rspack/core": 'Add the plugin from "heddle/rspack" to Rspack\'s configuration.',
  rolldown: 'Add the plugin from "heddle/rolldown" to Rolldown\'s configuration.',
  "@types/bun": BUN_STEP,
  "bun-types": BUN_STEP,
  next: 'Wrap the configuration of Next.js in withHeddle, from "heddle/next".',
  "@swc/cli": "SWC cannot weave. Give it the folder that `npx heddle weave --out woven` writes.",
  "@babel/preset-typescript":
    "Babel cannot weave. If it compiles your sources, give it the folder that `npx heddle weave --out woven` writes.",
  jest: 'In Jest\'s "transform", use "heddle/jest", which needs ts-jest.',
  mocha: "Run mocha with --require heddle/register.",
  "ts-node": 'For ts-node, add "ts-node": { "require": ["heddle/register"] } to tsconfig, or use ts-patch.',
};

/** By the builder that nest-cli.json names. */
const NEST_STEPS = {
  tsc: "The Nest CLI weaves once `ts-patch install` has patched the compiler; `heddle init --ts-patch` keeps it so.",
  swc: `Nest's swc builder cannot weave. Have it compile what \`heddle weave\` writes: see ${HOSTS_PAGE}.`,
  rspack: `Nest's rspack builder weaves once it has the plugin from "heddle/rspack": see ${HOSTS_PAGE}.`,
};

/** These load a compiler themselves, and know only the API of 5 and 6. */
const CLASSIC_HOSTS = ["jest", "ts-node", "@nestjs/cli"];

export function nextSteps(configs: readonly JsoncFile[], folder: string): string[] {
  const installed = (name: string): JsoncFile | undefined => {
    const manifest = findUp(folder, `node_modules/${name}/package.json`);
    return manifest === undefined ? undefined : new JsoncFile(manifest);
  };
  const steps = installed("heddle") ? [] : ["Woven code imports Heddle, so add it to the project: npm i heddle"];
  let patch: string | undefined;
  try {
    const ts = loadCompiler(folder, configs[0] && normalize(configs[0].path));
    if (isNative(ts)) steps.push(...sideBySideSteps(folder));
    // ts-patch works only on the package called `typescript`, and each major version of it on its own compilers.
    const isMain = property(installed("typescript")?.root, "version")?.value === ts.version;
    if (isMain && !isNative(ts)) patch = isAtLeast(ts, 6, 0) ? "ts-patch" : "ts-patch@3";
  } catch (error) {
    if (!(error instanceof CompilerError)) throw error;
    steps.push(error.problem.message);
  }
  steps.push(...new Set(configs.flatMap(optionSteps)));
  steps.push(...hostSteps(folder));
  if (configs.every((config) => effectiveOption(config, "noEmit")?.value === true))
    return [...steps, `With "noEmit", only a bundler or a loader can weave: see ${HOSTS_PAGE}.`];
  steps.push("Build with `npx heddle build`. Plain tsc does not weave.");
  if (patch) steps.push(`To weave in tsc's place, use tspc${installed("ts-patch") ? "." : `: npm i -D ${patch}`}`);
  return steps;
}

function dependenciesOf(folder: string): (name: string) => boolean {
  const manifest = findUp(folder, "package.json");
  const root = manifest === undefined ? undefined : new JsoncFile(manifest).root;
  return (name) => ["dependencies", "devDependencies"].some((key) => property(property(root, key), name));
}

function hostSteps(folder: string): string[] {
  const dependsOn = dependenciesOf(folder);
  const steps = Object.entries(HOST_STEPS).flatMap(([name, step]) => (dependsOn(name) ? step : []));
  return unique(dependsOn("@nestjs/cli") ? [...steps, nestStep(folder)] : steps);
}

function nestStep(folder: string): string {
  const config = findUp(folder, "nest-cli.json");
  const options = property(config === undefined ? undefined : new JsoncFile(config).root, "compilerOptions");
  const builder = property(options, "builder");
  const name = String((property(builder, "type") ?? builder)?.value);
  return name === "swc" || name === "rspack" ? NEST_STEPS[name] : NEST_STEPS.tsc;
}

/** For a project that Heddle builds with TypeScript 7. */
function sideBySideSteps(folder: string): string[] {
  const dependsOn = dependenciesOf(folder);
  const needy = CLASSIC_HOSTS.filter(dependsOn).join(" and ");
  if (needy) return [`Heddle builds with TypeScript 7, but with ${needy} it needs TypeScript 6: see ${HOSTS_PAGE}.`];
  if (dependsOn("@types/bun") || dependsOn("bun-types"))
    return [`In Bun, Heddle needs TypeScript 6 beside 7: ${USE_SIX}`];
  if (!dependsOn(SIDE_BY_SIDE)) return [];
  return [`Heddle needs only TypeScript 7 here. Unless another tool uses it, you can: npm uninstall ${SIDE_BY_SIDE}`];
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
