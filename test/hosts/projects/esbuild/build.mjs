import * as esbuild from "esbuild";
import heddle from "heddle/esbuild";

const options = {
  entryPoints: ["src/main.ts"],
  outfile: "out/main.mjs",
  bundle: true,
  format: "esm",
  platform: "node",
  minify: true,
  sourcemap: true,
  logLevel: "info",
  plugins: [heddle()],
};

if (process.argv.includes("--watch")) await (await esbuild.context(options)).watch();
else await esbuild.build(options);
