// Part of the catalogue. 719xx: bundlers, test runners and loaders.
import { absence, error } from "./define-message.js";
import { USE_SIX } from "./option-messages.js";

const JEST_SETUP = `Set transform: { "\\\\.[cm]?tsx?$": "heddle/jest" } in Jest's configuration; it takes ts-jest's options.`;

export const HOST_MESSAGES = {
  noProject: error(
    71901,
    (file: string) =>
      `Heddle found no tsconfig.json for '${file}', and needs one to find the aspects. ` +
      "Add one, or name it in the plugin's 'tsconfig' option or in HEDDLE_TSCONFIG.",
  ),
  outsiderChangesWeave: error(
    71902,
    (file: string, other: string, tsconfig: string) =>
      `'${file}' is not part of '${tsconfig}', but it changes how '${other}' is woven. Add it to 'include' there.`,
  ),
  runtimeUnresolved: error(
    71903,
    (specifier: string) =>
      `The compiler cannot resolve '${specifier}', so Heddle cannot see this file's aspects. ` +
      "Check that the package is installed, and tsconfig's 'moduleResolution'.",
  ),
  changedBeforeWeaving: error(
    71904,
    (file: string) =>
      `Another plugin changed '${file}' before Heddle could weave it. Put Heddle first among the plugins.`,
  ),
  loadedBeforeWeaving: error(
    71905,
    (file: string) =>
      `Another plugin loaded '${file}', so Heddle could not weave it. Put Heddle first among the plugins.`,
  ),
  jestCacheStale: error(
    71906,
    (setup: string) => `With ${setup}, Jest's cache would keep a woven file after its aspects change. ${JEST_SETUP}`,
  ),
  jestWatchInBand: error(
    71907,
    () =>
      "In watch mode with --runInBand, Jest would keep a woven file after its aspects change. " +
      "Use --maxWorkers=1 in its place.",
  ),
  noTsJest: error(71908, () => "heddle/jest runs on ts-jest, which is not installed. Run: npm install -D ts-jest"),
  requiredEsModule: error(
    71909,
    (file: string) =>
      `'${file}' is an ES module, and on this version of Node heddle/register cannot load one for require(). ` +
      "Use import, or Node 24.11.1 or later. If it is an aspect that advises a CommonJS file, put it in a .cts file.",
  ),
  notCompiled: error(71910, (file: string) => `The compiler wrote no output for '${file}'.`),
  jestMixedTransforms: error(
    71911,
    () =>
      "Jest's 'transform' names both ts-jest and heddle/jest, which then share ts-jest's settings and weave nothing. " +
      "Use heddle/jest for both, and remove any ts-jest preset.",
  ),
  unsupportedBundler: error(
    71912,
    (name: string) =>
      `Heddle has no plugin for ${name}. It has one for each of Vite, Rollup, Rolldown, esbuild, webpack, Rspack, Bun and Next.js. ` +
      "Any other tool can compile what `heddle weave` writes.",
  ),
  aspectLeftOut: error(
    71913,
    (file: string, tsconfig: string, entry: string) =>
      `'${file}' declares an aspect that will not run, since '${tsconfig}' does not list it and nothing imports it. ` +
      `Add it there, as "include": ["${entry}"], or as "exclude": ["${entry}"] if that is meant.`,
  ),
  importUnresolved: absence(
    71914,
    (specifier: string) =>
      `The compiler cannot resolve '${specifier}', so no pointcut can match by the types or decorators that come from it. ` +
      `If it is a bundler's alias, add it to tsconfig: "paths": { "${specifier}": ["./its/file.ts"] }. ` +
      "If no pointcut needs it, write above this line: // heddle-allow TS71914: the reason",
  ),
  libraryEdited: error(
    71915,
    (tsconfig: string) =>
      `The aspects in '${tsconfig}' have changed since its manifest was written, and 'aspectPath' reads the manifest. ` +
      `Build it again: npx heddle build -p ${tsconfig}`,
  ),
  notNode: error(
    71916,
    (runtime: string) =>
      `heddle/register works only in Node: ${runtime} would run your TypeScript with no advice. ` +
      `Build with \`npx heddle build\` or a bundler's plugin, and give ${runtime} the JavaScript. For Bun there is also heddle/bun.`,
  ),
  nativeUnderBun: error(71917, () => `TypeScript 7's API does not run in Bun, so ${USE_SIX}`),
  callNeedsTypes: error(
    71919,
    (file: string, name: string, plugin: string) =>
      `'${file}' calls '${name}', so the plugin '${plugin}' needs its types. But an aspect concerns the file, so ` +
      `Heddle compiles it first. Move the calls of '${name}' to a file that has nothing to advise, or leave this ` +
      `one unwoven with Heddle's option "exclude": ["${file}"].`,
  ),
  pluginNeedsSource: error(
    71920,
    (file: string, plugin: string) =>
      `The plugin '${plugin}' compiles '${file}' from its TypeScript, so either its work or the advice would be lost. ` +
      "Take Heddle's plugin out, and give the bundler the folder that this writes: npx heddle weave --out woven",
  ),
  runtimeMissing: error(
    71921,
    (file: string, name: string, manifest: string) =>
      `Once woven, '${file}' imports heddle, which its package '${name}' cannot resolve. ` +
      `Add "heddle" to "dependencies" in '${manifest}' and install, or run this in the workspace's root: npx heddle init`,
  ),
  tsupLoadedFirst: error(
    71922,
    (file: string) =>
      `tsup loaded '${file}' before the plugins in 'esbuildPlugins', so Heddle could not weave it. ` +
      `Import heddle from "heddle/tsup", and move it to tsup's own list: plugins: [heddle()]`,
  ),
  nxWouldGoStale: error(
    71923,
    () =>
      "With --watch or --batch, Nx's tsc executor would keep a woven file after its aspects change. " +
      "Leave the flag out. To watch, run: npx nx watch --all -- npx nx run-many -t build",
  ),
  nativeUnderPnp: error(
    71924,
    (version: string) =>
      `TypeScript ${version} cannot read packages under Yarn's Plug'n'Play (PnP). ` +
      `Put "nodeLinker: node-modules" in .yarnrc.yml and run yarn install, or use TypeScript 6: yarn add -D typescript@6`,
  ),
  noPrivateFolder: error(
    71925,
    (folder: string) =>
      `To watch, Heddle needs the folder '${folder}', but cannot make it or does not own it. Set TMPDIR to a folder that you can write to.`,
  ),
} as const;
