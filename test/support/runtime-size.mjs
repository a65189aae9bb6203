import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { ROOT } from "./project.mjs";

/** All of `heddle` and `heddle/woven`, minified and gzipped. Bundling for a browser fails on any `node:` import. */
export function coreRuntimeBytes() {
  const stdin = { contents: 'export * from "heddle"; export * from "heddle/woven";', resolveDir: ROOT };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
  });
  return gzipSync(outputFiles[0].contents).length;
}
