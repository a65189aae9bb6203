// What a join point tells advice about itself: its signature, its place and its caller.
import { unique } from "../model/collections.js";
import { isWrittenIn, placeOf, type Shadow } from "../model/shadows.js";
import type { AnnotationUse } from "../model/types.js";
import type { Matcher } from "../pointcut/match.js";
import type { PlannedAnnotation, PlannedSite } from "./file-plan.js";
import type { FilePlanner } from "./file-planner.js";

export class SitePlanner {
  /** The callbacks that some pointcut selects, each under the name that this gives it. */
  readonly #callbacks: ReadonlyMap<string, Shadow>;

  constructor(
    private readonly files: FilePlanner,
    shadows: readonly Shadow[],
    private readonly matcher: Pick<Matcher, "inheritance" | "brands">,
  ) {
    this.#callbacks = new Map(shadows.filter(({ selectedBy }) => selectedBy).map((each) => [placeOf(each), each]));
  }

  at(shadow: Shadow, withCaller: boolean, withHeirs: boolean): PlannedSite {
    const callers = withCaller ? shadow.callers : [];
    const selected = callers.flatMap((each) => (each.selectedBy ? (this.#callbacks.get(placeOf(each)) ?? []) : each));
    const caller = selected[0] ?? callers.at(-1);
    if (!caller) return { ...this.#describe(shadow, shadow), ...(withHeirs && this.#heirsOf(shadow)) };
    const { kind, node, member, completion, promised } = caller;
    const site = this.#describe(caller, shadow);
    return { ...this.#describe(shadow, shadow), caller: { kind, node, name: member.name, site, completion, promised } };
  }

  #heirsOf(shadow: Shadow): Pick<PlannedSite, "heirs"> {
    const { inheritance, brands } = this.matcher;
    const uses = [...inheritance.heirsOf(shadow).values()].flat().filter(({ erased }) => erased);
    if (!uses.length || !shadow.thisType || shadow.within.kind !== "class") return {};
    const carried = unique(uses.map((use) => brands.ofAnnotation(use))).map((each) => this.files.brandWithValue(each));
    return { heirs: { onMember: shadow.member.annotations.filter(({ erased }) => erased).length, brands: carried } };
  }

  /** `reader` is the shadow whose woven code holds the description. */
  #describe(shadow: Shadow, reader: Shadow): PlannedSite {
    const { member, location, declaringTypeName, heldBy } = shadow;
    const onClass = heldBy ? this.matcher.inheritance.around(shadow) : member.owner.annotations;
    const { parameters, returnText } = member.signature;
    // Values that belong to one closure are out of reach anywhere else.
    const isInReach = ({ givenTo, constants }: AnnotationUse): boolean =>
      givenTo?.runs !== "different" || !!constants || isWrittenIn(givenTo, reader);
    const planned = (uses: readonly AnnotationUse[]): PlannedAnnotation[] =>
      uses.filter(isInReach).map((use) => this.files.annotationAt(use, reader));
    const parameterAnnotations = parameters.map(({ annotations }) => planned(annotations));
    return {
      memberKind: member.kind,
      modifiers: member.modifiers,
      returnType: returnText,
      declaringTypeName,
      name: member.name,
      parameters: parameters.map(({ name, rest, typeText }) => `${rest ? "..." : ""}${name}: ${typeText}`),
      location,
      annotations: planned([...member.annotations, ...onClass].filter(({ erased }) => erased)),
      ...(parameterAnnotations.some(({ length }) => length) && { parameterAnnotations }),
    };
  }
}
