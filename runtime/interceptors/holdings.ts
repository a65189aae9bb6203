// Which permits the running code holds, and which of them it may lend.
import { factsOf } from "../site-facts.js";
import { isOrdinary, isThenable } from "../thenables.js";
import type { Signature } from "../types.js";
import { registry } from "../woven/loans.js";
import { FlowMap } from "./flow-map.js";
import type { Permit, Permits } from "./permits.js";

/** Open while the holder waits for the running code. */
interface Offer {
  isOpen: boolean;
}

interface Holding {
  readonly permit: Permit;
  readonly holder: Signature;
  readonly offer: Offer | undefined;
}

const holdings = new FlowMap<Permits, Holding>("permitHoldings");

/** A call that gives no promise runs only while its caller waits, so it needs no offer. */
export function lenderFor(permits: Permits, callee: Signature): Permit | undefined {
  const held = holdings.get(permits);
  return held?.offer?.isOpen || callee.completion !== "promise" ? held?.permit : undefined;
}

export function holding<T>(permits: Permits, permit: Permit, holder: Signature, work: () => T): T {
  // What its caller has not offered is not the holder's to pass on.
  const passed = holdings.entries().filter(([, each]) => each.offer ?? each.holder === holder);
  // An advised call or field has no body to mark, and a library woven by an earlier release has no marks.
  const offer = factsOf(holder).marksAwaits ? undefined : { isOpen: true };
  return holdings.only([...passed, [permits, { permit, holder, offer }]], work);
}

export function withoutPermits<T>(work: () => T): T {
  return holdings.emptied(work);
}

function awaited<T>(calls: () => T): T {
  const held = holdings.entries();
  if (held.every(([, each]) => each.offer)) return calls();
  const offer = { isOpen: true };
  const close = (): void => void (offer.isOpen = false);
  const result = holdings.only(
    held.map(([permits, each]) => [permits, each.offer ? each : { ...each, offer }]),
    calls,
  );
  // Anything else may hold promises, as an array does, or start only when it is awaited.
  if (isThenable(result) && isOrdinary(result)) result.then(close, close);
  return result;
}

export function enableLending(): void {
  registry.lending ??= { awaited, unawaited: withoutPermits };
}
