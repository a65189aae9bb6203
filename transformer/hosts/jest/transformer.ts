// `heddle/jest`: ts-jest, with the weaver as its first transformer and each file's plan in its cache key.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";
import type ts from "typescript";
import { isNodeModuleKind } from "../../compiler/options.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import type { EmitSettings } from "../../emit/file/file-context.js";
import { orUndefined } from "../../model/collections.js";
import { ForeignProgramPlans } from "../../session/foreign-programs.js";
import { wovenJestConfig } from "../../session/jest-config.js";
import { hostError } from "../../session/host-error.js";
import { pluginEntry } from "../../weaver/tsconfig.js";
import { mapConfig } from "../map-config.js";

interface TransformOptions {
  readonly supportsStaticESM?: boolean;
  readonly instrument?: boolean;
  readonly collectCoverage?: boolean;
  readonly coverageProvider?: string;
}

interface ConfigSet {
  readonly compilerModule: ClassicCompiler;
  readonly rootDir: string;
  readonly useESM: boolean;
  readonly isolatedModules: boolean;
  readonly parsedTsConfig: { readonly options: ts.CompilerOptions };
  readonly resolvedTransformers: { readonly before: object[] };
}

interface JestTransformer {
  getCacheKey(text: string, path: string, options: TransformOptions): string;
}

interface TsJestTransformer extends JestTransformer {
  /** ts-jest's hook for subclasses. */
  _createConfigSet(config: object): ConfigSet;
  _configsFor(options: TransformOptions): ConfigSet;
}

type TsJestClass = new (options?: object) => TsJestTransformer;

const name = "heddle";
const version = 1;

/** ts-jest shares a config set between all the transformers of one Jest configuration. */
const plansOf = new WeakMap<ConfigSet, ForeignProgramPlans>();

function loadTsJest(): TsJestClass {
  const paths = [__dirname, process.cwd()];
  const file = orUndefined(() => require.resolve("ts-jest", { paths }));
  if (!file) throw hostError("noTsJest");
  return (createRequire(__filename)(file) as { TsJestTransformer: TsJestClass }).TsJestTransformer;
}

function addWeaver(configs: ConfigSet): ConfigSet {
  const { options } = configs.parsedTsConfig;
  const entry = pluginEntry(options);
  const plans = new ForeignProgramPlans(configs.compilerModule, {
    folder: configs.rootDir,
    tsconfig: options.configFilePath as string | undefined,
    entry,
    // Every worker makes the same plan.
    onNote: (process.env.JEST_WORKER_ID ?? "1") === "1" ? undefined : () => undefined,
  });
  plansOf.set(configs, plans);
  // A patched compiler would weave a second time.
  if (entry) options.plugins = (options.plugins as ts.PluginImport[]).filter((plugin) => plugin !== entry);
  // Ahead of the hoisting of jest.mock, which must also rise above the imports that weaving adds.
  configs.resolvedTransformers.before.unshift({ name, version, factory: () => plans.transformer });
  return configs;
}

/** The options that ts-jest will emit with. */
function emitOptions(configs: ConfigSet, { supportsStaticESM }: TransformOptions): ts.CompilerOptions {
  const { compilerModule: ts, parsedTsConfig, isolatedModules, useESM } = configs;
  const { options } = parsedTsConfig;
  const isNode = isNodeModuleKind(ts, options.module);
  if (isNode && isolatedModules) return options;
  if (!useESM || !supportsStaticESM) return { ...options, module: ts.ModuleKind.CommonJS };
  return isNode ? { ...options, module: ts.ModuleKind.ESNext } : options;
}

function coverageOf({ collectCoverage, coverageProvider, instrument }: TransformOptions): EmitSettings["coverage"] {
  return instrument ? "hints" : collectCoverage && coverageProvider === "v8" ? "ranges" : undefined;
}

/** Jest's main process remembers each file's output by its time of change, and never asks for its key again. */
function isWatchingInBand(): boolean {
  // That process also compiles globalSetup and reporters, but has a worker's id only once it runs tests.
  const runsTests = isMainThread && !process.send && !!process.env.JEST_WORKER_ID;
  return runsTests && process.argv.some((each) => /^--watch(All|-all)?(=true)?$/.test(each));
}

/** `options` are ts-jest's. */
function createTransformer(options?: object): JestTransformer {
  class WeavingTransformer extends loadTsJest() {
    override _createConfigSet(config: object): ConfigSet {
      return addWeaver(super._createConfigSet(config));
    }

    override getCacheKey(text: string, path: string, transform: TransformOptions): string {
      if (isWatchingInBand()) throw hostError("jestWatchInBand");
      const configs = this._configsFor(transform);
      const plans = plansOf.get(configs);
      if (!plans) throw hostError("jestMixedTransforms");
      const stamp = plans.session(emitOptions(configs, transform)).find(path, text)?.stamp;
      // Jest asks for a file's key just before it compiles the file.
      const coverage = coverageOf(transform);
      plans.emitSettings = { coverage };
      return createHash("sha1")
        .update(`${super.getCacheKey(text, path, transform)} ${stamp} ${coverage}`)
        .digest("hex");
    }
  }
  return new WeavingTransformer(options);
}

/** For a configuration in JavaScript, whose transforms may come from a preset or a function. */
function withHeddle<Config>(config: Config): Config {
  return mapConfig(config, wovenJestConfig);
}

function factory(): never {
  throw hostError("jestCacheStale", "heddle/jest in 'astTransformers'");
}

// ts-jest reads the last three from an entry in `astTransformers`, where nothing can reach the cache key. Node finds
// the names for an ES import only in a list of plain identifiers.
export = { createTransformer, withHeddle, name, version, factory };
