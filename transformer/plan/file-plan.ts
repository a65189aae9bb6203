// All that emit needs to know besides a file's own text, as plain data. A file's output is a function of
// the two, which is what lets a hash of the plan decide whether an incremental build must emit it again.
import type { AdviceKind, IntroducedMember, JoinPointMember } from "../model/aspects.js";
import type { Completion, ShadowKind } from "../model/shadows.js";
import type { ClassReference, Constant, Location, NodeId } from "../model/source.js";
import type { Member } from "../model/types.js";
import type { References, Residue, Value } from "../pointcut/residue.js";
import type { ControllerLayer, WebClassPlan } from "./web-plan.js";

export interface PlannedAspect {
  readonly name: string;
  readonly class: ClassReference;
  /** For a perthis or pertarget aspect, the object that owns the instance. */
  readonly owner?: "this" | "target";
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
  /** Its literal arguments; or where its evaluated ones are: beside this class, or published by another. */
  readonly source: readonly Constant[] | "captured" | "published";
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
  readonly values: readonly PlannedValue[];
  /** `always` is an async method, which never throws. */
  readonly returnsPromise: "never" | "maybe" | "declared" | "always";
}

export interface AdvisorLayer {
  readonly kind: "advisor";
  readonly test: PlannedTest;
  readonly aspect: PlannedAspect;
  readonly field: string;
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

export type Layer = AdviceLayer | AdvisorLayer | FlowLayer | AttachLayer | ControllerLayer;

export interface PlannedSite {
  readonly memberKind: Member["kind"];
  readonly modifiers: readonly string[];
  readonly returnType: string;
  readonly declaringTypeName: string;
  readonly name: string;
  /** Each as "name: type". */
  readonly parameters: readonly string[];
  readonly location: Location;
  readonly annotations: readonly PlannedAnnotation[];
}

export interface ShadowPlan {
  readonly kind: ShadowKind;
  readonly node: NodeId;
  /** For naming helpers. */
  readonly owner: string;
  readonly name: string;
  /** Outermost first. */
  readonly layers: readonly Layer[];
  readonly site: PlannedSite | undefined;
  readonly completion: Completion;
  readonly returnsThenable: boolean;
  readonly repeatableDefaults: readonly number[];
  /** For a constructor, how many parameters it declares or inherits, a rest parameter aside. */
  readonly fixedArguments: number;
}

export interface Capture {
  /** The decorator whose arguments are kept. */
  readonly node: NodeId;
  readonly annotation: PlannedAnnotation;
  readonly erased: boolean;
  publish: boolean;
}

export interface ClassPlan {
  readonly node: NodeId;
  aspect?: { readonly name: string; readonly creation: "supplied" | "perObject" | undefined };
  readonly twins: { readonly node: NodeId; readonly method: string }[];
  readonly brands: { readonly brand: PlannedBrand; annotation: PlannedAnnotation | undefined }[];
  readonly captures: Capture[];
  web?: WebClassPlan;
  readonly introductions: {
    readonly aspect: ClassReference;
    readonly field: string;
    readonly members: readonly IntroducedMember[];
  }[];
}

export interface FilePlan {
  readonly format: "esm" | "cjs";
  readonly erasures: readonly NodeId[];
  readonly classes: ClassPlan[];
  readonly shadows: ShadowPlan[];
  /** Modules that must load, only because they publish an annotation that this file inherits. */
  readonly loads: string[];
  /** CommonJS modules to require at first use, because requiring them at the top would close a cycle. */
  readonly lazyImports: string[];
  /** In an import cycle, its function declarations may be called before the rest of it has run. */
  loadsInCycle: boolean;
  /** The controller advice with no selectors, in a file that has a controller or loads a web adapter. */
  globalAdvice?: readonly ClassReference[];
}
