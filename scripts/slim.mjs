// Makes dist/ small, since all of it goes into every production install.
import fs from "node:fs";
import path from "node:path";
import { buildSync, transformSync } from "esbuild";

/** Each of these packages ships many times the code that runs, so dist/ has a copy of that code in its place. */
const INLINED = [
  "@jridgewell/sourcemap-codec",
  "commander",
  "diff",
  "fastest-levenshtein",
  "jsonc-parser",
  "lru-cache",
  "re2js",
  "tinyglobby",
  "yaml",
];

const SPECIFIER = /(?<=\b(?:from |require\(|import\()")[^"]+(?=")/g;

const read = (file) => fs.readFileSync(file, "utf8");
const filesIn = (folder, ending) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => path.join(folder, name));

export function slim() {
  const inputs = [
    ...inline([...filesIn("dist/runtime", ".js"), ...filesIn("dist/transformer", ".js")], "dist/vendor", "cjs"),
    ...inline(filesIn("dist/esm", ".js"), "dist/esm/vendor", "esm"),
  ];
  writeLicences(inputs);
  dropPrivateDeclarations();
  // Names stay, for stack traces.
  for (const file of filesIn("dist/transformer", ".js"))
    fs.writeFileSync(file, transformSync(read(file), { minifyWhitespace: true, lineLimit: 120 }).code);
}

/** Points the files' imports at copies in `folder`. Gives the files that went into those. */
function inline(files, folder, format) {
  const copies = new Map();
  for (const file of files) {
    const text = read(file).replace(SPECIFIER, (name) => {
      if (!INLINED.includes(name)) return name;
      copies.set(name, path.join(folder, `${path.basename(name)}.js`));
      return `./${path.relative(path.dirname(file), copies.get(name)).replaceAll("\\", "/")}`;
    });
    fs.writeFileSync(file, text);
  }
  // The ES modules are for bundlers, and may end up in a browser.
  const platform = format === "cjs" ? "node" : "browser";
  // jsonc-parser's `main` hides its requires from a bundler.
  const options = { bundle: true, minify: true, metafile: true, format, platform, mainFields: ["module", "main"] };
  return [...copies].flatMap(([name, outfile]) => {
    const contents = format === "cjs" ? `module.exports = require("${name}");` : `export * from "${name}";`;
    const { metafile } = buildSync({ ...options, stdin: { contents, resolveDir: "." }, outfile, target: "es2022" });
    return Object.keys(metafile.inputs);
  });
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
      if (INLINED.includes(name)) throw new Error(`${file} needs the types of ${name}, which users will not have.`);
      const target = path.join(path.dirname(file), name.replace(/\.js$/, ".d.ts"));
      if (name.startsWith(".") && fs.existsSync(target)) kept.add(target);
    }
  }
  for (const file of filesIn("dist", ".d.ts")) if (!kept.has(file)) fs.rmSync(file);
}
