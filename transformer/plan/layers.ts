// Writes what runs at each shadow into its file's plan.
import { message, type Problems } from "../diagnostics/problems.js";
import type { MethodAdvice } from "../model/aspects.js";
import { cached } from "../model/collections.js";
import type { Shadow } from "../model/shadows.js";
import type { ClassReference } from "../model/source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/types.js";
import type { Hierarchy } from "../pointcut/hierarchy.js";
import type { Residue, Value } from "../pointcut/residue.js";
import type { Application } from "./applications.js";
import type { Aspect } from "./aspects.js";
import { reportEach } from "./checks.js";
import type {
  AdviceLayer,
  Layer,
  PlannedAnnotation,
  PlannedAspect,
  PlannedSite,
  PlannedTest,
  PlannedValue,
} from "./file-plan.js";
import type { FilePlanner } from "./file-planner.js";
import { wraps } from "./needs.js";
import { overridesOf, returnsPromise } from "./promises.js";

type Calling = Pick<AdviceLayer, "joinPoint" | "needsSite" | "returnsPromise">;

export class LayerPlanner {
  /** The aspects whose classes each shadow's code touches. */
  readonly aspectsAt = new Map<Shadow, Set<TypeDeclaration>>();
  readonly #aspects: ReadonlyMap<TypeDeclaration, Aspect>;
  readonly #calling = new Map<MethodAdvice, Calling>();
  readonly #blocked = new Map<TypeDeclaration, Map<Shadow, string>>();

  constructor(
    private readonly files: FilePlanner,
    aspects: readonly Aspect[],
    private readonly hierarchy: Hierarchy,
  ) {
    this.#aspects = new Map(aspects.map((aspect) => [aspect.declaration, aspect]));
  }

  add(shadow: Shadow, applications: readonly Application[], outermost: readonly Layer[]): void {
    const layers = [...outermost, ...applications.map((application) => this.#layer(application))];
    const needsSite = layers.some(
      (layer) => layer.kind === "advisor" || layer.kind === "controller" || ("needsSite" in layer && layer.needsSite),
    );
    // Plain before advice is the same whatever the function returns, so its return type is never inferred.
    const onlyEnters = layers.every(
      (layer) => layer.kind === "attach" || (layer.kind === "before" && layer.returnsPromise === "never"),
    );
    this.files.file(shadow.span.file).shadows.push({
      kind: shadow.kind,
      node: shadow.node,
      owner: shadow.member.owner.name,
      name: shadow.member.name,
      layers,
      site: needsSite ? this.#site(shadow) : undefined,
      completion: onlyEnters && !needsSite ? shadow.writtenCompletion : shadow.completion,
      returnsThenable: !onlyEnters && shadow.returnsThenable,
      repeatableDefaults: layers.some(wraps) ? shadow.repeatableDefaults : [],
      fixedArguments: shadow.member.kind === "constructor" ? shadow.arguments.filter(({ rest }) => !rest).length : 0,
    });
  }

  /** How an advice is called: the less of its join point it reads, the less is built. */
  calling(advice: MethodAdvice): Calling {
    return cached(this.#calling, advice, (): Calling => {
      const { joinPoint, canTwin } = advice.method;
      const promise = { returnsPromise: returnsPromise(advice, this.hierarchy) };
      if (!joinPoint) return { ...promise, joinPoint: "none", needsSite: false };
      const reads = overridesOf(advice, this.hierarchy).length ? undefined : joinPoint.reads;
      if (!reads || (advice.kind === "around" && !canTwin)) return { ...promise, joinPoint: "whole", needsSite: true };
      const needsSite = reads.some((member) => member !== "target" && member !== "args");
      return { ...promise, joinPoint: advice.kind === "around" ? "twin" : reads, needsSite };
    });
  }

  reportUnreachable(problems: Problems): void {
    for (const [declaration, reasons] of this.#blocked) {
      const span = this.#aspects.get(declaration)?.settings.span;
      reportEach(problems, span ?? [...reasons.keys()][0]?.span, [...reasons.keys()], (joinPoint, others, shadow) =>
        message("cannotImport", declaration.name, joinPoint, others, reasons.get(shadow) ?? ""),
      );
    }
  }

  #layer(application: Application): Layer {
    const { shadow } = application;
    const test = this.#test(application.test, shadow);
    if (application.kind === "attach")
      return { kind: "attach", test, aspect: this.#aspect(application.aspect.declaration, shadow) };
    if (application.kind === "flow") {
      const bindings = [...application.bindings].map(([name, value]) => [name, this.#value(value, shadow)] as const);
      return { kind: "flow", test, flow: application.flow.id, bindings };
    }
    const { declaration } = application.advice;
    const aspect = this.#aspect(application.advice.aspect.declaration, shadow);
    if (declaration.kind === "advisor") return { kind: "advisor", test, aspect, field: declaration.name };
    const values = application.values.map((value) => this.#value(value, shadow));
    return { kind: declaration.kind, test, aspect, method: declaration.name, values, ...this.calling(declaration) };
  }

  #site(shadow: Shadow): PlannedSite {
    const { member, location } = shadow;
    const { parameters, returnText } = member.signature;
    const annotations = [...member.annotations, ...member.owner.annotations].filter(({ erased }) => erased);
    return {
      memberKind: member.kind,
      modifiers: member.modifiers,
      returnType: returnText,
      declaringTypeName: shadow.declaringTypeName,
      name: member.name,
      parameters: parameters.map(({ name, rest, typeText }) => `${rest ? "..." : ""}${name}: ${typeText}`),
      location,
      annotations: annotations.map((use) => this.#annotation(use, shadow)),
    };
  }

  #annotation(use: AnnotationUse, shadow: Shadow): PlannedAnnotation {
    return this.files.annotation(use, shadow.kind === "execution" ? shadow.within : undefined);
  }

  #reference(declaration: TypeDeclaration, shadow: Shadow): ClassReference {
    return this.files.reference(shadow.span.file, declaration, (reason) =>
      cached(this.#blocked, declaration, () => new Map()).set(shadow, reason),
    );
  }

  #aspect(declaration: TypeDeclaration, shadow: Shadow): PlannedAspect {
    cached(this.aspectsAt, shadow, () => new Set()).add(declaration);
    const owner = this.#aspects.get(declaration)?.settings.per?.owner;
    return { name: declaration.name, class: this.#reference(declaration, shadow), ...(owner && { owner }) };
  }

  #test(test: Residue, shadow: Shadow): PlannedTest {
    if (typeof test === "boolean") return test;
    switch (test.kind) {
      case "not":
        return { kind: "not", operand: this.#test(test.operand, shadow) };
      case "and":
      case "or":
        return { kind: test.kind, operands: test.operands.map((operand) => this.#test(operand, shadow)) };
      case "array":
        return { ...test, value: this.#value(test.value, shadow), each: this.#test(test.each, shadow) };
      case "instanceof":
        return { ...test, value: this.#value(test.value, shadow), class: this.#reference(test.class, shadow) };
      case "branded":
        return { ...test, value: this.#value(test.value, shadow), brand: this.files.brand(test.brand) };
      case "condition":
      case "hasInstance":
        return { ...test, aspect: this.#aspect(test.aspect, shadow) };
      case "restLength":
      case "inFlow":
        return test;
      default:
        return { ...test, value: this.#value(test.value, shadow) };
    }
  }

  #value(value: Value, shadow: Shadow): PlannedValue {
    switch (value.kind) {
      case "annotation":
        return { ...value, annotation: this.#annotation(value.annotation, shadow) };
      case "classAnnotation":
        return { ...value, of: this.#value(value.of, shadow), brand: this.files.brandWithValue(value.brand) };
      case "choice": {
        const [then, otherwise] = [this.#value(value.then, shadow), this.#value(value.otherwise, shadow)];
        return { ...value, test: this.#test(value.test, shadow), then, otherwise };
      }
      default:
        return value;
    }
  }
}
