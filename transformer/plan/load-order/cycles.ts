// The imports that weaving adds can close a cycle. Most cycles are harmless, and under CommonJS an added import
// can wait until first use. For the rest, this plays out how the cycle loads from each of its modules, and
// reports any use of something not yet loaded that the plain build did not have.
import type { Problems } from "../../diagnostics/problems.js";
import { cached, reachable } from "../../model/collections.js";
import type { Shadow } from "../../model/shadows.js";
import type { NodeId, Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { LoadStep, SourceModule, World } from "../../model/world.js";
import type { FilePlanner } from "../file-planner.js";
import { type Edges, findCycles, shortestPath } from "./import-graph.js";
import { SetUpOrder } from "./set-up-modules.js";

interface EarlyUse {
  readonly user: string;
  readonly needed: string;
  readonly span: Span;
  /** It gives undefined. Any other throws. */
  readonly isSilent: boolean;
}

export class LoadOrder {
  readonly #modules: ReadonlyMap<string, SourceModule>;
  readonly #advised = new Map<string, Map<NodeId, TypeDeclaration[]>>();
  readonly #inCycle = new Set<string>();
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
    this.#checkAwaitedImports();
    const cycles = findCycles([...this.#modules.keys()], this.#wovenImports);
    for (const file of cycles.flatMap((cycle) => [...cycle])) this.#inCycle.add(file);
    for (const cycle of cycles) {
      for (const file of cycle) {
        const plan = this.files.files.get(file);
        const closing = this.#added(file).filter((imported) => cycle.has(imported));
        if (plan) plan.loadsInCycle = true;
        if (plan?.format === "cjs") plan.lazyImports.push(...closing.map((each) => this.world.specifier(file, each)));
      }
      if ([...cycle].some((file) => this.#added(file).some((imported) => cycle.has(imported)))) this.#checkCycle(cycle);
    }
    new SetUpOrder(this.world, this.files, this.#aspectFilesRunBy, this.problems).check();
  }

  #module(file: string): SourceModule {
    return this.#modules.get(file) as SourceModule;
  }

  #added(file: string): string[] {
    return [...(this.files.addedImports.get(file) ?? [])];
  }

  /** In the order that emit/file/header.ts writes them. */
  readonly #wovenImports = (file: string): readonly string[] => {
    const [added, own] = [this.#added(file), this.#module(file).imports];
    return this.#inCycle.has(file) ? [...added, ...own] : [...own, ...added];
  };

  #pathOf(file: string): string {
    return this.#module(file).path;
  }

  /** `await import("./a.js")` never returns if a.js now imports the module that is waiting for it. */
  #checkAwaitedImports(): void {
    const added = [...this.files.addedImports.values()].flatMap((imported) => [...imported]);
    for (const waiting of reachable(added, this.#wovenImports)) {
      for (const { file, span } of this.#module(waiting).awaitedImports) {
        const leadsBack = (edges: Edges): boolean => reachable([file], edges).has(waiting);
        if (!leadsBack(this.#wovenImports) || leadsBack((each) => this.#module(each).imports)) continue;
        const cycle = [waiting, ...shortestPath(file, waiting, this.#wovenImports)].map((each) => this.#pathOf(each));
        this.problems.report(span, "awaitedCycle", cycle);
      }
    }
  }

  /** The members of the cycle that load first when the program starts, from any of the modules that nothing imports. */
  #entriesOf(cycle: ReadonlySet<string>): Set<string> {
    const imported = new Set(this.world.modules.flatMap(({ imports }) => imports));
    const unimported = [...this.#modules.keys()].filter((file) => !imported.has(file));
    // An aspect's file is a start only if no other start leads to it, as when the aspect is written in main.ts.
    const added = new Set([...this.files.addedImports.values()].flatMap((each) => [...each]));
    const reached = reachable(
      unimported.filter((file) => !added.has(file)),
      this.#wovenImports,
    );
    const starts = unimported.filter((file) => !added.has(file) || !reached.has(file));

    const entries = new Map<string, string | undefined>();
    const entryFrom = (file: string): string | undefined => {
      if (cycle.has(file)) return file;
      if (entries.has(file)) return entries.get(file);
      entries.set(file, undefined);
      for (const next of this.#wovenImports(file)) if (!entries.get(file)) entries.set(file, entryFrom(next));
      return entries.get(file);
    };
    const found = new Set(starts.flatMap((file) => entryFrom(file) ?? []));
    // If every module is imported by another, any may be the start.
    return found.size ? found : new Set(cycle);
  }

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

  readonly #aspectFilesRunBy = (step: LoadStep): string[] => [...this.#aspectsRunBy(step)].map(({ span }) => span.file);

  #checkCycle(cycle: ReadonlySet<string>): void {
    const actual = this.#entriesOf(cycle);
    const isEntry = (file: string): boolean => actual.has(file);
    const entries = [...cycle].sort();
    const early = [...entries.filter(isEntry), ...entries.filter((file) => !isEntry(file))];
    let first: { use: EarlyUse; entry: string } | undefined;
    for (const entry of early) {
      const woven = this.#earlyUses(entry, cycle, true);
      const plain = woven.length ? this.#earlyUses(entry, cycle, false) : [];
      const added = woven.filter(
        ({ user, needed }) => !plain.some((other) => other.user === user && other.needed === needed),
      );
      const failing = isEntry(entry) ? added[0] : added.find(({ isSilent }) => isSilent);
      if (failing && isEntry(entry))
        return this.problems.report(failing.span, "importCycle", ...this.#detailsOf(failing));
      if (failing)
        return this.problems.report(failing.span, "unsetInCycle", ...this.#detailsOf(failing), this.#pathOf(entry));
      first ??= added[0] && { use: added[0], entry };
      // ES modules have no silent use to look further for.
      if (first && entries.every((file) => this.#module(file).format === "esm")) break;
    }
    if (first)
      this.problems.report(
        first.use.span,
        "possibleImportCycle",
        ...this.#detailsOf(first.use),
        this.#pathOf(first.entry),
      );
  }

  #detailsOf({ user, needed }: EarlyUse): [cycle: string[], user: string, needed: string] {
    const there = shortestPath(needed, user, this.#wovenImports);
    const back = shortestPath(user, needed, this.#wovenImports);
    return [[...there, ...back.slice(1)].map((file) => this.#pathOf(file)), this.#pathOf(user), this.#pathOf(needed)];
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
        const aspectFiles = woven ? this.#aspectFilesRunBy(step) : [];
        for (const aspectFile of aspectFiles) load(aspectFile);
        for (const needed of [...step.reads, ...aspectFiles]) {
          if (needed === file || !loading.has(needed)) continue;
          const isSilent = this.#module(needed).format === "cjs" && [...step.reads].includes(needed);
          uses.push({ user: file, needed, span: step.span, isSilent });
        }
      }
      loading.delete(file);
    };
    load(entry);
    return uses;
  }
}
