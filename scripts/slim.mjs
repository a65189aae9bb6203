// Makes dist/ small, since all of it goes into every production install.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";

/** Each of these packages ships many times the code that runs, so dist/ has a copy of that code in its place. */
const INLINED = [
  "@exodus/bytes/encoding-lite.js",
  "@jridgewell/sourcemap-codec",
  "chokidar",
  "commander",
  "diff",
  "fastest-levenshtein",
  "jsonc-parser",
  "lru-cache",
  "re2js",
  "tinyglobby",
  "unplugin",
  "yaml",
];

const SPECIFIER = /(?<=\b(?:from |require\(|import\()")[^"]+(?=")/g;

const read = (file) => fs.readFileSync(file, "utf8");
const filesIn = (folder, ...endings) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => endings.some((ending) => name.endsWith(ending)))
    .map((name) => path.join(folder, name));

export function slim() {
  dropPrivateDeclarations();
  const inputs = [
    ...inline(
      [...filesIn("dist/runtime", ".js"), ...filesIn("dist/transformer", ".js", ".d.ts")],
      "dist/vendor",
      "cjs",
    ),
    ...inline(filesIn("dist/esm", ".js"), "dist/esm/vendor", "esm"),
    ...addUnpluginFiles(),
  ];
  writeLicences(inputs);
  // Names stay, for stack traces.
  const entryPoints = filesIn("dist/transformer", ".js");
  const inPlace = { outdir: "dist/transformer", allowOverwrite: true };
  buildSync({ entryPoints, ...inPlace, platform: "node", minifyWhitespace: true, lineLimit: 120 });
}

/** Points the files' imports at copies in `folder`. Gives the files that went into those. */
function inline(files, folder, format) {
  const copies = new Map();
  for (const file of files) {
    const original = read(file);
    const text = original.replace(SPECIFIER, (name) => {
      if (!INLINED.includes(name)) return name;
      copies.set(name, path.join(folder, `${path.basename(name, ".js")}.js`));
      return `./${path.relative(path.dirname(file), copies.get(name)).replaceAll("\\", "/")}`;
    });
    if (text !== original) fs.writeFileSync(file, text);
  }
  return [...copies].flatMap(([name, outfile]) => bundle(name, outfile, format));
}

function bundle(name, outfile, format) {
  const { metafile } = buildSync({
    stdin: {
      contents: format === "cjs" ? `module.exports = require("${name}");` : `export * from "${name}";`,
      resolveDir: ".",
    },
    ...{ outfile, format, bundle: true, minify: true, metafile: true, target: "es2022" },
    // The ES modules are for bundlers, and may end up in a browser.
    platform: format === "cjs" ? "node" : "browser",
    // jsonc-parser's `main` hides its requires from a bundler.
    mainFields: ["module", "main"],
  });
  return Object.keys(metafile.inputs);
}

/** unplugin looks for its loaders beside itself, and its types are part of ours. The tests of webpack and Rspack rest on this. */
function addUnpluginFiles() {
  const types = read("node_modules/unplugin/dist/index.d.cts");
  fs.writeFileSync("dist/vendor/unplugin.d.ts", types);
  return ["webpack", "rspack"].flatMap((tool) =>
    bundle(`unplugin/dist/${tool}/loaders/load`, `dist/vendor/${tool}/loaders/load.js`, "cjs"),
  );
}

function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(read(`${folder}/package.json`));
    const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${read(`${folder}/${licence}`).trim()}\n`;
  });
  fs.writeFileSync("dist/vendor/LICENSES.txt", notices.join("\n---\n\n"));
}

/** Keeps the declaration files that an entry of the package leads to. */
function dropPrivateDeclarations() {
  const entries = Object.values(JSON.parse(read("package.json")).exports).flatMap(({ types }) => types ?? []);
  const kept = new Set(
    [...entries.filter((file) => !file.includes("*")), ...filesIn("dist/runtime/woven", ".d.ts")].map(path.normalize),
  );
  for (const file of kept) {
    for (const name of read(file).match(SPECIFIER) ?? []) {
      if (INLINED.includes(name) && name !== "unplugin")
        throw new Error(`${file} needs the types of ${name}, which users will not have.`);
      const target = path.join(path.dirname(file), name.replace(/\.js$/, ".d.ts"));
      if (name.startsWith(".") && fs.existsSync(target)) kept.add(target);
    }
  }
  for (const file of filesIn("dist", ".d.ts")) if (!kept.has(file)) fs.rmSync(file);
}
