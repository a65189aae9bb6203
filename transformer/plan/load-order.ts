// The imports that weaving adds can close a cycle. Most cycles are harmless, and under CommonJS an added import
// can wait until first use. For the rest, this plays out how the cycle loads from each of its modules, and
// reports any use of something not yet loaded that the plain build did not have.
import type { Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import type { Shadow } from "../model/shadows.js";
import type { NodeId, Span } from "../model/source.js";
import type { TypeDeclaration } from "../model/types.js";
import type { LoadStep, SourceModule, World } from "../model/world.js";
import type { FilePlanner } from "./file-planner.js";
import { findCycles, shortestPath } from "./graph.js";

interface EarlyUse {
  readonly user: string;
  readonly needed: string;
  readonly span: Span;
}

export class LoadOrder {
  readonly #modules: ReadonlyMap<string, SourceModule>;
  readonly #advised = new Map<string, Map<NodeId, TypeDeclaration[]>>();
  readonly #aspectsRun = new Map<LoadStep, ReadonlySet<TypeDeclaration>>();

  constructor(
    private readonly world: World,
    private readonly files: FilePlanner,
    aspectsAt: ReadonlyMap<Shadow, ReadonlySet<TypeDeclaration>>,
    private readonly problems: Problems,
  ) {
    this.#modules = new Map(world.modules.map((module) => [module.file, module]));
    for (const [{ span, node }, aspects] of aspectsAt) {
      cached(
        cached(this.#advised, span.file, () => new Map()),
        node,
        () => [],
      ).push(...aspects);
    }
  }

  check(aspects: readonly TypeDeclaration[]): void {
    if (!this.#advised.size && !this.files.addedImports.size) return;
    for (const aspect of aspects) this.#checkOwnFile(aspect);
    for (const cycle of findCycles([...this.#modules.keys()], this.#wovenImports)) {
      for (const file of cycle) {
        const plan = this.files.files.get(file);
        const closing = this.#added(file).filter((imported) => cycle.has(imported));
        if (plan?.format === "cjs") plan.lazyImports.push(...closing.map((each) => this.world.specifier(file, each)));
        else if (plan) plan.loadsInCycle = true;
      }
      if ([...cycle].some((file) => this.#added(file).some((imported) => cycle.has(imported)))) this.#checkCycle(cycle);
    }
  }

  #module(file: string): SourceModule {
    return this.#modules.get(file) as SourceModule;
  }

  #added(file: string): string[] {
    return [...(this.files.addedImports.get(file) ?? [])];
  }

  readonly #wovenImports = (file: string): readonly string[] => [...this.#added(file), ...this.#module(file).imports];

  #checkOwnFile(aspect: TypeDeclaration): void {
    const { file, start } = aspect.span;
    const early = this.#modules
      .get(file)
      ?.loadSteps.find((step) => step.span.start + step.span.length < start && this.#aspectsRunBy(step).has(aspect));
    if (early) this.problems.report(early.span, "adviceBeforeAspect", aspect.name);
  }

  #aspectsRunBy(step: LoadStep): ReadonlySet<TypeDeclaration> {
    return cached(this.#aspectsRun, step, () => {
      const runs = [...step.runs].flatMap(([file, nodes]) =>
        [...nodes].flatMap((node) => this.#advised.get(file)?.get(node) ?? []),
      );
      return new Set(runs);
    });
  }

  #checkCycle(cycle: ReadonlySet<string>): void {
    const imported = new Set(this.world.modules.flatMap(({ imports }) => imports));
    const fromOutside = new Set(
      this.world.modules.flatMap(({ file }) => (cycle.has(file) ? [] : this.#wovenImports(file))),
    );
    const isEntry = (file: string): boolean => fromOutside.has(file) || !imported.has(file);
    const entries = [...cycle].sort();
    for (const entry of [...entries.filter(isEntry), ...entries.filter((file) => !isEntry(file))]) {
      const woven = this.#earlyUses(entry, cycle, true);
      const plain = woven.length ? this.#earlyUses(entry, cycle, false) : [];
      const use = woven.find(
        ({ user, needed }) => !plain.some((other) => other.user === user && other.needed === needed),
      );
      if (!use) continue;
      const pathOf = (file: string): string => this.#module(file).path;
      const there = shortestPath(use.needed, use.user, this.#wovenImports);
      const back = shortestPath(use.user, use.needed, this.#wovenImports);
      const details = [[...there, ...back.slice(1)].map(pathOf), pathOf(use.user), pathOf(use.needed)] as const;
      if (isEntry(entry)) this.problems.report(use.span, "importCycle", ...details);
      else this.problems.report(use.span, "possibleImportCycle", ...details, pathOf(entry));
      return;
    }
  }

  /** Loads the cycle as Node would, starting at `entry`. */
  #earlyUses(entry: string, cycle: ReadonlySet<string>, woven: boolean): EarlyUse[] {
    const loading = new Set<string>();
    const started = new Set<string>();
    const uses: EarlyUse[] = [];
    const load = (file: string): void => {
      if (started.has(file) || !cycle.has(file)) return;
      started.add(file);
      loading.add(file);
      const module = this.#module(file);
      for (const next of woven && module.format === "esm" ? this.#wovenImports(file) : module.imports) load(next);
      for (const step of module.loadSteps) {
        const aspectFiles = woven ? [...this.#aspectsRunBy(step)].map(({ span }) => span.file) : [];
        for (const aspectFile of aspectFiles) load(aspectFile);
        for (const needed of [...step.reads, ...aspectFiles]) {
          if (needed !== file && loading.has(needed)) uses.push({ user: file, needed, span: step.span });
        }
      }
      loading.delete(file);
    };
    load(entry);
    return uses;
  }
}
