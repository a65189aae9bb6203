// When a method with @CacheEvict evicts: at each commit that may hold its changes, and outside a transaction at its end.
import { ignore } from "../../stand-ins.js";
import { endListeners, type Watcher, watchTransactions } from "../../transactions/context.js";
import type { Unit } from "../../transactions/unit-of-work.js";
import type { JoinPoint } from "../../types.js";
import { watchBody } from "../abandoned.js";
import type { Scope } from "../bracket.js";
import { callersUnits } from "../callers-units.js";
import { refuseObservable } from "../refusals.js";
import type { CacheEvictOptions } from "./annotations.js";
import { type Group, unlessRolledBack } from "./group.js";
import { givenKey } from "./keys.js";

/** The keys are made before the method runs, which may change its arguments. */
export function evicting(
  call: JoinPoint,
  declared: readonly CacheEvictOptions[],
  groupsNamed: (name: string) => Group[],
): Scope {
  const { signature } = call;
  const evictions = declared.map(({ name, key }) => ({ name, key: key && String(givenKey(key, call)) }));
  const evictIn = (unit: Unit | undefined): unknown[] =>
    evictions.flatMap(({ name, key }) =>
      groupsNamed(name).map((group) => (unit ? group.evictAtCommit(unit, key) : group.evict(key))),
    );
  const callers = callersUnits();
  // The method's own transaction, or its lack of one, where that is not its caller's.
  let apart: "began" | "suspended" | undefined;
  let own: Unit | undefined;
  // Another cache on the same method may be listening too.
  const outerListener = endListeners.get(signature);
  const onEnd = (unit: Unit | undefined): void => {
    outerListener?.(unit);
    if (callers.some(({ whole }) => whole === unit?.whole)) return;
    own = unit;
    apart = unit ? "began" : "suspended";
    if (unit) evictIn(unit);
  };
  // What it calls may commit apart from it, whatever becomes of its own transaction.
  let hasLeft = false;
  let hasEnded = false;
  const watcher: Watcher = {
    began: (unit) => hasEnded || unlessRolledBack(unit, () => unit === own || Promise.all(evictIn(undefined))),
    left: () => (hasLeft = true),
  };
  // A body that has timed out may still make its change.
  const listener = (body: Promise<unknown>): void => void body.then(() => evictIn(undefined), ignore);
  return {
    within: (step) =>
      watchTransactions(watcher, () =>
        endListeners.with(signature, onEnd, () => watchBody(groupsNamed, { signature, listener }, step)),
      ),
    leave: (outcome, mayWait) => {
      hasEnded = true;
      refuseObservable(outcome.kind === "returned" && outcome.value, call, "CacheInterceptor");
      // A transaction may commit what a method wrote before it failed.
      for (const unit of callers) evictIn(unit);
      const isCommitted = outcome.kind !== "threw" && (apart ? apart === "suspended" : !callers.length);
      const underWay = isCommitted || hasLeft ? evictIn(undefined) : [];
      return mayWait ? Promise.all(underWay) : undefined;
    },
  };
}
