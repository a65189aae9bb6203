// While several applications are open, this fills an aspect's slot. It hands each call to the aspect of the application
// that made the advised object, and where that is not known, to the newest one's.
import type { AspectState } from "../instances.js";
import { barring } from "../transactions/rivals.js";

export interface Claimant {
  /** Undefined until Nest has made it. */
  instance: object | undefined;
  owns(target: unknown): boolean;
}

/** The same member of each application's aspect. */
type Versions = ReadonlyMap<Claimant, unknown>;

const ADVICE_METHODS = ["invoke", "before", "afterReturning", "afterThrowing"];

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isAdvice(value: unknown): value is object {
  return isObject(value) && ADVICE_METHODS.some((name) => typeof Reflect.get(value, name) === "function");
}

/** Advice is given the advised object itself, or a join point that has it. */
function ownerOf(claimants: readonly Claimant[], args: readonly unknown[]): Claimant | undefined {
  for (const arg of args.filter(isObject)) {
    const target: unknown = Object.hasOwn(arg, "signature") ? Reflect.get(arg, "target") : arg;
    const owners = claimants.filter((claimant) => claimant.owns(target));
    if (owners.length === 1) return owners[0];
  }
  return undefined;
}

export function sharedAspect(state: AspectState, claimants: readonly Claimant[], notYetMade: () => never): object {
  const newest = claimants.at(-1) as Claimant;
  const subject = `Heddle: several Nest applications are open, and each has an aspect ${state.name}`;
  const reason =
    `${subject}. This call's object is not a singleton provider, so it runs in the newest one's transaction, and ` +
    "cannot use an older one's database. Close one application before you use the next.";

  const member = (versions: Versions, key: PropertyKey): Versions =>
    new Map([...versions].map(([claimant, each]) => [claimant, isObject(each) ? Reflect.get(each, key) : undefined]));

  const dispatcher =
    (holders: Versions, key: PropertyKey) =>
    (...args: unknown[]): unknown => {
      const owner = ownerOf(claimants, args);
      const holder = holders.get(owner ?? newest);
      if (!isObject(holder)) return notYetMade();
      const rivals = owner ? [] : [...holders.values()].filter(isObject);
      return barring(holder, rivals, reason, () =>
        Reflect.apply(Reflect.get(holder, key) as () => unknown, holder, args),
      );
    };

  const standIn = (versions: Versions): unknown => {
    const present = [...versions.values()].filter((each) => each !== undefined);
    const shape = present.at(-1);
    if (!(Array.isArray(shape) && shape.some(isAdvice))) return isAdvice(shape) ? facade(versions, shape) : shape;
    if (present.some((each) => (each as unknown[]).length !== shape.length))
      throw new Error(
        `${subject}, with different lists of interceptors. Close one application before you start the next.`,
      );
    return shape.map((_each, index) => standIn(member(versions, index)));
  };

  const facade = (holders: Versions, shape: object): object =>
    new Proxy(Object.create(shape) as object, {
      get(_target, key): unknown {
        const isMethod = key !== "constructor" && typeof Reflect.get(shape, key) === "function";
        return isMethod ? dispatcher(holders, key) : standIn(member(holders, key));
      },
      set: (_target, key, value) => Reflect.set(shape, key, value),
    });

  const instances = new Map(claimants.map((claimant) => [claimant, claimant.instance]));
  return facade(instances, [...instances.values()].findLast(isObject) as object);
}
