// Writes what runs at each shadow into its file's plan.
import { message, type Problems } from "../diagnostics/problems.js";
import type { Ahead, JoinPointMember, MethodAdvice } from "../model/aspects.js";
import { cached } from "../model/collections.js";
import { heldKindOf } from "../model/interceptors.js";
import type { Shadow } from "../model/shadows.js";
import type { ClassReference } from "../model/source.js";
import type { TypeDeclaration } from "../model/types.js";
import type { Hierarchy } from "../pointcut/hierarchy.js";
import type { Residue, Value } from "../pointcut/residue.js";
import { reportEach } from "./advice-checks.js";
import type { Application } from "./applications.js";
import type { Aspect } from "./aspects.js";
import { overridesOf, returnsPromise } from "./async-advice.js";
import type { AdviceLayer, Layer, PlannedAspect, PlannedTest, PlannedValue, SiteFacts } from "./file-plan.js";
import type { FilePlanner } from "./file-planner.js";
import { type LayerPart, needsObject, partsOf, wraps } from "./layer-traits.js";
import type { SitePlanner } from "./sites.js";

type Calling = Pick<AdviceLayer, "joinPoint" | "needsSite" | "returnsPromise">;

export class LayerPlanner {
  /** The aspects whose classes each shadow's code touches. */
  readonly aspectsAt = new Map<Shadow, Set<TypeDeclaration>>();
  readonly #aspects: ReadonlyMap<TypeDeclaration, Aspect>;
  readonly #calling = new Map<MethodAdvice, Calling>();
  readonly #blocked = new Map<TypeDeclaration, Map<Shadow, string>>();

  constructor(
    private readonly files: FilePlanner,
    private readonly sites: SitePlanner,
    aspects: readonly Aspect[],
    private readonly hierarchy: Hierarchy,
  ) {
    this.#aspects = new Map(aspects.map((aspect) => [aspect.declaration, aspect]));
  }

  add(shadow: Shadow, applications: readonly Application[], outermost: readonly Layer[], facts?: SiteFacts): void {
    const ahead = outermost.length ? [] : this.#runAhead(shadow, applications);
    const own = applications.map((application) => this.#layer(application));
    const layers = [
      ...outermost,
      ...own.map((layer, index) => (ahead[index] ? { ...layer, ahead: ahead[index] } : layer)),
    ];
    const needsSite = layers.some(
      (layer) => layer.kind === "advisor" || layer.kind === "controller" || ("needsSite" in layer && layer.needsSite),
    );
    // Plain before advice is the same whatever the function returns, so its return type is never inferred.
    const onlyEnters = layers.every(
      (layer) => layer.kind === "attach" || (layer.kind === "before" && layer.returnsPromise === "never"),
    );
    const usesTarget = (): boolean => layers.some(needsObject) || this.#mayRead("target", applications);
    this.files.file(shadow.span.file).shadows.push({
      kind: shadow.kind,
      node: shadow.node,
      owner: shadow.member.owner.name,
      name: shadow.member.name,
      layers,
      site: needsSite
        ? {
            ...this.sites.at(shadow, this.#mayRead("caller", applications), applications.length > 0),
            ...(facts && { facts }),
          }
        : undefined,
      object: shadow.within.kind === "object" && usesTarget() ? shadow.object : undefined,
      completion: onlyEnters && !needsSite ? shadow.writtenCompletion : shadow.completion,
      promised: onlyEnters && !needsSite ? undefined : shadow.promised,
      returnsThenable: !onlyEnters && shadow.returnsThenable,
      repeatableDefaults: layers.some(wraps) ? shadow.repeatableDefaults : [],
      fixedArguments:
        shadow.member.kind === "constructor" || shadow.forwards
          ? shadow.arguments.filter(({ rest }) => !rest).length
          : 0,
      ...(shadow.forwards && { forwards: shadow.forwards }),
      ...(shadow.isHandedOver && readsUndeclared(shadow, layers) && { takesMore: true as const }),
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
    if (application.kind === "supplied") {
      const { interceptor, label, unlessServed } = application;
      const unlessIn = application.unlessIn.map(({ advice }) => ({
        aspect: this.#aspect(advice.aspect.declaration, shadow),
        field: advice.declaration.name,
      }));
      return { kind: "advisor", test, interceptor, label, unlessIn, unlessServed };
    }
    const {
      advice: { declaration },
      held,
    } = application;
    const aspect = this.#aspect(application.advice.aspect.declaration, shadow);
    if (declaration.kind === "advisor") {
      const isDirect = !held && this.files.giveTwins(declaration);
      return {
        kind: "advisor",
        test,
        aspect,
        field: declaration.name,
        ...(held && { held }),
        ...(isDirect && { isDirect }),
      };
    }
    const values = application.values.map((value) => this.#value(value, shadow));
    return { kind: declaration.kind, test, aspect, method: declaration.name, values, ...this.calling(declaration) };
  }

  /** How each of the outermost layers can run ahead of an async body, up to one that cannot. */
  #runAhead({ kind, writtenCompletion }: Shadow, applications: readonly Application[]): Ahead[] {
    const all: Ahead[] = [];
    for (const application of kind === "execution" && writtenCompletion === "async" ? applications : []) {
      const ahead = this.#aheadOf(application);
      if (!ahead) break;
      all.push(ahead);
    }
    return all;
  }

  /** Gives an advice's aspect the twin for it. */
  #aheadOf(application: Application): Ahead | undefined {
    if (application.kind !== "advice" || application.test !== true) return undefined;
    const { declaration, aspect } = application.advice;
    if (aspect.settings.per) return undefined;
    if (declaration.kind === "advisor") {
      const [only, ...others] = declaration.elements.flat();
      return only && !others.length && !application.held && heldKindOf(only) === "trace" ? {} : undefined;
    }
    const { ahead, host, node } = declaration.method;
    if (!ahead || this.calling(declaration).joinPoint !== "twin") return undefined;
    const twin = this.files.class(host).twins.find((each) => each.node === node);
    return twin && (twin.ahead = ahead);
  }

  /** Whether advice is handed that member of the join point, or all of it. */
  #mayRead(member: JoinPointMember, applications: readonly Application[]): boolean {
    return applications.some((application) => {
      if (application.kind !== "advice") return application.kind === "supplied";
      const advice = application.advice.declaration;
      if (advice.kind === "advisor" || this.calling(advice).joinPoint === "whole") return true;
      return !!advice.method.joinPoint?.reads?.includes(member);
    });
  }

  #reference(declaration: TypeDeclaration, shadow: Shadow): ClassReference {
    return this.files.reference(shadow.span.file, declaration, (reason) =>
      cached(this.#blocked, declaration, () => new Map()).set(shadow, reason),
    );
  }

  #aspect(declaration: TypeDeclaration, shadow: Shadow): PlannedAspect {
    cached(this.aspectsAt, shadow, () => new Set()).add(declaration);
    const { settings, perFlow } = this.#aspects.get(declaration) ?? {};
    const object = settings?.per?.owner;
    const owner = object === "this" || object === "target" ? object : perFlow && { flow: perFlow.id };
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
        return { ...value, annotation: this.files.annotationAt(value.annotation, shadow) };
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

function readsUndeclared({ arguments: declared }: Shadow, layers: readonly Layer[]): boolean {
  const isUndeclared = (part: LayerPart): boolean => part.kind === "argument" && part.index >= declared.length;
  return !declared.some(({ rest }) => rest) && layers.some((layer) => partsOf(layer).some(isUndeclared));
}
