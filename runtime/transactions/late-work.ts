// Finds work in a method's result that has not started, and would run after the commit.
import { types } from "node:util";
import { isObservable } from "../interceptors/refusals.js";
import { viewed } from "../thenable-views.js";
import { isBuilder, isPromise, isThenable } from "../thenables.js";

/** Enough for `{ batches: [{ query }] }`, and short of the whole of a graph of entities. */
const DEPTH = 4;

/** The builders of Kysely and TypeORM have no `then`. One that reads is often handed out, to be paged or streamed. */
interface ExplicitBuilder {
  readonly execute?: unknown;
  readonly toOperationNode?: () => { readonly kind: string };
  readonly expressionMap?: { readonly queryType?: string };
}

function isUnsentWrite(value: ExplicitBuilder): boolean {
  if (typeof value.execute !== "function") return false;
  const kind = value.toOperationNode?.().kind ?? value.expressionMap?.queryType;
  return /insert|update|delete|merge|restore/i.test(kind ?? "");
}

function isUnstarted(value: PromiseLike<unknown>): boolean {
  return !isPromise(value, true) && !viewed(value)?.running && isBuilder(value);
}

function kindOf(value: object): string | undefined {
  if (isObservable(value, "")) return "an Observable";
  try {
    const isQuery = isThenable(value) ? isUnstarted(value) : isUnsentWrite(value);
    return isQuery ? "a query that has not started" : undefined;
  } catch {
    // A proxy that refuses to be looked at.
    return undefined;
  }
}

function isPlain(value: object): boolean {
  const prototype = Reflect.getPrototypeOf(value);
  return !prototype || !Reflect.getPrototypeOf(prototype);
}

/** No getter is run. An instance of a class is opened only at the top, since it may lead to the whole application. */
function partsOf(value: object, isTop: boolean): Iterable<unknown> {
  if (types.isProxy(value) || ArrayBuffer.isView(value)) return [];
  if (Array.isArray(value)) return value as unknown[];
  if (types.isMap(value) || types.isSet(value)) return value.values();
  if (!isTop && !isPlain(value)) return [];
  return Object.keys(value).map((key): unknown => Reflect.getOwnPropertyDescriptor(value, key)?.value);
}

/** What was found, in words. */
export function lateWorkIn(result: unknown): string | undefined {
  if (typeof result !== "object" || result === null) return undefined;
  const seen = new Set<object>([result]);
  let level = [result];
  for (let depth = 0; level.length; depth++) {
    const next: object[] = [];
    for (const value of level) {
      const kind = kindOf(value);
      if (kind) return kind;
      for (const part of depth < DEPTH ? partsOf(value, depth === 0) : []) {
        if (typeof part === "object" && part !== null && seen.size < seen.add(part).size) next.push(part);
      }
    }
    level = next;
  }
  return undefined;
}
