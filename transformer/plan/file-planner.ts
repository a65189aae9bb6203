// Collects each file's plan, and turns the model's objects into references that are right from that file.
import type { Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import type { ClassReference } from "../model/source.js";
import { ancestorsOf, type AnnotationUse, type TypeDeclaration } from "../model/types.js";
import type { SourceModule, World } from "../model/world.js";
import { superclassChain } from "../pointcut/hierarchy.js";
import type { Brand } from "../pointcut/residue.js";
import type { ClassPlan, FilePlan, PlannedAnnotation, PlannedBrand } from "./file-plan.js";

export class FilePlanner {
  readonly files = new Map<string, FilePlan>();
  /** The imports that weaving adds between the program's files. */
  readonly addedImports = new Map<string, Set<string>>();
  readonly #modules: ReadonlyMap<string, SourceModule>;
  readonly #classes = new Map<TypeDeclaration, ClassPlan>();
  readonly #brands = new Map<Brand, PlannedBrand>();

  constructor(
    private readonly world: World,
    private readonly problems: Problems,
  ) {
    this.#modules = new Map(world.modules.map((module) => [module.file, module]));
    for (const module of world.modules) {
      if (module.erasures.length) this.file(module.file);
      for (const use of module.effectfulAnnotations) this.annotation(use, use.host);
    }
    for (const use of world.publishedAnnotations) this.annotation(use, undefined);
  }

  file(file: string): FilePlan {
    return cached(this.files, file, () => {
      const { format, erasures, path } = this.#modules.get(file) as SourceModule;
      if (format === "script") this.problems.report({ file, start: 0, length: 0 }, "scriptTarget", path);
      const empty = { classes: [], shadows: [], loads: [], lazyImports: [], loadsInCycle: false };
      return { format: format === "cjs" ? format : "esm", erasures, ...empty };
    });
  }

  class(declaration: TypeDeclaration): ClassPlan {
    return cached(this.#classes, declaration, () => {
      const plan = { node: declaration.node, twins: [], brands: [], captures: [], introductions: [] };
      this.file(declaration.span.file).classes.push(plan);
      return plan;
    });
  }

  /** Calls `blocked` with the reason if `file` cannot reach the class. */
  reference(file: string, declaration: TypeDeclaration, blocked: (reason: string) => void): ClassReference {
    const link = this.world.link(file, declaration);
    if ("obstacle" in link) {
      blocked(link.obstacle);
      return { path: [declaration.name] };
    }
    if (declaration.origin === "program") this.#addImport(file, declaration.span.file);
    return link.reference;
  }

  /** Asking for a brand is what puts it on its classes. */
  brand(brand: Brand): PlannedBrand {
    return cached(this.#brands, brand, () => {
      const planned = { id: brand.id, label: brand.label, exact: brand.exact };
      for (const carrier of brand.carriers.keys())
        this.class(carrier).brands.push({ brand: planned, annotation: undefined });
      return planned;
    });
  }

  /** The same, for a brand whose annotation is read and not only looked for. */
  brandWithValue(brand: Brand): PlannedBrand {
    const planned = this.brand(brand);
    for (const [carrier, use] of brand.carriers) {
      const entry = this.class(carrier).brands.find((each) => each.brand === planned);
      if (entry && use) entry.annotation ??= this.annotation(use, carrier);
    }
    return planned;
  }

  /** `reader` is the class whose members read it, or undefined for code that is moved out of its class. */
  annotation(use: AnnotationUse, reader: TypeDeclaration | undefined): PlannedAnnotation {
    const { id, decorator, constants, host, node, erased } = use;
    const identity = { id, name: decorator.name, packageName: decorator.packageName };
    if (constants) return { ...identity, source: constants };
    if (use.isPreset) this.problems.report(host.span, "presetArguments", host.name, decorator.name);

    // A library's own build has published its values.
    if (host.origin === "program") {
      const { captures } = this.class(host);
      let capture = captures.find((each) => each.node === node);
      if (!capture)
        captures.push((capture = { node, annotation: { ...identity, source: "captured" }, erased, publish: false }));
      if (reader === host) return capture.annotation;
      capture.publish = true;
    }
    // A class loads what it extends, but not what it only implements.
    const isImplemented = reader && ancestorsOf(reader).has(host) && !superclassChain(reader).includes(host);
    if (isImplemented && host.origin === "program") this.#load(reader.span.file, host.span.file);
    else if (isImplemented) this.#loadLibrary(reader, host);
    return { ...identity, source: "published" };
  }

  #load(file: string, loaded: string): void {
    const { loads } = this.file(file);
    const specifier = this.world.specifier(file, loaded);
    if (file !== loaded && !loads.includes(specifier)) loads.push(specifier);
    this.#addImport(file, loaded);
  }

  #loadLibrary(reader: TypeDeclaration, host: TypeDeclaration): void {
    const { loads } = this.file(reader.span.file);
    const { from } = this.reference(reader.span.file, host, (reason) =>
      this.problems.report(reader.span, "annotationOutOfReach", reader.name, host.name, reason),
    );
    if (from && !loads.includes(from)) loads.push(from);
  }

  #addImport(file: string, imported: string): void {
    if (file !== imported) cached(this.addedImports, file, () => new Set()).add(imported);
  }
}
