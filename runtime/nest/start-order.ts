// Providers rely on Nest's order in ways that it does not record: ConfigModule merges its `load` factories in a provider
// that nothing injects. So that order stays, and only a provider that could run an aspect's advice waits for the aspect.
import type { AspectState } from "../instances.js";
import { chainOf } from "../thenables.js";
import { holdBack, type Injector, tokensOf, type Wrapper } from "./container.js";

export interface PendingAspect {
  readonly state: AspectState;
  /** Undefined for one that no module lists. */
  readonly provider: Wrapper | undefined;
  readonly supplied: Promise<unknown>;
}

type Edges = ReadonlyMap<Wrapper, readonly Wrapper[]>;

/** Woven code fetches an aspect with a function that is named for it, as in `$Auditing().record()`. */
function isAdvisedBy({ metatype }: Wrapper, { type }: AspectState): boolean {
  if (typeof metatype !== "function") return false;
  const sourceOf = (link: object): string => (typeof link === "function" ? Function.prototype.toString.call(link) : "");
  return [...chainOf(metatype)].some((link) => sourceOf(link).includes(`$${type.name}`));
}

function reachable(from: readonly Wrapper[], edges: Edges): Set<Wrapper> {
  const found = new Set(from);
  for (const each of found) for (const next of edges.get(each) ?? []) found.add(next);
  return found;
}

function grouped<Key>(pairs: readonly (readonly [Key, Wrapper])[]): Map<Key, Wrapper[]> {
  const groups = new Map<Key, Wrapper[]>();
  for (const [key, wrapper] of pairs) if (!groups.get(key)?.push(wrapper)) groups.set(key, [wrapper]);
  return groups;
}

/** `made` are the wrappers that Nest is about to make, among `all` that the application has. */
export function orderStart(
  injector: Injector,
  aspects: readonly PendingAspect[],
  made: readonly Wrapper[],
  all: readonly Wrapper[],
): void {
  if (!aspects.length) return;
  // By token alone, whatever the module. To find too much only spares a provider its wait.
  const byToken = grouped(all.map((wrapper) => [wrapper.token, wrapper]));
  const injectedBy = (wrapper: Pick<Wrapper, "metatype" | "inject">): Wrapper[] =>
    tokensOf(injector, wrapper).flatMap((token) => byToken.get(token) ?? []);
  const injected: Edges = new Map(all.map((wrapper) => [wrapper, injectedBy(wrapper)]));
  const injectors: Edges = grouped([...injected].flatMap(([wrapper, parts]) => parts.map((part) => [part, wrapper])));

  let hasWaitedForIo = false;
  setImmediate(() => (hasWaitedForIo = true));

  // A provider never waits for an aspect that needs it, or for one that is listed after that, so no wait is circular.
  const needed = new Set<Wrapper>();
  const tests = aspects.map(({ state, provider, supplied }) => {
    const own = provider ? [provider] : [];
    const parts = injectedBy(provider ?? { metatype: state.type });
    for (const each of reachable([...own, ...parts], injected)) needed.add(each);
    const unneeded = (wrappers: Iterable<Wrapper>): Set<Wrapper> =>
      new Set([...wrappers].filter((each) => !needed.has(each)));
    const callers = unneeded(reachable([...own, ...all.filter((each) => isAdvisedBy(each, state))], injectors));
    // Once a connection has been waited for, the aspect gets it first: a transaction manager changes its client.
    const peers = unneeded(
      made.filter((each) => parts.length && parts.every((part) => injected.get(each)?.includes(part))),
    );
    return (wrapper: Wrapper) => (callers.has(wrapper) || (hasWaitedForIo && peers.has(wrapper)) ? [supplied] : []);
  });

  for (const wrapper of made) {
    holdBack(injector, wrapper, () => {
      const waits = tests.flatMap((test) => test(wrapper));
      return waits.length ? Promise.all(waits) : undefined;
    });
  }
}
