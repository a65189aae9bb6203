// SWC and Babel, set up from a tsconfig as the manual says. Each sees one file at a time, and no types.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { heddle } from "../cli/command.mjs";
import { readTree, ROOT } from "./project.mjs";

const require = createRequire(import.meta.url);

const BABEL_COMMONJS = ["@babel/plugin-transform-export-namespace-from", "@babel/plugin-transform-modules-commonjs"];

const definesFields = ({ useDefineForClassFields, target }) =>
  useDefineForClassFields ?? !/^es20(1|2[01])/.test(target);

export const OTHER_COMPILERS = {
  SWC: (text, filename, isCommonJs, options, inputMap) =>
    require("@swc/core").transformSync(text, {
      filename,
      swcrc: false,
      sourceMaps: "inline",
      inputSourceMap: inputMap,
      module: isCommonJs ? { type: "commonjs", ignoreDynamic: true } : { type: "nodenext" },
      jsc: {
        target: "es2022",
        keepClassNames: true,
        parser: { syntax: "typescript", tsx: filename.endsWith("x"), decorators: true },
        transform: {
          useDefineForClassFields: definesFields(options),
          verbatimModuleSyntax: !!options.verbatimModuleSyntax,
          ...(options.experimentalDecorators
            ? { legacyDecorator: true, decoratorMetadata: !!options.emitDecoratorMetadata }
            : { decoratorVersion: "2023-11" }),
        },
      },
    }).code,
  Babel: (text, filename, isCommonJs, options) =>
    require("@babel/core").transformSync(text, {
      filename,
      cwd: ROOT,
      configFile: false,
      sourceMaps: "inline",
      // Presets run from last to first, and types must go before all else.
      presets: [
        {
          plugins: [
            ["@babel/plugin-proposal-decorators", { version: options.experimentalDecorators ? "legacy" : "2023-11" }],
            ...(isCommonJs ? BABEL_COMMONJS : []),
          ],
        },
        [
          "@babel/preset-typescript",
          { allowDeclareFields: true, onlyRemoveTypeImports: !!options.verbatimModuleSyntax },
        ],
      ],
    }).code,
};

/** Writes the project's folder `woven`. Throws if that fails. */
export function weaveTree(project) {
  const { status, output } = heddle(project.folder, "weave", "--out", "woven");
  if (status !== 0) throw new Error(`heddle weave failed in ${project.folder}:\n${output}`);
  return project;
}

/** Compiles the project's folder `from` into `to`. */
export function compileTree(project, compiler, from = "woven", to = "out") {
  const { compilerOptions } = JSON.parse(project.read("tsconfig.json"));
  const { type } = JSON.parse(project.read("package.json"));
  const tree = readTree(path.join(project.folder, from));
  fs.rmSync(path.join(project.folder, to), { recursive: true, force: true });
  for (const [name, text] of Object.entries(tree).filter(([each]) => !/\.(map|d\.[cm]?ts)$/.test(each))) {
    const [ending, format] = /\.([cm]?)[jt]sx?$/.exec(name) ?? [];
    const isCommonJs = format ? format === "c" : type !== "module";
    const file = path.join(project.folder, from, name);
    const compile = () => OTHER_COMPILERS[compiler](text, file, isCommonJs, compilerOptions, tree[`${name}.map`]);
    project.write(
      ending ? { [`${to}/${name.slice(0, -ending.length)}.${format}js`]: compile() } : { [`${to}/${name}`]: text },
    );
  }
  return project;
}
