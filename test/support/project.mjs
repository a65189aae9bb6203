// Small projects on disk, built in this process through the real plugin entry and run in a child process.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { COMPILER, heddle, isNative, NATIVE_COMPILER, ts } from "./compiler.mjs";
import { buildPlainOn7, buildWovenOn7 } from "./native-build.mjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The two ways that most projects are set up. */
export const FLAVOURS = {
  esm: { type: "module", options: {} },
  cjs: { type: "commonjs", options: { experimentalDecorators: true } },
};

let scratch;

/** A new folder from which `heddle` and this repository's packages resolve. HEDDLE_TEST_KEEP leaves it behind. */
export function scratchFolder(prefix = "project") {
  if (!scratch) {
    scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "heddle-test-")));
    const modules = path.join(scratch, "node_modules");
    fs.mkdirSync(modules);
    for (const entry of fs.readdirSync(path.join(ROOT, "node_modules")).filter((name) => !name.startsWith("."))) {
      const target = entry === "typescript" ? COMPILER : path.join(ROOT, "node_modules", entry);
      fs.symlinkSync(target, path.join(modules, entry), "junction");
    }
    fs.symlinkSync(ROOT, path.join(modules, "heddle"), "junction");
    if (!process.env.HEDDLE_TEST_KEEP) process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
  }
  return fs.mkdtempSync(path.join(scratch, `${prefix}-`));
}

/** The text of every file under a folder, by path, but for build information. */
export function readTree(root) {
  const names = fs.existsSync(root) ? fs.readdirSync(root, { recursive: true }).sort() : [];
  const files = names.filter((name) => fs.statSync(path.join(root, name)).isFile() && !name.endsWith("buildinfo"));
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(root, name), "utf8")]));
}

const parsedLibraries = new Map();

/** Parsing the standard library is most of a small build, so all builds share it. */
function shareLibraries(host, folder) {
  const { getSourceFile } = host;
  host.getSourceFile = (file, language, ...rest) => {
    if (path.resolve(file).startsWith(folder)) return getSourceFile(file, language, ...rest);
    const key = `${file} ${language.languageVersion} ${language.impliedNodeFormat}`;
    if (!parsedLibraries.has(key)) parsedLibraries.set(key, getSourceFile(file, language, ...rest));
    return parsedLibraries.get(key);
  };
  return host;
}

export class Project {
  /**
   * `files` maps paths to their contents; `options` adds to compilerOptions, and `plugin` to Heddle's entry. `native`
   * gives the project TypeScript 7, or 6, whichever compiler is under test.
   */
  constructor(files = {}, { flavour = "esm", folder = scratchFolder(), native = isNative, ...settings } = {}) {
    this.folder = folder;
    this.isNative = native;
    if (native !== isNative) {
      fs.mkdirSync(path.join(folder, "node_modules"), { recursive: true });
      fs.symlinkSync(
        native ? NATIVE_COMPILER : path.join(ROOT, "node_modules/typescript"),
        path.join(folder, "node_modules/typescript"),
        "junction",
      );
    }
    this.flavour = FLAVOURS[flavour];
    this.write({ "package.json": JSON.stringify({ type: this.flavour.type }) });
    this.configure(settings);
    this.write(files);
  }

  configure({ options, plugin } = {}) {
    const compilerOptions = {
      rootDir: "src",
      outDir: "out",
      module: "nodenext",
      target: "es2022",
      lib: ["esnext"],
      types: ["node"],
      strict: true,
      skipLibCheck: true,
      plugins: [{ transform: "heddle/transformer", transformProgram: true, ...plugin }],
      ...this.flavour.options,
      ...options,
    };
    return this.write({ "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }, null, 2) });
  }

  /** `null` deletes a file. */
  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      const file = path.join(this.folder, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (contents === null) fs.rmSync(file, { force: true });
      else fs.writeFileSync(file, contents);
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  outputs(folder = "out") {
    return readTree(path.join(this.folder, folder));
  }

  /** Builds as tsc would with the plugin in tsconfig, or without it unless `woven`. `overrides` are compiler options. */
  build({ woven = true, ...overrides } = {}) {
    if (this.isNative) return (woven ? buildWovenOn7 : buildPlainOn7)(this.folder, overrides);
    const configHost = { ...ts.sys, getCurrentDirectory: () => this.folder, onUnRecoverableConfigFileDiagnostic() {} };
    const config = ts.getParsedCommandLineOfConfigFile(path.join(this.folder, "tsconfig.json"), overrides, configHost);
    const { options, fileNames: rootNames, projectReferences } = config;
    const isIncremental = options.incremental || options.composite;
    const host = isIncremental ? ts.createIncrementalCompilerHost(options) : ts.createCompilerHost(options);
    if (!isIncremental) shareLibraries(host, this.folder);
    host.getCurrentDirectory = () => this.folder;

    let output = "";
    const diagnostics = [...config.errors];
    const written = [];
    const writeFile = (file, text, bom) => {
      written.push(path.relative(this.folder, file));
      host.writeFile(file, text, bom);
    };
    const sys = { ...ts.sys, getCurrentDirectory: () => this.folder, writeOutputIsTTY: () => false };
    const extras = {
      ts: Object.create(ts, { sys: { value: { ...sys, write: (text) => (output += text) } } }),
      addDiagnostic: (diagnostic) => diagnostics.push(diagnostic),
    };

    const program = ts.createProgram({ rootNames, options, host, projectReferences });
    const entry = options.plugins?.[0];
    let transformers;
    if (woven && entry.transformProgram) heddle(program, host, entry, extras);
    else if (woven) transformers = { before: [heddle(program, entry, extras)] };
    const builder = isIncremental
      ? ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, ts.readBuilderProgram(options, host))
      : program;
    diagnostics.push(...builder.getSyntacticDiagnostics(), ...builder.getOptionsDiagnostics());
    const global = builder.getGlobalDiagnostics();
    diagnostics.push(...(global.length ? global : builder.getSemanticDiagnostics()));
    const emitted = builder.emit(undefined, writeFile, undefined, undefined, transformers);

    const errors = ts.sortAndDeduplicateDiagnostics([...diagnostics, ...emitted.diagnostics]);
    output += ts.formatDiagnostics(errors, host);
    return { ok: !errors.length, output, errors, written };
  }

  /** Runs node in the project and gives the lines that it printed. Throws if it fails. */
  run(file = "out/main.js", ...flags) {
    const options = { cwd: this.folder, encoding: "utf8", timeout: 100_000, maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(process.execPath, ["--enable-source-maps", ...flags, file], options);
    if (status !== 0) throw new Error(`${file} failed in ${this.folder}:\n${stdout}${stderr}`);
    return stdout.trimEnd().split("\n");
  }

  /** Throws if the build fails. */
  mustBuild(settings) {
    const { ok, output } = this.build(settings);
    if (!ok) throw new Error(`The build failed in ${this.folder}:\n${output}`);
    return this;
  }
}

/** Builds a project that has a src/main.ts, runs it, and gives the lines that it printed. */
export function weaveAndRun(files, settings) {
  return new Project(files, settings).mustBuild().run();
}
