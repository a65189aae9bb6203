// A tsconfig that lists only entry points or tests gets the other sources through imports, and nothing imports an aspect.
import { posix, resolve } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { configFilesOf } from "../compiler/internals.js";
import type { Problems } from "../diagnostics/problems.js";
import { cached, once } from "../model/collections.js";
import { isTypeScriptSource, normalize, shown, topFolder } from "./live/files.js";
import { readProject } from "./tsconfig.js";

/** By text, since no checker has the file. */
const DECLARES_ASPECT = /^\s*(?:export\s+(?:default\s+)?)?(?:@.*\s)?@(?:\w+\.)?(?:Aspect|ControllerAdvice)\(/m;
const IMPORTS_HEDDLE = /["']heddle(?:\/web)?["']/;

export class LeftOutAspects {
  readonly #config: string | undefined;
  readonly #searched = new Set<string>();
  readonly #homes = new Map<string, string>();
  readonly #roots = once(() => new Set(this.program.getRootFileNames().map(normalize)));
  /** The tsconfig's `exclude`: what it names is left out on purpose. */
  readonly #excluded = once(() => {
    const { path, parsed } = readProject(this.ts, this.#config ?? "");
    const { exclude } = (parsed.raw ?? {}) as { exclude?: unknown };
    return (Array.isArray(exclude) ? exclude : []).map((pattern) =>
      normalize(resolve(path, "..", String(pattern).replace("${configDir}", "."))),
    );
  });

  constructor(
    private readonly ts: Compiler,
    private readonly program: ts.Program,
    private readonly problems: Problems,
  ) {
    [this.#config] = configFilesOf(program.getCompilerOptions());
  }

  /** If the program has this file only through an import, warns of the aspects near it that the program lacks. */
  reportNear({ fileName }: ts.SourceFile): void {
    const file = normalize(fileName);
    if (!this.#config || this.#roots().has(file)) return;
    const { sys } = this.ts;
    const home = this.#homeOf(posix.dirname(file));
    const folder = topFolder(home, file) ?? home;
    if (this.#searched.has(folder)) return;
    this.#searched.add(folder);
    const nearby = sys.readDirectory(folder, undefined, this.#excluded(), [folder === home ? "*" : "**/*"]);
    for (const path of nearby.filter(isTypeScriptSource)) {
      if (this.program.getSourceFile(path) || this.#homeOf(posix.dirname(path)) !== home) continue;
      const text = sys.readFile(path) ?? "";
      if (IMPORTS_HEDDLE.test(text) && DECLARES_ASPECT.test(text))
        this.problems.report(undefined, "aspectLeftOut", shown(path), shown(this.#config));
    }
  }

  /** The nearest folder that is a project or a package. */
  #homeOf(folder: string): string {
    return cached(this.#homes, folder, () => {
      const parent = posix.dirname(folder);
      const isHome = ["tsconfig.json", "package.json"].some((name) => this.ts.sys.fileExists(`${folder}/${name}`));
      return isHome || parent === folder ? folder : this.#homeOf(parent);
    });
  }
}
