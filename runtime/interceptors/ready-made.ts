// What the interceptors that have an annotation share.
import { type InterceptorKind, KIND, served } from "../interceptor-kinds.js";
import { annotation, type HeddleMarker } from "../markers.js";
import { factsOf } from "../site-facts.js";
import type { Annotation, MethodInterceptor, ProceedingJoinPoint, Signature } from "../types.js";
import { FlowMap } from "./flow-map.js";
import { ANNOTATION_NAME, isSwitchedOff, kept } from "./test-state.js";

export type ReadyMadeAnnotation<Arguments extends unknown[]> = HeddleMarker<"inheritedAnnotation", Arguments>;

export function readyMade<Arguments extends unknown[]>(name: string): ReadyMadeAnnotation<Arguments> {
  const made: unknown = Object.assign(annotation({ inherited: true }), { [ANNOTATION_NAME]: name });
  return made as ReadyMadeAnnotation<Arguments>;
}

/** Runs the calls of one join point. */
export type Handler = (call: ProceedingJoinPoint) => unknown;

interface Prepared {
  readonly uses: readonly Annotation[];
  readonly overrides: boolean;
  readonly handler: Handler;
}

interface Override {
  readonly target: unknown;
  readonly signature: Signature;
  readonly uses: readonly Annotation[];
}

/** The annotated override that the running code is in, for each kind of interceptor. */
const overrides = new FlowMap<InterceptorKind, Override>("annotatedOverrides");

/** An override's own schemas or evictions do not stand for its parent's, as its own retry or timeout does. */
const CUMULATIVE = ["Validate", "CacheEvict"];

export abstract class ReadyMadeInterceptor implements MethodInterceptor {
  readonly [KIND]: InterceptorKind;
  /** The weaver made it, for annotations that no advisor serves. */
  protected isSupplied = false;
  readonly #annotations: readonly string[];
  readonly #prepared = new WeakMap<Signature, Prepared>();

  protected constructor(kind: InterceptorKind, ...annotations: string[]) {
    this[KIND] = kind;
    this.#annotations = annotations;
  }

  /** Called once for each join point. `uses` are its annotations of this kind, nearest first. */
  protected abstract prepare(signature: Signature, uses: readonly Annotation[]): Handler;

  invoke(call: ProceedingJoinPoint): unknown {
    const { signature, target } = call;
    const prepared = this.#prepared.get(signature) ?? this.#prepare(signature);
    const { uses, handler } = prepared;
    if (!uses[0]) return handler(call);
    if (isSwitchedOff(uses[0].name) || isSuperCall(overrides.get(this[KIND]), call, uses)) return call.proceed();
    if (!prepared.overrides) return handler(call);
    return handler({ ...call, proceed: (args) => proceedAs(this[KIND], { target, signature, uses }, call, args) });
  }

  #prepare(signature: Signature): Prepared {
    const uses = signature.annotations.filter(
      (use) => use.package === "heddle" && this.#annotations.includes(use.name),
    );
    const prepared = { uses, overrides: !!factsOf(signature).overrides, handler: this.prepare(signature, uses) };
    this.#prepared.set(signature, prepared);
    if (!this.isSupplied) served.set(signature, (served.get(signature) ?? new Set()).add(this[KIND]));
    return prepared;
  }
}

function proceedAs(
  kind: InterceptorKind,
  override: Override,
  call: ProceedingJoinPoint,
  args: readonly unknown[] | undefined,
): unknown {
  const within = <T>(step: () => T): T => overrides.with(kind, override, step);
  const result = within(() => call.proceed(args));
  const { completion } = call.signature;
  if (completion !== "generator" && completion !== "asyncGenerator") return result;
  // A generator resumes in the context of whoever asks for its next value.
  const generator = result as Generator;
  for (const name of ["next", "return", "throw"] as const) {
    const step = generator[name].bind(generator);
    generator[name] = (value?: unknown) => within(() => step(value));
  }
  return generator;
}

function isSuperCall(outer: Override | undefined, call: ProceedingJoinPoint, uses: readonly Annotation[]): boolean {
  if (!outer || outer.target !== call.target) return false;
  if (outer.signature === call.signature || outer.signature.name !== call.signature.name) return false;
  const isApplied = ({ name, args }: Annotation): boolean =>
    outer.uses.some(
      (use) => use.name === name && (!CUMULATIVE.includes(name) || args.every((arg, at) => arg === use.args[at])),
    );
  return uses.every(isApplied);
}

/** "@Retryable on Rates.latest(..)", for errors. */
export function ownerOf({ name }: Annotation, signature: Signature): string {
  return `@${name} on ${signature.toShortString()}`;
}

/** The options that are given, laid over the defaults. */
export function withDefaults<Options extends object>(options: Options, defaults: Options): Options {
  return { ...defaults, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) };
}

/** The one limit or circuit of a name. All who share it must agree on its `settings`. */
export function named<T>(owner: string, noun: string, name: string, settings: string, make: () => T): T {
  const first = kept(`${noun} ${name}`, () => ({ owner, settings, value: make() }));
  if (first.settings === settings) return first.value;
  throw new TypeError(
    `Heddle: ${owner} gives the ${noun} ${JSON.stringify(name)} ${settings}, but ${first.owner} gives it ` +
      `${first.settings}. Make them agree, or use two names.`,
  );
}
