// A tsconfig that lists only entry points or tests gets the other sources through imports, and nothing imports an aspect.
import { posix } from "node:path";
import type ts from "typescript";
import { configChain } from "../compiler/config-chain.js";
import { patternsIn } from "../compiler/config-patterns.js";
import { configFilesOf } from "../compiler/internals.js";
import { folderOf, isSamePath, pathKey, relative } from "../compiler/paths.js";
import { contains, decoratorsOf, dottedName, hasModifier } from "../compiler/syntax.js";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import type { Problems } from "../diagnostics/problems.js";
import { cached, once } from "../model/collections.js";
import { isNamedBy } from "../plan/file-globs.js";
import { isTypeScriptSource, normalize, shown, topFolder } from "./host-paths.js";

const DECLARES_ASPECT = /^\s*(?:export\s+(?:default\s+)?)?(?:@.*\s)?@(?:\w+\.)?(?:Aspect|ControllerAdvice)\(/m;
const MARKER = /(?:^|\.)(?:Aspect|ControllerAdvice)$/;
const IMPORTS_HEDDLE = /["']heddle(?:\/web)?["']/;

/** By text, for a file that no checker has. */
export const mayDeclareAspect = (text: string): boolean => IMPORTS_HEDDLE.test(text) && DECLARES_ASPECT.test(text);

export class LeftOutAspects {
  readonly #config: string | undefined;
  readonly #searched = new Set<string>();
  readonly #homes = new Map<string, string>();
  readonly #roots = once(() => new Set(this.program.getRootFileNames().map(normalize).map(pathKey)));
  /** The tsconfig's `exclude`: what it names is left out on purpose. */
  readonly #excluded = once(() => patternsIn(configChain(normalize(this.#config ?? "")), "exclude") ?? []);

  constructor(
    private readonly ts: Toolchain,
    private readonly program: HostProgram,
    private readonly problems: Problems,
    /** Heddle's entry in tsconfig, which may not have been checked. */
    private readonly entry: { readonly disable?: unknown; readonly exclude?: unknown },
  ) {
    [this.#config] = configFilesOf(program.getCompilerOptions());
  }

  /** Where the program has a file only through an import, reports the aspects near it that the program lacks. */
  reportNear(sources: readonly string[]): void {
    // Most are spelled just as a root is, which saves working out their paths.
    const roots = new Set(this.program.getRootFileNames());
    for (const fileName of sources) if (!roots.has(fileName)) this.#search(fileName);
  }

  #search(fileName: string): void {
    const file = normalize(fileName);
    if (!this.#config || this.entry.disable === true || this.#roots().has(pathKey(file))) return;
    const { sys } = this.ts;
    const home = this.#homeOf(folderOf(file));
    const folder = topFolder(home, file) ?? home;
    if (this.#searched.has(pathKey(folder))) return;
    this.#searched.add(pathKey(folder));
    const nearby = sys.readDirectory(folder, undefined, this.#excluded(), [folder === home ? "*" : "**/*"]);
    for (const path of nearby.filter(isTypeScriptSource)) {
      if (this.program.getSourceFile(path) || !isSamePath(this.#homeOf(folderOf(path)), home)) continue;
      const fromConfig = relative(folderOf(normalize(this.#config)), path);
      if (this.#isMeantToRun(fromConfig, sys.readFile(path) ?? ""))
        this.problems.report(undefined, "aspectLeftOut", shown(path), shown(this.#config), fromConfig);
    }
  }

  /** Whether the file has an aspect that is not abstract, optional or turned off. */
  #isMeantToRun(path: string, text: string): boolean {
    const { ts } = this;
    const listed = (option: unknown): string[] => (Array.isArray(option) ? option.map(String) : []);
    if (!mayDeclareAspect(text) || isNamedBy(listed(this.entry.exclude), path)) return false;
    const isOptional = (node: ts.Node): boolean =>
      ts.isPropertyAssignment(node) &&
      (node.name as ts.Identifier).text === "optional" &&
      node.initializer.kind === ts.SyntaxKind.TrueKeyword;
    const isMarker = ({ expression }: ts.Decorator): boolean =>
      ts.isCallExpression(expression) &&
      MARKER.test(dottedName(ts, expression.expression) ?? "") &&
      !contains(ts, expression, isOptional);
    const isRequired = (node: ts.Node): boolean =>
      ts.isClassDeclaration(node) &&
      decoratorsOf(ts, node).some(isMarker) &&
      !hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword) &&
      !listed(this.entry.disable).some((name) => name.split(".").at(-1) === node.name?.text);
    return contains(ts, ts.createSourceFile(`/${posix.basename(path)}`, text, ts.ScriptTarget.ESNext), isRequired);
  }

  /** The nearest folder that is a project or a package. */
  #homeOf(folder: string): string {
    return cached(this.#homes, folder, () => {
      const parent = folderOf(folder);
      const isHome = ["tsconfig.json", "package.json"].some((name) => this.ts.sys.fileExists(`${folder}/${name}`));
      return isHome || parent === folder ? folder : this.#homeOf(parent);
    });
  }
}
