// Finds web markers that contradict each other, or that nothing would ever act on.
import { MARKER_PLACES } from "../../diagnostics/catalogue.js";
import type { Problems } from "../../diagnostics/problems.js";
import { WEB_MARKER_PLACES } from "../../diagnostics/web-messages.js";
import { memberLabel, superclassChain, type TypeDeclaration } from "../../model/types.js";
import { type HandlerDeclaration, hasControllerAnnotation, type WebMarks } from "../../model/web.js";
import type { SourceModule } from "../../model/world.js";
import { type Hierarchy } from "../../pointcut/hierarchy.js";
import type { Aspect } from "../aspects.js";
import { isControllerMethod } from "./request-methods.js";

export type MarksByClass = ReadonlyMap<TypeDeclaration, WebMarks>;

/** A class's own handlers, then those that it inherits and does not mark again. */
function handlersOf(type: TypeDeclaration, marks: MarksByClass): HandlerDeclaration[] {
  const all = superclassChain(type).flatMap((each) => marks.get(each)?.handlers ?? []);
  return all.filter((handler) => all.find(({ member }) => member.name === handler.member.name) === handler);
}

export class WebChecks {
  constructor(
    private readonly marks: MarksByClass,
    private readonly hierarchy: Hierarchy,
    private readonly problems: Problems,
  ) {}

  /** `users` are the controllers and the advice classes. An abstract class may have its users in another package. */
  markers(users: readonly TypeDeclaration[], onUnused: (advice: TypeDeclaration) => void): void {
    const used = new Set(users.flatMap(superclassChain));
    for (const [type, { advice, handlers, modelMethods, methodStatuses }] of this.marks) {
      if (type.origin !== "program") continue;
      if (advice && !used.has(type)) onUnused(type);
      this.#ambiguities(type);
      if (!used.has(type) && type.isAbstract) continue;
      for (const { member, span } of used.has(type) ? [] : [...handlers, ...modelMethods])
        this.problems.report(span, "strandedHandler", memberLabel(member), type.name);
      for (const [member, { span }] of methodStatuses) {
        const isHandler = handlers.some((handler) => handler.member === member);
        if (!isHandler && !isControllerMethod(member, this.hierarchy))
          this.problems.report(span, "misplacedMarker", "ResponseStatus", WEB_MARKER_PLACES.status);
      }
    }
  }

  controllersOnMembers(modules: readonly SourceModule[]): void {
    const shadows = modules.flatMap((module) => (module.erasures.length ? module.executions : []));
    for (const { member, span } of shadows) {
      if (hasControllerAnnotation(member))
        this.problems.report(span, "misplacedMarker", "Controller", MARKER_PLACES.class);
    }
  }

  advice({ declaration, settings }: Aspect): void {
    if (settings.per)
      this.problems.report(settings.span, "misplacedMarker", "ControllerAdvice", WEB_MARKER_PLACES.singleton);
    const mayAct = (type: TypeDeclaration): boolean =>
      type.origin !== "program" ||
      type.membersNamed("beforeBodyWrite").length > 0 ||
      !!this.marks.get(type)?.handlers.length ||
      !!this.marks.get(type)?.modelMethods.length;
    if (!superclassChain(declaration).some(mayAct))
      this.problems.report(settings.span, "idleControllerAdvice", declaration.name);
  }

  #ambiguities(type: TypeDeclaration): void {
    const handled = new Map<TypeDeclaration, HandlerDeclaration>();
    const baseFirst = superclassChain(type).toReversed();
    const handlers = handlersOf(type, this.marks).sort(
      (left, right) => baseFirst.indexOf(left.member.owner) - baseFirst.indexOf(right.member.owner),
    );
    for (const handler of handlers) {
      for (const error of handler.errors) {
        const first = handled.get(error);
        if (!first) handled.set(error, handler);
        else {
          const labels = [memberLabel(first.member), memberLabel(handler.member)] as const;
          this.problems.report(handler.span, "twoHandlers", ...labels, error.name);
        }
      }
    }
  }
}
