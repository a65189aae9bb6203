// An aspect has one slot in a process, and each open application that provides the aspect has a claim on it.
import { type AspectState, fillSlot } from "../instances.js";
import { shared } from "../shared.js";
import { type Claimant, sharedAspect } from "./shared-aspect.js";

interface Claims {
  /** The instance that was there before any application. */
  readonly earlier: object | undefined;
  /** Oldest first. */
  readonly open: Set<Claimant>;
}

const claims = shared("nestAspectClaims", () => new WeakMap<AspectState, Claims>());

export function isClaimed(state: AspectState): boolean {
  return claims.has(state);
}

/** Call it again when the claimant's instance has changed. */
export function claim(state: AspectState, claimant: Claimant): void {
  const found = claims.get(state) ?? { earlier: state.instance, open: new Set() };
  claims.set(state, found);
  found.open.add(claimant);
  install(state, found);
}

export function release(state: AspectState, claimant: Claimant): void {
  const found = claims.get(state);
  if (!found?.open.delete(claimant)) return;
  if (!found.open.size) claims.delete(state);
  install(state, found);
}

function notYetMade({ name }: AspectState): never {
  throw new Error(
    `Heddle: the advice of aspect ${name} ran before Nest had made it. Move the call to onModuleInit, or have the ` +
      `provider that makes it inject ${name}. If another aspect needs that provider, list ${name} before the other aspect.`,
  );
}

function install(state: AspectState, { earlier, open }: Claims): void {
  const claimants = [...open];
  const refuse = (): never => notYetMade(state);
  const newest = claimants.at(-1);
  if (!newest) state.instance = earlier;
  else if (claimants.slice(0, -1).some(({ instance }) => instance))
    state.instance = sharedAspect(state, claimants, refuse);
  else state.instance = newest.instance ?? (state.supplied ? new Proxy({}, { get: refuse }) : undefined);
  fillSlot(state);
}
