// The aspects of one Nest application. An aspect has one instance in a process: that of the newest open application.
import { type AspectClass, type AspectState, fillSlot, suppliedAspects } from "../instances.js";
import { asInstanceOf } from "../partial-aspect.js";
import { shared } from "../shared.js";
import type { Injector, NestModule, Wrapper } from "./container.js";

/** Oldest first. */
const claims = shared("nestClaims", () => new WeakMap<AspectState, Claim[]>());

interface Claim {
  /** Undefined for the instance that was there before any application. */
  readonly application: object | undefined;
  instance: object | undefined;
}

function singletonAspect(value: unknown): AspectState | undefined {
  const state =
    typeof value === "function" && Object.hasOwn(value, "$aspect") ? (value as AspectClass).$aspect : undefined;
  return state?.owned ? undefined : state;
}

function install(state: AspectState): void {
  state.instance = claims.get(state)?.at(-1)?.instance;
  fillSlot(state);
}

function notYetMade({ name }: AspectState): object {
  const refuse = (): never => {
    throw new Error(
      `Heddle: the advice of aspect ${name} ran before Nest had made it, in a provider that an aspect injects. ` +
        `If ${name} needs that provider, move the call to onModuleInit. If not, list ${name} before the other aspect.`,
    );
  };
  return new Proxy({}, { get: refuse });
}

export class Application {
  readonly #providers: readonly Wrapper[];
  readonly #claimed = new Map<AspectState, Claim>();

  constructor(
    modules: readonly NestModule[],
    private readonly own: NestModule,
    private readonly injector: Injector,
  ) {
    this.#providers = modules.flatMap(({ providers }) => [...providers.values()]);
  }

  /** Makes the aspects and what they inject. */
  async open(): Promise<void> {
    const makers = new Map<AspectState, () => Promise<unknown>>();
    for (const provider of this.#providers) {
      const state = singletonAspect(provider.token) ?? singletonAspect(provider.metatype);
      if (state && !makers.has(state)) makers.set(state, () => this.#instanceOf(provider, state));
    }
    for (const state of suppliedAspects()) {
      const needed = makers.has(state) ? undefined : this.#providersFor(state);
      if (needed) makers.set(state, () => this.#construct(state, needed));
    }
    // From here on, no advice may run on the instance of an earlier application.
    for (const state of makers.keys()) this.#claim(state);
    // In turn, so that which advice can run while another aspect's providers are made does not depend on timing.
    for (const [state, make] of makers) this.#supply(state, await make());
  }

  close(): void {
    for (const [state, claim] of this.#claimed) {
      const others = claims.get(state)?.filter((each) => each !== claim) ?? [];
      claims.set(state, others);
      install(state);
      if (others.every(({ application }) => !application)) claims.delete(state);
    }
    this.#claimed.clear();
  }

  #claim(state: AspectState): void {
    const claim: Claim = { application: this, instance: state.supplied ? notYetMade(state) : undefined };
    claims.set(state, [...(claims.get(state) ?? [{ application: undefined, instance: state.instance }]), claim]);
    this.#claimed.set(state, claim);
    install(state);
  }

  #supply(state: AspectState, instance: unknown): void {
    const claim = this.#claimed.get(state);
    if (!claim) return;
    // A test may have overridden the provider with a plain object.
    claim.instance = asInstanceOf(state.type, instance as object);
    install(state);
  }

  async #instanceOf(provider: Wrapper, { name }: AspectState): Promise<unknown> {
    await this.injector.loadProvider(provider, provider.host);
    if (provider.isDependencyTreeStatic() && !provider.isTransient) return provider.instance;
    throw new Error(
      `Heddle: aspect ${name} has one instance, so it cannot be request-scoped or transient, or inject a provider ` +
        "that is request-scoped. Keep what belongs to a request in an AsyncLocalStorage.",
    );
  }

  /** For an aspect that no module lists. Undefined unless each of its arguments has exactly one provider. */
  #providersFor(state: AspectState): Wrapper[] | undefined {
    const isSuppliedByHand = state.instance && !claims.has(state);
    if (isSuppliedByHand || state.override || this.injector.reflectProperties(state.type).length) return undefined;
    const tokens = this.injector.reflectConstructorParams(state.type);
    const found = tokens.map((token) => this.#providers.filter((provider) => provider.token === token));
    return tokens.length && found.every(({ length }) => length === 1) ? found.flat() : undefined;
  }

  async #construct(state: AspectState, needed: readonly Wrapper[]): Promise<object> {
    const args = await Promise.all(needed.map((provider) => this.#instanceOf(provider, state)));
    const instance = Reflect.construct(state.type, args) as object;
    // So that it gets the lifecycle hooks, and `app.get` finds it.
    this.own.addProvider({ provide: state.type, useValue: instance });
    return instance;
  }
}
