// An application is one thing that runs at one shadow.
import type { AdviceDeclaration } from "../model/aspects.js";
import type { HeldChoice, SuppliedKind } from "../model/interceptors.js";
import type { Shadow } from "../model/shadows.js";
import type { Residue, Value } from "../pointcut/residue.js";
import type { Flow, ResolvedPointcut } from "../pointcut/resolved.js";
import type { Advice, Aspect } from "./aspects.js";

interface ApplicationBase {
  readonly shadow: Shadow;
  readonly test: Residue;
}

export interface AdviceApplication extends ApplicationBase {
  readonly kind: "advice";
  readonly advice: Advice;
  /** For the advice's parameters, in order. */
  readonly values: readonly Value[];
  /** For an advisor, if not all that its field holds is to run here. */
  readonly held?: HeldChoice;
}

/** The interceptor of a ready-made annotation that no advisor serves. */
export interface SuppliedApplication extends ApplicationBase {
  readonly kind: "supplied";
  readonly interceptor: SuppliedKind;
  /** "@Retryable" */
  readonly label: string;
  readonly pointcut: ResolvedPointcut;
  /** The advisors that may turn out to hold one of its kind. */
  readonly unlessIn: readonly AdviceApplication[];
  /** Advice outside it may hand the call to an interceptor of its kind. */
  readonly unlessServed?: true;
}

/** What tools show as running at a shadow. */
export type Running = AdviceApplication | SuppliedApplication;

/** "Auditing.record", "Ops.delivery[1]" or "@Retryable". */
export function labelOf(application: Running): string {
  if (application.kind === "supplied") return application.label;
  const { advice, held: { from, to } = {} } = application;
  if (from === undefined || advice.declaration.kind !== "advisor") return advice.label;
  const last = (to ?? advice.declaration.elements.length) - 1;
  return `${advice.label}[${last > from ? `${from}..${last}` : from}]`;
}

export function kindOf(application: Running): AdviceDeclaration["kind"] | "supplied" {
  return application.kind === "supplied" ? application.kind : application.advice.declaration.kind;
}

export type Application =
  | Running
  | (ApplicationBase & { readonly kind: "flow"; readonly flow: Flow; readonly bindings: ReadonlyMap<string, Value> })
  | (ApplicationBase & { readonly kind: "attach"; readonly aspect: Aspect });

/** Outermost first. */
export type Applications = ReadonlyMap<Shadow, readonly Application[]>;
