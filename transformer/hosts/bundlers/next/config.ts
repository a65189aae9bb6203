// `heddle/next`: adds Heddle's loader to a configuration of Next.js, for Turbopack and for webpack.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { cacheFolderFor } from "../../../session/store/cache-folder.js";
import { mapConfig } from "../../map-config.js";
import type { BundlerOptions } from "../options.js";
import type { LoaderOptions } from "./loader-options.js";

interface WebpackConfig {
  readonly module: { readonly rules: unknown[] };
}

/** The parts that Heddle reads. */
interface NextConfig {
  readonly distDir?: string;
  readonly typescript?: { readonly tsconfigPath?: string };
  readonly turbopack?: { readonly rules?: Readonly<Record<string, unknown>> };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const LOADER = join(__dirname, "loader.js");
const SCRIPTS = "*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}";

/**
 * Turbopack keeps a loader's results between runs, and cannot be told of all that a plan rests on, such as a folder that
 * is not there yet. So each result also rests on a file that every run changes. Failing that, the options change.
 */
function markOfThisRun(): Pick<LoaderOptions, "runFile" | "run"> {
  const run = randomUUID();
  const folder = cacheFolderFor(process.cwd());
  try {
    if (!folder) return { run };
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(`${folder}/next-run`, run);
    return { runFile: `${folder}/next-run` };
  } catch {
    return { run };
  }
}

function withHeddle<Config extends object>(config: Config = {} as Config, options: BundlerOptions = {}): Config {
  return mapConfig(config, (given) => addLoader(given, options));
}

function addLoader(config: NextConfig, options: BundlerOptions): NextConfig {
  const { distDir = ".next", typescript, turbopack, webpack } = config;
  // Turbopack refuses options that JSON would change.
  const plugin = JSON.parse(JSON.stringify({ tsconfig: typescript?.tsconfigPath, ...options })) as BundlerOptions;
  const use = {
    loader: LOADER,
    options: { plugin, outputs: [".next", distDir], ...markOfThisRun() } satisfies LoaderOptions,
  };
  const { [SCRIPTS]: theirs = [], ...rules } = turbopack?.rules ?? {};
  const ours = { condition: { not: "foreign" }, loaders: [use] };
  return {
    ...config,
    // Loaders run from last to first, and a plan fits only the text on disk.
    turbopack: { ...turbopack, rules: { ...rules, [SCRIPTS]: [theirs, ours].flat() } },
    webpack(given: WebpackConfig, context: unknown): WebpackConfig {
      const result = webpack ? webpack(given, context) : given;
      result.module.rules.push({ test: /\.([cm]?[jt]s|[jt]sx)$/, exclude: /node_modules/, enforce: "pre", use });
      return result;
    },
  };
}

// The module is the function itself, so that `import withHeddle from` and `require()` both give it.
export = Object.assign(withHeddle, { default: withHeddle });
