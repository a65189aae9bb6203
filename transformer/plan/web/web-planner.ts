// Plans controllers and their advice. Woven code only describes them: `route()` applies the handlers, the statuses
// and the envelope once, at the end, which is why any other call of a controller's method is left as it was.
import type { Problems } from "../../diagnostics/problems.js";
import type { WeaverOptions } from "../../model/options.js";
import type { Shadow } from "../../model/shadows.js";
import type { ClassReference } from "../../model/source.js";
import { type Member, memberLabel, superclassChain, type TypeDeclaration } from "../../model/types.js";
import { type HandlerDeclaration, hasControllerAnnotation, type ResponseStatus } from "../../model/web.js";
import type { World } from "../../model/world.js";
import { type Hierarchy } from "../../pointcut/hierarchy.js";
import type { Application } from "../applications.js";
import type { Aspect } from "../aspects.js";
import type { FilePlanner } from "../file-planner.js";
import { wraps } from "../layer-traits.js";
import { reportUnused } from "../required/offered.js";
import { type MarksByClass, WebChecks } from "./checks.js";
import type { ControllerLayer, PlannedHandler, WebClassPlan } from "./class-plan.js";
import { handlesRequests, mayReturnResponse } from "./request-methods.js";
import { resolveSelectors, type Selector } from "./selectors.js";

interface ControllerAdvice {
  readonly aspect: Aspect;
  /** With none, it applies to every request. */
  readonly selectors: readonly Selector[];
}

/** A controller, and one `@ControllerAdvice` that applies to it. */
export interface AdvisedController {
  readonly controller: TypeDeclaration;
  readonly aspect: Aspect;
}

export class WebPlanner {
  readonly advised: AdvisedController[] = [];
  readonly #marks: MarksByClass;
  readonly #controllers: readonly TypeDeclaration[];

  constructor(
    private readonly world: World,
    private readonly hierarchy: Hierarchy,
    private readonly options: WeaverOptions,
    private readonly problems: Problems,
  ) {
    this.#marks = new Map(world.markedClasses.flatMap(({ declaration, web }) => (web ? [[declaration, web]] : [])));
    this.#controllers = hierarchy.classes.filter(hasControllerAnnotation);
  }

  get weavesMethods(): boolean {
    return this.#controllers.length > 0 && this.options.disable !== true;
  }

  /** `stack` is the advice that runs inside it. */
  layersAt(shadow: Shadow, stack: readonly Application[]): ControllerLayer[] {
    if (!this.weavesMethods || !handlesRequests(shadow, this.hierarchy)) return [];
    const { member } = shadow;
    const marks = superclassChain(member.owner).flatMap((type) => this.#marks.get(type) ?? []);
    const calledByHeddle = marks.flatMap(({ handlers, modelMethods }) => [...handlers, ...modelMethods]);
    if (calledByHeddle.some((each) => each.member.name === member.name)) return [];
    const isWrapped = stack.some((each) => each.kind === "advice" && wraps(each.advice.declaration));
    const interruptible = isWrapped && !mayReturnResponse(shadow);
    return [{ kind: "controller", test: true, status: this.#statusOf(member), interruptible }];
  }

  planClasses(aspects: readonly Aspect[], files: FilePlanner): void {
    const advice = aspects.flatMap((aspect) => this.#asAdvice(aspect) ?? []);
    this.#check(advice);
    if (this.options.disable === true) return;

    const planOf = (type: TypeDeclaration): WebClassPlan => (files.class(type).web ??= {});
    const reach = (file: string, user: string, applied: readonly ControllerAdvice[]): ClassReference[] =>
      applied.map(({ aspect: { declaration, settings } }) =>
        files.reference(file, declaration, (reason) =>
          this.problems.report(settings.span, "cannotImport", declaration.name, user, 0, reason),
        ),
      );

    for (const [type, { status, handlers, modelMethods }] of this.#marks) {
      if (type.origin !== "program") continue;
      Object.assign(planOf(type), { status, handlers: handlers.map((handler) => this.#handler(handler, files)) });
      planOf(type).modelMethods = modelMethods.map(({ member, name }) => ({ method: member.name, name }));
    }
    const enabled = advice.filter(({ aspect }) => aspect.enabled);
    for (const { declaration, settings, rank } of enabled.map(({ aspect }) => aspect)) {
      if (declaration.origin === "program")
        planOf(declaration).advice = {
          id: declaration.id,
          name: declaration.qualifiedName,
          order: settings.order,
          rank,
        };
    }

    const everywhere = enabled.filter(({ selectors }) => !selectors.length);
    for (const controller of this.#controllers) {
      const selecting = enabled.filter(({ selectors }) => selectors.some((each) => each.selects(controller)));
      planOf(controller).selectedBy = reach(controller.span.file, controller.name, selecting);
      for (const { aspect } of enabled.filter((each) => selecting.includes(each) || everywhere.includes(each))) {
        this.advised.push({ controller, aspect });
        if (this.options.showWeaveInfo)
          this.problems.report(controller.span, "controllerInfo", controller.name, aspect.declaration.name);
      }
    }
    // A request may reach no controller, and the routes may be in code that is not woven, so both kinds of file load it.
    for (const { file, path, classes, loadsWebAdapter } of everywhere.length ? this.world.modules : []) {
      if (loadsWebAdapter || classes.some(hasControllerAnnotation))
        files.file(file).globalAdvice = reach(file, `'${path}'`, everywhere);
    }
  }

  #asAdvice(aspect: Aspect): ControllerAdvice | undefined {
    const [written] = superclassChain(aspect.declaration).flatMap((type) => this.#marks.get(type)?.advice ?? []);
    return written && { aspect, selectors: resolveSelectors(written, this.world.names, this.hierarchy, this.problems) };
  }

  #check(advice: readonly ControllerAdvice[]): void {
    const { world, options, problems } = this;
    const checks = new WebChecks(this.#marks, this.hierarchy, problems);
    checks.controllersOnMembers(world.modules);
    checks.markers([...this.#controllers, ...advice.map(({ aspect }) => aspect.declaration)], (type) => {
      if (!world.markedClasses.some(({ declaration, aspect }) => declaration === type && aspect?.isOptional))
        reportUnused(type, world, options, (hint) =>
          problems.report(type.span, "unusedAbstractAspect", type.name, hint),
        );
    });
    for (const { aspect, selectors } of advice.filter(({ aspect }) => aspect.declaration.origin === "program")) {
      const { declaration, enabled, settings } = aspect;
      checks.advice(aspect);
      for (const { text, span, selects, isAwaited } of enabled && !settings.isOptional ? selectors : []) {
        if (!this.#controllers.some(selects) && !isAwaited)
          reportUnused(declaration, world, options, (hint) =>
            problems.report(span, "selectsNoController", declaration.name, text, hint),
          );
      }
    }
  }

  #handler({ member, span, listedAt, errors }: HandlerDeclaration, files: FilePlanner): PlannedHandler {
    const reach = (error: TypeDeclaration): ClassReference =>
      files.reference(span.file, error, () => this.problems.report(span, "noErrorClasses", memberLabel(member)));
    return { method: member.name, errors: listedAt ?? errors.map(reach), status: this.#statusOf(member) };
  }

  /** Its own, or that of the nearest method that it overrides. */
  #statusOf(member: Member): ResponseStatus | undefined {
    const overridden = member.modifiers.includes("static")
      ? []
      : superclassChain(member.owner).flatMap((type) => type.membersNamed(member.name));
    const [nearest] = [member, ...overridden].flatMap(
      (each) => this.#marks.get(each.owner)?.methodStatuses.get(each) ?? [],
    );
    return nearest?.status;
  }
}
