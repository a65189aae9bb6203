// Where TypeScript 7 writes a file's output. Its API does not say until it has emitted the file.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import { folderOf, relative, resolveIn } from "../paths.js";

export function outputNames(
  { JsxEmit }: Pick<Compiler, "JsxEmit">,
  options: ts.CompilerOptions,
  source: string,
): string[] {
  const root = options.rootDir ?? folderOf(String(options.configFilePath));
  const under = (folder: string | undefined): string => (folder ? resolveIn(folder, relative(root, source)) : source);
  if (source.endsWith(".json")) return options.outDir && !options.emitDeclarationOnly ? [under(options.outDir)] : [];
  const [extension = "", format = "", jsx = ""] = /\.([cm]?)[jt]s(x?)$/.exec(source) ?? [];
  const named = (folder: string | undefined, ending: string, hasMap: boolean | undefined): string[] => {
    const name = under(folder).slice(0, -extension.length) + ending;
    return hasMap ? [name, `${name}.map`] : [name];
  };
  const script = `.${format}js${options.jsx === JsxEmit.Preserve ? jsx : ""}`;
  const declares = options.declaration || options.composite;
  return [
    ...(options.emitDeclarationOnly
      ? []
      : named(options.outDir, script, options.sourceMap && !options.inlineSourceMap)),
    ...(declares ? named(options.declarationDir ?? options.outDir, `.d.${format}ts`, options.declarationMap) : []),
  ];
}
