// The parts of Nest's container that are used here, as Nest 11 and 12 have them.

/** Nest's record of one provider, controller or enhancer. */
export interface Wrapper {
  readonly token: unknown;
  /** Its class or its factory. */
  readonly metatype: unknown;
  /** Only for a factory. */
  readonly inject?: readonly unknown[] | null;
  readonly host: NestModule;
  readonly instance: unknown;
  readonly isTransient: boolean;
  isDependencyTreeStatic(): boolean;
}

export interface NestModule {
  readonly metatype: unknown;
  readonly providers: Map<unknown, Wrapper>;
  readonly controllers: Map<unknown, Wrapper>;
  readonly injectables: Map<unknown, Wrapper>;
  distance: number;
  addProvider(provider: object): unknown;
}

export interface Injector {
  loadProvider(wrapper: Wrapper, module: NestModule): Promise<void>;
  instantiateClass(args: unknown[], wrapper: Wrapper, ...rest: unknown[]): Promise<unknown>;
  reflectConstructorParams(type: unknown): unknown[];
  reflectProperties(type: unknown): { readonly name: unknown }[];
}

export interface Loader {
  readonly container: { getModules(): Map<string, NestModule> };
  readonly injector: Injector;
  createInstances(modules: Map<string, NestModule>): Promise<void>;
}

export function providersIn(modules: Iterable<NestModule>): Wrapper[] {
  return [...modules].flatMap(({ providers }) => [...providers.values()]);
}

export function wrappersIn(modules: Iterable<NestModule>): Wrapper[] {
  return [...modules].flatMap((each) =>
    [each.providers, each.controllers, each.injectables].flatMap((map) => [...map.values()]),
  );
}

/** What it injects, through its constructor, its properties or its factory. */
export function tokensOf(injector: Injector, { metatype, inject }: Pick<Wrapper, "metatype" | "inject">): unknown[] {
  if (typeof metatype !== "function") return [];
  const properties = (): unknown[] => injector.reflectProperties(metatype).map(({ name }) => name);
  return (inject ?? [...injector.reflectConstructorParams(metatype), ...properties()]).map((each) => {
    const { token = each } = (typeof each === "object" && each ? each : {}) as { token?: unknown };
    return (token as { forwardRef?: () => unknown } | undefined)?.forwardRef?.() ?? token;
  });
}

type Gate = () => Promise<unknown> | undefined;

const gates = new WeakMap<Wrapper, Gate>();

/** Nest makes `wrapper` once the gate's promise has settled. With none, it loses not even a tick. */
export function holdBack(injector: Injector, wrapper: Wrapper, gate: Gate): void {
  gates.set(wrapper, gate);
  if (Object.hasOwn(injector, "instantiateClass")) return;
  const instantiate = injector.instantiateClass.bind(injector);
  injector.instantiateClass = (...args) =>
    gates
      .get(args[1])?.()
      ?.then(() => instantiate(...args)) ?? instantiate(...args);
}
