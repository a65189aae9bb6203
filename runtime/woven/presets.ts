// How a decorator that is made out of others hands over their arguments.
//
//   const ReadOnly = () => heddle$presets.annotation(key, "Transactional", [{ readOnly: true }]);
//   class Orders { @heddle$presets.use(ReadOnly(), [key], (given) => { … }) list() {} }
import { notWoven } from "../not-woven.js";

type Decorator = (this: unknown, ...applied: unknown[]) => unknown;

interface Collection {
  readonly keys: readonly string[];
  readonly given: (unknown[] | undefined)[];
}

// A library's presets may use another copy of this module than the application's classes do.
const shared = globalThis as { [key: symbol]: { current?: Collection | undefined } | undefined };
const collecting = (shared[Symbol.for("heddle.presets")] ??= {});

/** False if no use of a preset is waiting for these arguments. */
function handOver(key: string, args: unknown[]): boolean {
  const { keys = [], given = [] } = collecting.current ?? {};
  const index = keys.findIndex((each, at) => each === key && !given[at]);
  if (index >= 0) given[index] = args;
  return keys.includes(key);
}

/** Stands for a call of an erased annotation. Applied where the build did not see it, it would be lost, so it throws. */
export function annotation(key: string, name: string, args: unknown[]): Decorator {
  return () => {
    if (!handOver(key, args)) notWoven(`@${name} was applied in a way that the build did not see, or this`);
  };
}

/** Stands for a call of someone else's decorator factory, whose decorator still runs and keeps its properties. */
export function decorator(key: string, args: unknown[], make: (...args: unknown[]) => unknown): unknown {
  const made = make(...args);
  if (typeof made !== "function") return made;
  const reporting: Decorator = function (...applied) {
    handOver(key, args);
    return Reflect.apply(made, this, applied) as unknown;
  };
  for (const own of ["name", "length"]) Reflect.deleteProperty(reporting, own);
  return Object.setPrototypeOf(reporting, made) as Decorator;
}

/** Applies `preset`, then gives `keep` the arguments of the part for each of `keys`. */
export function use(preset: Decorator, keys: readonly string[], keep?: (given: unknown[][]) => void): Decorator {
  return function (...applied) {
    const outer = collecting.current;
    const { given } = (collecting.current = { keys, given: [] } as Collection);
    try {
      const result = Reflect.apply(preset, this, applied);
      const missing = keys.find((_, index) => !given[index]);
      if (missing) {
        throw new Error(
          `Heddle: a decorator did not apply ${missing}, as it did when this file was woven. Build both again.`,
        );
      }
      keep?.(given as unknown[][]);
      return result;
    } finally {
      collecting.current = outer;
    }
  };
}

/** The same for what `annotate()` is given, which may be an array and has nothing to be applied to. */
export function collect(
  given: Decorator | Decorator[],
  keys: readonly string[],
  keep?: (given: unknown[][]) => void,
): void {
  use(() => ([given].flat(Infinity) as Decorator[]).forEach((each) => each()), keys, keep)();
}
