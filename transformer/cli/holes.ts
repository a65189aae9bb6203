// The functions that no advice reaches, for `heddle list --unadvised`, `heddle explain` and the report.
import { callbackHole, HOLES, type HoleText } from "../diagnostics/holes.js";
import { unique } from "../model/collections.js";
import type { Hole } from "../model/functions.js";
import type { NameIndex } from "../model/name-index.js";
import { isMethodExecution, placeOf, type Shadow } from "../model/shadows.js";
import { ancestorsOf, type TypeDeclaration } from "../model/types.js";
import { pointcutsOf } from "../plan/aspects.js";
import type { WeavePlan } from "../plan/plan.js";
import { runningOrder } from "../plan/running-order.js";
import { designatorsOf, type ResolvedPointcut } from "../pointcut/resolved.js";
import type { Inspection } from "./inspect.js";
import { inSourceOrder, type JoinPointData, joinPointData } from "./plan-as-data.js";

export interface UnadvisedData extends JoinPointData {
  /** Why it is no join point. Absent for one that is, and that no pointcut matches. */
  readonly hole: HoleText | undefined;
}

export function describeHole(hole: Hole, names: NameIndex): HoleText {
  if (hole.kind !== "callback") return HOLES[hole.kind];
  const { call } = hole;
  if (!call) return callbackHole(undefined);
  const { kind, name, owner } = call.member;
  // The type that the user wrote, where that is not the one that declares the member.
  const type = call.receivers.find((each) => each.kind === "class" || each.kind === "interface");
  const declarer = kind === "function" ? undefined : kind === "constructor" ? owner : type;
  const declaringType = declarer && nameInPointcut(declarer, owner, names);
  return callbackHole(
    kind === "constructor" ? `${declaringType}.new(..)` : `* ${[declaringType, name].filter(Boolean).join(".")}(..)`,
  );
}

/** A bare `Express` would mean the global namespace, so there a supertype that has the member stands in. */
function nameInPointcut(type: TypeDeclaration, owner: TypeDeclaration, names: NameIndex): string | undefined {
  const isPlain = (each: TypeDeclaration): boolean =>
    [...names.inProgram([each.name]), ...names.inGlobals([each.name])].every((found) => found === each);
  if (isPlain(type)) return type.name;
  if (type.origin === "program") return type.qualifiedName;
  const serves = (each: TypeDeclaration): boolean =>
    isPlain(each) && ancestorsOf(each).has(owner) && names.inLibraries([each.name]).length === 1;
  return type === owner ? type.qualifiedName : [...ancestorsOf(type)].find(serves)?.name;
}

/** The functions that some `callback()` selects, though the rest of its pointcut may not. */
export function placesOfCallbacks({ aspects, matcher }: WeavePlan): Set<string> {
  const designators = aspects.flatMap(pointcutsOf).flatMap(designatorsOf);
  return new Set(
    designators.flatMap((each) => (each.kind === "callback" ? [...matcher.callbacks.of(each).functions.keys()] : [])),
  );
}

/** Constructors and accessors count only if `scope` asks for them, and callbacks such as those of `map` never do. */
export function unadvised(inspection: Inspection, scope?: ResolvedPointcut): UnadvisedData[] {
  const { selection, matcher, applications } = inspection.plan;
  const advised = new Set(
    [...applications].flatMap(([shadow, stack]) => (runningOrder(stack).length ? [placeOf(shadow)] : [])),
  );
  const others = selection.modules.flatMap(({ otherFunctions }) =>
    otherFunctions.filter(({ isIncidental }) => !isIncidental),
  );
  const holes = new Map(others.map(({ shadow, hole }) => [shadow, hole]));
  const selectable = placesOfCallbacks(inspection.plan);
  const isInScope = (shadow: Shadow): boolean => {
    if (!isMethodExecution(shadow)) return !!scope && matcher.match(scope, shadow).test !== false;
    return !scope || matcher.evaluate(scope, shadow).test !== false;
  };
  const all = unique([...selection.modules.flatMap(({ executions }) => executions), ...holes.keys()]);
  return inSourceOrder(
    all.filter((each) => selection.isOpen(each.within) && !advised.has(placeOf(each)) && isInScope(each)),
  ).map((shadow) => {
    const hole = selectable.has(placeOf(shadow)) ? undefined : holes.get(shadow);
    return { ...joinPointData(inspection, shadow), hole: hole && describeHole(hole, inspection.world.names) };
  });
}
