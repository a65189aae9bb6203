// The parts of Nest's container that are used here, as Nest 11 and 12 have them.

/** Nest's record of one provider. */
export interface Wrapper {
  readonly token: unknown;
  readonly metatype: unknown;
  readonly host: NestModule;
  readonly instance: unknown;
  readonly isTransient: boolean;
  isDependencyTreeStatic(): boolean;
}

export interface NestModule {
  readonly metatype: unknown;
  readonly providers: Map<unknown, Wrapper>;
  distance: number;
  addProvider(provider: object): unknown;
}

export interface Injector {
  loadProvider(wrapper: Wrapper, module: NestModule): Promise<void>;
  reflectConstructorParams(type: unknown): unknown[];
  reflectProperties(type: unknown): unknown[];
}
