// Collects each file's plan, and turns the model's objects into references that are right from that file.
import { ANNOTATION_VARIES } from "../diagnostics/catalogue.js";
import type { Problems } from "../diagnostics/problems.js";
import type { AdvisorField } from "../model/aspects.js";
import { cached } from "../model/collections.js";
import type { PresetUse } from "../model/presets.js";
import { isWrittenIn, type Shadow } from "../model/shadows.js";
import type { ClassReference } from "../model/source.js";
import {
  ancestorsOf,
  type AnnotationUse,
  type PartCall,
  superclassChain,
  type TypeDeclaration,
} from "../model/types.js";
import type { SourceModule, World } from "../model/world.js";
import type { Brand } from "../pointcut/residue.js";
import {
  type AnnotatePlan,
  type Capture,
  type ClassPlan,
  emptyClassPlan,
  type Evaluations,
  type FilePlan,
  type PlannedAnnotation,
  type PlannedBrand,
  type PresetPlan,
} from "./file-plan.js";

export class FilePlanner {
  readonly files = new Map<string, FilePlan>();
  /** The imports that weaving adds between the program's files. */
  readonly addedImports = new Map<string, Set<string>>();
  readonly #modules: ReadonlyMap<string, SourceModule>;
  /** For each file, the classes of the program that it reaches through those imports. */
  readonly #imported = new Map<string, Set<TypeDeclaration>>();
  readonly #classes = new Map<TypeDeclaration, ClassPlan>();
  readonly #captures = new Map<AnnotationUse, Capture>();
  readonly #presetOf = new Map<AnnotationUse, PresetUse>();
  readonly #brands = new Map<Brand, PlannedBrand>();

  constructor(
    private readonly world: World,
    private readonly problems: Problems,
  ) {
    this.#modules = new Map(world.modules.map((module) => [module.file, module]));
    for (const preset of world.modules.flatMap(({ presetUses }) => presetUses)) {
      for (const part of preset.parts) this.#presetOf.set(part, preset);
      for (const { erased, call } of preset.parts) if (erased) this.#expect(preset, call);
    }
    for (const call of world.publishedParts) this.#weavePart(call);
    for (const module of world.modules) {
      for (const call of module.annotationCalls) this.#weavePart(call);
      if (module.erasures.length || module.annotateCalls.length) this.file(module.file);
      for (const use of module.effectfulAnnotations) this.#capture(use);
    }
    for (const use of world.publishedAnnotations) this.annotation(use, undefined);
  }

  file(file: string): FilePlan {
    return cached(this.files, file, () => {
      const { format, erasures, path, annotateCalls: calls } = this.#modules.get(file) as SourceModule;
      if (format === "script") this.problems.report({ file, start: 0, length: 0 }, "scriptTarget", path);
      const annotateCalls = calls.map(({ node, literals, runs }) => ({
        node,
        literals,
        runs,
        captures: [],
        presets: [],
      }));
      const empty = { classes: [], shadows: [], partCalls: [], loads: [], lazyImports: [], loadsInCycle: false };
      return { format: format === "cjs" ? format : "esm", erasures, annotateCalls, ...empty };
    });
  }

  class(declaration: TypeDeclaration): ClassPlan {
    return cached(this.#classes, declaration, () => {
      const plan = emptyClassPlan(declaration.node);
      this.file(declaration.span.file).classes.push(plan);
      return plan;
    });
  }

  /** Gives whether any of its interceptors gets one. Another package's file may have no Heddle to import. */
  giveTwins({ invokers, owner }: AdvisorField): boolean {
    const near = invokers.filter(({ file }) => {
      const module = this.#modules.get(file);
      return module && module.format !== "script" && module.declaration.packageName === owner.packageName;
    });
    for (const { file, node } of near) {
      const planned = (this.file(file).invokers ??= []);
      if (!planned.includes(node)) planned.push(node);
    }
    return near.length > 0;
  }

  /** Calls `blocked` with the reason if `file` cannot reach the class. */
  reference(file: string, declaration: TypeDeclaration, blocked: (reason: string) => void): ClassReference {
    const link = this.world.link(file, declaration);
    if ("obstacle" in link) {
      blocked(link.obstacle);
      return { path: [declaration.name] };
    }
    if (declaration.origin === "program") {
      this.#addImport(file, declaration.span.file);
      cached(this.#imported, file, () => new Set()).add(declaration);
    }
    return link.reference;
  }

  /** Has `file` find an aspect by its id. The import stays if the file needs it for anything else. */
  unimport(file: string, aspect: TypeDeclaration): void {
    const [imported, home] = [this.#imported.get(file), aspect.span.file];
    const link = this.world.link(file, aspect);
    if (file === home || "obstacle" in link || !imported?.delete(aspect)) return;
    const plan = this.file(file);
    (plan.unimported ??= []).push({ class: link.reference, id: aspect.id });
    this.class(aspect).publishedAs = aspect.id;
    const isStillNeeded =
      [...imported].some(({ span }) => span.file === home) || plan.loads.includes(this.world.specifier(file, home));
    if (!isStillNeeded) this.addedImports.get(file)?.delete(home);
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

  /** An annotation as the code that is woven for `shadow` reads it. */
  annotationAt(use: AnnotationUse, shadow: Shadow): PlannedAnnotation {
    const { givenTo, constants, span } = use;
    if (!givenTo || constants)
      return this.annotation(use, shadow.kind === "execution" && !shadow.forwards ? shadow.within : undefined);
    if (isWrittenIn(givenTo, shadow)) return this.#capture(use).annotation;
    if (givenTo.runs === "different") this.problems.report(span, "annotationVaries", ANNOTATION_VARIES.readElsewhere);
    return this.annotation(use, undefined);
  }

  /** `reader` is the class whose members read it, or undefined for code that is moved out of its class. */
  annotation(use: AnnotationUse, reader: TypeDeclaration | undefined): PlannedAnnotation {
    const { constants, host } = use;
    const identity = identityOf(use);
    if (constants) return { ...identity, source: constants };
    // A library's own build has published its values.
    if (host.origin === "program") {
      const capture = this.#capture(use);
      if (reader === host) return capture.annotation;
      if (use.varies) this.problems.report(use.span, "inheritedValueVaries", identity.name);
      capture.publish = true;
    }
    // A class loads what it extends, but not what it only implements.
    const isImplemented = reader && ancestorsOf(reader).has(host) && !superclassChain(reader).includes(host);
    if (isImplemented && host.origin === "program") this.#load(reader.span.file, host.span.file);
    else if (isImplemented) this.#loadLibrary(reader, host);
    return { ...identity, source: "published" };
  }

  #capture(use: AnnotationUse): Capture {
    return cached(this.#captures, use, () => {
      const annotation: PlannedAnnotation = { ...identityOf(use), source: use.givenTo ? "given" : "captured" };
      const capture = { node: use.node, annotation, erased: use.erased, publish: false };
      const preset = this.#presetOf.get(use);
      const index = preset?.parts.findIndex((part) => part === use) ?? -1;
      const part = preset && use.call && this.#expect(preset, use.call).parts[index];
      if (part) part.capture = capture;
      else this.#evaluationsOf(use).captures.push(capture);
      return capture;
    });
  }

  #evaluationsOf({ host, givenTo }: Pick<PresetUse, "host" | "givenTo">): Evaluations {
    if (!givenTo) return this.class(host);
    return this.file(givenTo.file).annotateCalls.find(({ node }) => node === givenTo.node) as AnnotatePlan;
  }

  /** Has the use of a preset wait for the arguments of `call`, as often as it is applied. */
  #expect(preset: PresetUse, call: PartCall): PresetPlan {
    const { node, erased, parts } = preset;
    const { presets } = this.#evaluationsOf(preset);
    let plan = presets.find((each) => each.node === node);
    if (!plan)
      presets.push((plan = { node, erased, parts: parts.map(({ call: { key } }) => ({ key, isExpected: false })) }));
    for (const part of plan.parts) part.isExpected ||= part.key === call.key;
    this.#weavePart(call);
    return plan;
  }

  #weavePart({ place, key, name, erased }: PartCall): void {
    if (!place) return;
    const { partCalls } = this.file(place.file);
    if (!partCalls.some(({ node }) => node === place.node)) partCalls.push({ node: place.node, key, name, erased });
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

function identityOf({ id, decorator }: AnnotationUse): Omit<PlannedAnnotation, "source"> {
  return { id, name: decorator.name, packageName: decorator.packageName };
}
