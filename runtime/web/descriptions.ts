// Reads what woven classes have said about themselves.
import type { AspectClass } from "../instances.js";
import type { Class } from "../types.js";
import { type ControllerCall, type Description, type Rank, registry, type Status } from "../woven/web.js";
import { prototypesOf } from "./class-identity.js";

/** Of a class and its superclasses, or of an object's, nearest first. */
export function descriptionsOf(subject: unknown): Description[] {
  const own = typeof subject === "function" ? (subject.prototype as object | undefined) : undefined;
  const prototypes = own ? [own, ...prototypesOf(own)] : prototypesOf(subject);
  return prototypes.flatMap((prototype) => registry.descriptions.get(prototype) ?? []);
}

export function classStatusOf(subject: unknown): Status | undefined {
  return descriptionsOf(subject).find(({ status }) => status)?.status;
}

/** A method that a controller inherits is woven for every class that has it, controller or not. An unbound one cannot tell. */
export function isOnController({ target }: ControllerCall): boolean {
  return target === undefined || descriptionsOf(target).some(({ selectedBy }) => selectedBy);
}

function rankOf(advice: Class | undefined): Rank {
  const rank = descriptionsOf(advice)[0]?.rank;
  if (!rank) throw new Error("Heddle: a @ControllerAdvice was needed before its module had loaded.");
  return rank;
}

/** A module that is loaded again, as in a watch mode, replaces its advice. */
function latestOfEach(advice: readonly Class[]): Class[] {
  return [...new Map(advice.map((each) => [rankOf(each).id, each])).values()];
}

function isOn(advice: AspectClass): boolean {
  return !(advice.$aspect?.override as { $isOff?: boolean } | undefined)?.$isOff;
}

let everywhere: { readonly from: number; readonly advice: readonly Class[] } = { from: 0, advice: [] };

/** The advice classes for a controller, or for a request that reached none, by `@Order` and then by name. */
export function adviceFor(controller: unknown): Class[] {
  const { globalAdvice } = registry;
  if (everywhere.from !== globalAdvice.length)
    everywhere = { advice: latestOfEach(globalAdvice.flatMap((classes) => classes())), from: globalAdvice.length };
  const selected =
    descriptionsOf(controller)
      .find(({ selectedBy }) => selectedBy)
      ?.selectedBy?.() ?? [];
  return latestOfEach([...everywhere.advice, ...selected])
    .filter(isOn)
    .sort((left, right) => {
      const [first, second] = [rankOf(left), rankOf(right)];
      return (
        compare(first.precedence ?? 0, second.precedence ?? 0) ||
        compare(first.order, second.order) ||
        compare(first.name, second.name) ||
        compare(first.id, second.id)
      );
    });
}

function compare<T extends number | string>(left: T, right: T): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
