// The Nest CLI. Its tsc builder weaves under `heddle nest`, and its bundlers take a plugin.
import { isFile } from "../../../compiler/config-chain.js";
import { resolveIn } from "../../../compiler/paths.js";
import type { Package } from "../package.js";
import { addPlugin } from "./add-plugin.js";

/** What the command line says, which wins over nest-cli.json. */
export interface NestFlags {
  readonly config?: string | undefined;
  readonly tsconfig?: string | undefined;
  readonly builder?: string | undefined;
  readonly builderConfig?: string | undefined;
}

/** Where the options that Nest hands to each bundler have the tsconfig. */
const TSCONFIG = { rspack: "options.resolve.tsConfig", webpack: "options.module.rules[0].use[0].options.configFile" };

/** Gives the builder's name. */
export function wireNest(pkg: Package, folder: string, flags: NestFlags): string {
  pkg.tools.add("nest");
  const path = flags.config ?? ["nest-cli.json", ".nest-cli.json"].map((name) => resolveIn(folder, name)).find(isFile);
  const cli = path && isFile(path) ? pkg.edits.json(path) : undefined;
  const text = (...keys: readonly string[]): string | undefined => {
    const value = cli?.get(...keys);
    return typeof value === "string" ? value : undefined;
  };
  for (const keys of [[], ...(cli?.keysAt("projects") ?? []).map((name) => ["projects", name])]) {
    if (text(...keys, "type") === "library") continue;
    pkg.entries.add(
      resolveIn(folder, `${text(...keys, "sourceRoot") ?? "src"}/${text(...keys, "entryFile") ?? "main"}`),
    );
  }
  const tsconfigs = [text("compilerOptions", "tsConfigPath") ?? "tsconfig.build.json", "tsconfig.json"];
  const tsconfig = flags.tsconfig ?? tsconfigs.map((name) => resolveIn(folder, name)).find(isFile);
  if (tsconfig) pkg.builds.add(tsconfig);

  const named = text("compilerOptions", "builder", "type") ?? text("compilerOptions", "builder") ?? "tsc";
  const builder = flags.builder ?? (cli?.get("compilerOptions", "webpack") === true ? "webpack" : named);
  if (builder === "webpack" || builder === "rspack") {
    const configured =
      text("compilerOptions", "webpackConfigPath") ?? text("compilerOptions", "builder", "options", "configPath");
    wireBuilder(pkg, builder, flags.builderConfig ?? resolveIn(folder, configured ?? `${builder}.config.js`));
  }
  return builder;
}

function wireBuilder(pkg: Package, builder: keyof typeof TSCONFIG, path: string): void {
  pkg.tools.add(builder);
  const from = `heddle/${builder}`;
  if (pkg.edits.exists(path)) return addPlugin(pkg, path, { from, needsList: true });
  const isModule = pkg.manifest?.get("type") === "module" && !path.endsWith(".cjs");
  const lines = [
    isModule ? `import heddle from "${from}";` : `const heddle = require("${from}");`,
    "",
    `${isModule ? "export default" : "module.exports ="} (options) => ({`,
    "  ...options,",
    `  plugins: [...options.plugins, heddle({ tsconfig: ${TSCONFIG[builder]} })],`,
    "  // Nest hides every warning. This lets Heddle's through.",
    '  ignoreWarnings: [({ message }) => !message.includes("TS71")],',
    "});",
  ];
  pkg.edits.create(path, lines, `so that Nest's ${builder} builder weaves`);
}
