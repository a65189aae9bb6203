// All that emit needs to know besides a file's own text, as plain data. A file's output is a function of
// the two, which is what lets a hash of the plan decide whether an incremental build must emit it again.
import type { AdviceKind, Ahead, IntroducedMember, JoinPointMember } from "../model/aspects.js";
import type { HeldChoice, SuppliedKind } from "../model/interceptors.js";
import type { Completion, Promised, ShadowKind } from "../model/shadows.js";
import type { ClassReference, Constant, Location, NodeId } from "../model/source.js";
import type { AnnotateCall, Member } from "../model/types.js";
import type { References, Residue, Value } from "../pointcut/residue.js";
import type { ControllerLayer, WebClassPlan } from "./web/class-plan.js";

export interface PlannedAspect {
  readonly name: string;
  readonly class: ClassReference;
  /** For an aspect with many instances, the object that owns this one, or the flow whose entry does. */
  readonly owner?: "this" | "target" | { readonly flow: string };
}

export interface PlannedBrand {
  readonly id: string;
  readonly label: string;
  readonly exact: boolean;
}

export interface PlannedAnnotation {
  readonly id: string;
  readonly name: string;
  readonly packageName: string;
  /** Its literal arguments; or where its evaluated ones are: beside this class, at a call of `annotate()`, or published. */
  readonly source: readonly Constant[] | "captured" | "given" | "published";
}

export interface PlannedReferences extends References {
  readonly class: ClassReference;
  readonly aspect: PlannedAspect;
  readonly brand: PlannedBrand;
  readonly annotation: PlannedAnnotation;
}

export type PlannedTest = Residue<PlannedReferences>;
export type PlannedValue = Value<PlannedReferences>;

export interface AdviceLayer {
  readonly kind: AdviceKind;
  readonly test: PlannedTest;
  readonly aspect: PlannedAspect;
  readonly method: string;
  /** What to pass first: nothing, an object with these members only, the whole thing, or a call of the twin. */
  readonly joinPoint: "none" | readonly JoinPointMember[] | "whole" | "twin";
  readonly needsSite: boolean;
  /** Its aspect has a twin that runs ahead of an async body, and so spares a promise. */
  readonly ahead?: Ahead;
  readonly values: readonly PlannedValue[];
  /** `always` is an async method, which never throws. */
  readonly returnsPromise: "never" | "maybe" | "declared" | "always";
}

export interface AdvisorLayer {
  readonly kind: "advisor";
  readonly test: PlannedTest;
  readonly aspect: PlannedAspect;
  readonly field: string;
  readonly held?: HeldChoice;
  /** Its interceptor is likely to have a twin. */
  readonly isDirect?: true;
  /** It holds a trace, which steps aside ahead of an async body while its logger is off. */
  readonly ahead?: Ahead;
}

/** It runs as an advisor's interceptor does. */
export interface SuppliedLayer {
  readonly kind: "advisor";
  readonly test: PlannedTest;
  readonly interceptor: SuppliedKind;
  readonly label: string;
  readonly unlessIn: readonly Pick<AdvisorLayer, "aspect" | "field">[];
  readonly unlessServed?: true | undefined;
}

export interface FlowLayer {
  readonly kind: "flow";
  readonly test: PlannedTest;
  readonly flow: string;
  readonly bindings: readonly (readonly [string, PlannedValue])[];
}

/** Gives the owner its perthis or pertarget instance. */
export interface AttachLayer {
  readonly kind: "attach";
  readonly test: PlannedTest;
  readonly aspect: PlannedAspect;
}

export type Layer = AdviceLayer | AdvisorLayer | SuppliedLayer | FlowLayer | AttachLayer | ControllerLayer;

/** As runtime/site-facts.ts describes them. */
export interface SiteFacts {
  readonly overrides?: true;
  readonly isVoid?: true;
  readonly marksAwaits?: true;
  readonly validates?: readonly string[];
}

export interface PlannedSite {
  readonly facts?: SiteFacts;
  readonly memberKind: Member["kind"];
  readonly modifiers: readonly string[];
  readonly returnType: string;
  readonly declaringTypeName: string;
  readonly name: string;
  /** Each as "name: type". */
  readonly parameters: readonly string[];
  readonly location: Location;
  readonly annotations: readonly PlannedAnnotation[];
  /** For each parameter. Absent if none has any. */
  readonly parameterAnnotations?: readonly (readonly PlannedAnnotation[])[];
  readonly caller?: SitePlan;
  /** The annotations by which subclasses cover it. They go after the first `onMember` of its own. */
  readonly heirs?: { readonly onMember: number; readonly brands: readonly PlannedBrand[] };
}

/** All that is needed to describe a join point at run time. */
export type SitePlan = Pick<ShadowPlan, "kind" | "node" | "name" | "site" | "completion" | "promised">;

export interface ShadowPlan {
  readonly kind: ShadowKind;
  readonly node: NodeId;
  /** For naming helpers. */
  readonly owner: string;
  readonly name: string;
  /** Outermost first. */
  readonly layers: readonly Layer[];
  readonly site: PlannedSite | undefined;
  /** The object literal that is the target, where advice asks for one and `this` may not be it. */
  readonly object?: NodeId | undefined;
  readonly completion: Completion;
  readonly promised: Promised | undefined;
  readonly returnsThenable: boolean;
  readonly repeatableDefaults: readonly number[];
  /** For a constructor or a forwarded function, how many parameters it declares or inherits, a rest parameter aside. */
  readonly fixedArguments: number;
  /** Its node is a field's value, which is to be replaced by a function that runs the advice and then calls it. */
  readonly forwards?: "sync" | "async";
  /** Advice asks for an argument that it is given but does not declare. */
  readonly takesMore?: true;
}

export interface Capture {
  /** The decorator whose arguments are kept. */
  readonly node: NodeId;
  readonly annotation: PlannedAnnotation;
  readonly erased: boolean;
  publish: boolean;
}

/** A decorator whose parts hand over their arguments as it is applied. */
export interface PresetPlan {
  readonly node: NodeId;
  readonly erased: boolean;
  /** In order. One that `isExpected` is waited for, whether or not its arguments are kept. */
  readonly parts: readonly { readonly key: string; isExpected: boolean; capture?: Capture }[];
}

/** A call, in a preset, that is woven to hand over its arguments. */
export interface PlannedPartCall {
  readonly node: NodeId;
  readonly key: string;
  readonly name: string;
  readonly erased: boolean;
}

/** The annotations of a class, or of a call of `annotate()`, whose arguments are evaluated. */
export interface Evaluations {
  readonly captures: Capture[];
  readonly presets: PresetPlan[];
}

export interface AnnotatePlan extends Evaluations, Omit<AnnotateCall, "file"> {}

export interface ClassPlan extends Evaluations {
  readonly node: NodeId;
  aspect?: {
    readonly name: string;
    readonly creation: "supplied" | "perObject" | undefined;
    /** For a percflow aspect. */
    readonly flow?: string;
  };
  /** The id by which the files that cannot import this aspect find it. */
  publishedAs?: string;
  readonly twins: { readonly node: NodeId; readonly method: string; ahead?: Ahead }[];
  readonly brands: { readonly brand: PlannedBrand; annotation: PlannedAnnotation | undefined }[];
  web?: WebClassPlan;
  readonly introductions: {
    readonly aspect: ClassReference;
    readonly field: string;
    readonly members: readonly IntroducedMember[];
  }[];
}

export function emptyClassPlan(node: NodeId): ClassPlan {
  return { node, twins: [], brands: [], captures: [], presets: [], introductions: [] };
}

export interface FilePlan {
  readonly format: "esm" | "cjs";
  readonly erasures: readonly NodeId[];
  readonly classes: ClassPlan[];
  readonly shadows: ShadowPlan[];
  readonly partCalls: PlannedPartCall[];
  readonly annotateCalls: readonly AnnotatePlan[];
  /** Modules that must load, only because they publish an annotation that this file inherits. */
  readonly loads: string[];
  /** CommonJS modules to require at first use, because at the top they would close a cycle or overtake a set-up. */
  readonly lazyImports: string[];
  /** The aspects that it finds by id, because importing them would close a cycle that cannot load. */
  unimported?: { readonly class: ClassReference; readonly id: string }[];
  /** In an import cycle, its function declarations may be called before the rest of it has run. */
  loadsInCycle: boolean;
  /** The names of the throttled methods that it calls. */
  throttledCalls?: readonly string[];
  /** The `invoke` members that are to get twins. */
  invokers?: NodeId[];
  /** The arguments that give Express 4 a handler whose rejection must go to `next`. */
  asyncHandlers?: NodeId[];
  /** The controller advice with no selectors, in a file that has a controller or loads a web adapter. */
  globalAdvice?: readonly ClassReference[];
}
