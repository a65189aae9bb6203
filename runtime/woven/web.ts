// What woven controllers, their advice and error classes say about themselves. heddle/web reads it.
import type { Class, Site } from "../types.js";

export interface Status {
  readonly code: number;
  readonly reason?: string;
}

export interface Handler {
  readonly method: string;
  readonly errors: () => readonly Class[];
  readonly status: Status | undefined;
}

export interface ModelMethod {
  readonly method: string;
  /** Of the attribute that it gives. */
  readonly name: string;
}

export interface Rank {
  readonly id: string;
  readonly name: string;
  readonly order: number;
  /** From the `precedence` option, which overrides the order. */
  readonly precedence?: number;
}

/** One class's own markers. */
export interface Description {
  /** For a controller, the advice whose selectors choose it. */
  selectedBy?: () => readonly Class[];
  rank?: Rank;
  status?: Status;
  readonly handlers: Handler[];
  modelMethods?: ModelMethod[];
}

export interface ControllerCall {
  readonly site: Site;
  readonly target: unknown;
  readonly status: Status | undefined;
  readonly interruptible: boolean;
}

interface Registry {
  readonly descriptions: WeakMap<object, Description>;
  readonly globalAdvice: (() => readonly Class[])[];
  /** Set by the first request. Until then, nothing is watching controllers. */
  watch?: (call: ControllerCall, run: () => unknown) => unknown;
}

const shared = globalThis as { [key: symbol]: Registry | undefined };
export const registry: Registry = (shared[Symbol.for("heddle.web")] ??= {
  descriptions: new WeakMap(),
  globalAdvice: [],
});

// By prototype, which a class keeps when a decorator puts a proxy or a wrapping function in its place.
function describe({ prototype }: Class): Description {
  const description = registry.descriptions.get(prototype as object) ?? { handlers: [] };
  registry.descriptions.set(prototype as object, description);
  return description;
}

export function controller(type: Class, selectedBy: () => readonly Class[] = () => []): void {
  describe(type).selectedBy = selectedBy;
}

export function advice(type: Class, id: string, name: string, order = Infinity, precedence = 0): void {
  describe(type).rank = { id, name, order, precedence };
}

/** Names the advice that has no selectors. */
export function adviseAll(classes: () => readonly Class[]): void {
  registry.globalAdvice.push(classes);
}

export function status(type: Class, given: Status): void {
  describe(type).status = given;
}

export function handler(type: Class, method: string, errors: () => readonly Class[], given?: Status): void {
  describe(type).handlers.push({ method, errors, status: given });
}

export function modelAttribute(type: Class, method: string, name: string): void {
  (describe(type).modelMethods ??= []).push({ method, name });
}

/** Runs a controller's method. */
export function handle(site: Site, target: unknown, run: () => unknown, given?: Status): unknown {
  return registry.watch ? registry.watch({ site, target, status: given, interruptible: false }, run) : run();
}

/** The same, where advice may return a ResponseEntity that the method's callers do not expect. */
export function handleInterruptible(site: Site, target: unknown, run: () => unknown, given?: Status): unknown {
  return registry.watch ? registry.watch({ site, target, status: given, interruptible: true }, run) : run();
}
