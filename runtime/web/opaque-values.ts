// A Map, a Set and their like keep their contents where JSON does not look, so the client would get `{}` and a 200.
import { hasMethod, tagOf } from "./class-identity.js";

/** How deep an envelope is searched for the result that it was given. */
const ENVELOPE_DEPTH = 4;

const REMEDIES: Readonly<Record<string, string>> = {
  Map: "Return Object.fromEntries(map).",
  Headers: "Return Object.fromEntries(headers).",
  FormData: "Return new Response(form).",
  URLSearchParams: "Return Object.fromEntries(params), or new Response(params).",
  Observable: "Return a promise of its value.",
};

export function opaqueKindOf(value: unknown): string | undefined {
  if (typeof value !== "object" || !value || Array.isArray(value) || hasMethod(value, "toJSON")) return undefined;
  if (hasMethod(value, "subscribe") && hasMethod(value, "pipe")) return "Observable";
  const tag = tagOf(value);
  if (tag === "Object" && !hasMethod(value, Symbol.iterator)) return undefined;
  return Object.keys(value).length ? undefined : tag.replace(/^Object$/, "collection");
}

function holds(body: unknown, value: unknown, depth: number): boolean {
  if (body === value) return true;
  if (!depth || typeof body !== "object" || !body || hasMethod(body, "toJSON")) return false;
  return Object.values(body).some((each) => holds(each, value, depth - 1));
}

/** A replacer or a serializer of the application's may know the class. */
function isWrittenEmpty(value: object, serialize: (value: unknown) => unknown): boolean {
  try {
    // Trying an iterator would use it up.
    return hasMethod(value, "next") || String(serialize(value)) === String(serialize({}));
  } catch {
    // A schema that describes the envelope refuses both.
    return true;
  }
}

/**
 * What to log if `result` is opaque, and neither the envelope that made `body` of it nor `serialize` takes it apart.
 * The request still succeeds, since `() => sessions.set(id, user)` has done its work. An Observable has not, so it throws.
 */
export function lossOf(result: unknown, body: unknown, serialize: (value: unknown) => unknown): TypeError | undefined {
  const kind = opaqueKindOf(result);
  if (!kind || !holds(body, result, ENVELOPE_DEPTH)) return undefined;
  if (kind !== "Observable" && !isWrittenEmpty(result as object, serialize)) return undefined;
  const remedy =
    REMEDIES[kind] ?? (hasMethod(result, Symbol.iterator) ? "Return [...values]." : "Return a plain object.");
  const loss = new TypeError(`Heddle: JSON cannot hold the ${kind} that was returned as the body. ${remedy}`);
  if (kind === "Observable") throw loss;
  return loss;
}
