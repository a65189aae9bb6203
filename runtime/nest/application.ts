// Supplies the aspects of one Nest application, as its modules load.
import { type AspectClass, type AspectState, suppliedAspects } from "../instances.js";
import { asInstanceOf } from "../partial-aspect.js";
import { claim, isClaimed, release } from "./claims.js";
import { type Injector, type NestModule, providersIn, tokensOf, type Wrapper, wrappersIn } from "./container.js";
import type { Claimant } from "./shared-aspect.js";
import { orderStart } from "./start-order.js";

interface Maker {
  readonly provider: Wrapper | undefined;
  make(): Promise<unknown>;
}

function singletonAspect(value: unknown): AspectState | undefined {
  const state =
    typeof value === "function" && Object.hasOwn(value, "$aspect") ? (value as AspectClass).$aspect : undefined;
  return state?.owned ? undefined : state;
}

async function instanceOf(injector: Injector, provider: Wrapper, { name }: AspectState): Promise<unknown> {
  await injector.loadProvider(provider, provider.host);
  if (provider.isDependencyTreeStatic() && !provider.isTransient) return provider.instance;
  throw new Error(
    `Heddle: aspect ${name} has one instance, so it cannot be request-scoped or transient, or inject a provider ` +
      "that is request-scoped. Keep what belongs to a request in an AsyncLocalStorage.",
  );
}

export class Application {
  readonly #claimed = new Map<AspectState, Claimant>();
  readonly #objects = new Set<unknown>();

  /** `modules` grows with each lazy one. */
  constructor(
    private readonly modules: ReadonlyMap<string, NestModule>,
    private readonly own: NestModule,
  ) {}

  /** `createInstances` is Nest's own step for the `added` modules. */
  async load(added: readonly NestModule[], injector: Injector, createInstances: () => Promise<void>): Promise<void> {
    const makers = this.#makersIn(added, injector);
    for (const state of makers.keys()) {
      const claimant: Claimant = { instance: undefined, owns: (target) => this.#objects.has(target) };
      this.#claimed.set(state, claimant);
      claim(state, claimant);
    }
    try {
      const waiting = new Map(makers);
      // One that injects nothing can come first, and then no provider has to wait for it.
      for (const [state, { provider, make }] of makers) {
        if (!provider || tokensOf(injector, provider).length) continue;
        this.#supply(state, await make());
        waiting.delete(state);
      }
      const aspects = [...waiting].map(([state, { provider, make }]) => {
        // Nest starts first, so that to ask for an aspect moves nothing forward.
        const made = Promise.resolve().then(make);
        return { state, provider, supplied: made.then((instance) => this.#supply(state, instance)) };
      });
      orderStart(injector, aspects, wrappersIn(added), wrappersIn(this.modules.values()));
      await Promise.all([...aspects.map(({ supplied }) => supplied), createInstances()]);
    } catch (error) {
      this.#release(makers.keys());
      throw error;
    }
    for (const { instance } of wrappersIn(added)) if (instance) this.#objects.add(instance);
  }

  close(): void {
    this.#release(this.#claimed.keys());
  }

  #release(states: Iterable<AspectState>): void {
    for (const state of states) {
      const claimant = this.#claimed.get(state);
      if (claimant) release(state, claimant);
      this.#claimed.delete(state);
    }
  }

  #supply(state: AspectState, instance: unknown): void {
    const claimant = this.#claimed.get(state);
    if (!claimant) return;
    // A test may have overridden the provider with a plain object.
    claimant.instance = asInstanceOf(state.type, instance as object);
    claim(state, claimant);
  }

  /** In the order that they are listed. */
  #makersIn(added: readonly NestModule[], injector: Injector): Map<AspectState, Maker> {
    const makers = new Map<AspectState, Maker>();
    const isNew = (state: AspectState): boolean => !makers.has(state) && !this.#claimed.has(state);
    for (const provider of providersIn(added)) {
      const state = singletonAspect(provider.token) ?? singletonAspect(provider.metatype);
      if (state && isNew(state)) makers.set(state, { provider, make: () => instanceOf(injector, provider, state) });
    }
    for (const state of suppliedAspects().filter(isNew)) {
      const needed = this.#providersFor(state, injector);
      if (needed) makers.set(state, { provider: undefined, make: () => this.#construct(state, needed, injector) });
    }
    return makers;
  }

  /** For an aspect that no module lists. Undefined unless each of its arguments has exactly one provider. */
  #providersFor(state: AspectState, injector: Injector): Wrapper[] | undefined {
    const isSuppliedByHand = state.instance && !isClaimed(state);
    if (isSuppliedByHand || state.override || injector.reflectProperties(state.type).length) return undefined;
    const providers = providersIn(this.modules.values());
    const tokens = injector.reflectConstructorParams(state.type);
    const found = tokens.map((token) => providers.filter((provider) => provider.token === token));
    return tokens.length && found.every(({ length }) => length === 1) ? found.flat() : undefined;
  }

  async #construct(state: AspectState, needed: readonly Wrapper[], injector: Injector): Promise<object> {
    const args = await Promise.all(needed.map((provider) => instanceOf(injector, provider, state)));
    const instance = Reflect.construct(state.type, args) as object;
    // So that it gets the lifecycle hooks, and `app.get` finds it.
    this.own.addProvider({ provide: state.type, useValue: instance });
    return instance;
  }
}
