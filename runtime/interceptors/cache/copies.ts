// A result as text, from which each caller gets a copy. V8's serializer keeps dates, maps, sets, buffers and cycles, but
// makes a plain object of a class's. So those objects are listed beside the result, and get their prototypes back.
import { deserialize, serialize } from "node:v8";
import { classOf, prototypeWithId } from "./classes.js";
import { isBinary, isObject, type State, stateOf, Unseen } from "./state.js";

type Message = [value: unknown, objects: object[], classIds: (string | null)[]];

/** The prototypes that the serializer gives by itself. Under Jest they are not those of the program's own objects. */
let restored: ReadonlySet<unknown> | undefined;

function isRestored(prototype: object | null): boolean {
  restored ??= new Set(
    (deserialize(serialize([{}, [], new Map(), new Set(), new Date(), /./])) as object[]).map(Reflect.getPrototypeOf),
  );
  return restored.has(prototype);
}

/** JSON, which is quicker, reads these back as they were. */
function isJsonPrimitive(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  return typeof value === "string" || typeof value === "boolean" || value === null;
}

/** A plain object, or an array with no holes and no other fields. */
function isJsonObject(value: object, { fields }: State): boolean {
  if ("toJSON" in value) return false;
  if (!Array.isArray(value)) return Reflect.getPrototypeOf(value) === Object.prototype;
  const isDense = fields.length === value.length + 1 && fields.at(-1)?.[0] === "length";
  return isDense && Reflect.getPrototypeOf(value) === Array.prototype;
}

export function encode(result: unknown): string | Unseen {
  if (isJsonPrimitive(result)) return `j${JSON.stringify(result)}`;
  const message: Message = [result, [], []];
  const reached = new Set([result]);
  let isJson = isObject(result);
  const reach = (part: unknown): void => {
    isJson &&= isObject(part) ? !reached.has(part) : isJsonPrimitive(part);
    if (isObject(part) || typeof part === "symbol") reached.add(part);
  };
  for (const value of reached) {
    if (typeof value === "symbol") return new Unseen("a symbol");
    if (!isObject(value)) continue;
    const state = stateOf(value);
    if (state instanceof Unseen) return state;
    if (losesFields(value, state)) return new Unseen("an object with fields that a copy would lack");
    for (const part of state.contents) reach(part);
    for (const [, field] of state.fields) reach(field.value);
    isJson &&= isJsonObject(value, state);
    const prototype = Reflect.getPrototypeOf(value);
    if (isRestored(prototype) || prototype === Buffer.prototype) continue;
    message[1].push(value);
    message[2].push(prototype && classOf(prototype).id);
  }
  try {
    return isJson ? `j${JSON.stringify(result)}` : `v${serialize(message).toString("base64")}`;
  } catch {
    return new Unseen("a value that cannot be copied");
  }
}

function losesFields(value: object, { fields }: State): boolean {
  const prototype = Reflect.getPrototypeOf(value);
  const { base = "Object", name = base } = prototype ? classOf(prototype) : {};
  if (isBinary(value)) return name !== base;
  const own = base === "Array" ? "length" : base === "RegExp" ? "lastIndex" : undefined;
  const keepsFields = base === "Object" || base === "Array";
  return fields.some(([key, { enumerable }]) => key !== own && !(keepsFields && enumerable && typeof key === "string"));
}

/** Undefined for text that is damaged, or that names a class which this process does not know. */
export function decode(text: string): { readonly value: unknown } | undefined {
  try {
    if (text.startsWith("j")) return { value: JSON.parse(text.slice(1)) };
    if (!text.startsWith("v")) return undefined;
    const [value, objects, classIds] = deserialize(Buffer.from(text.slice(1), "base64")) as Message;
    for (const [index, id] of classIds.entries()) {
      const prototype = id === null ? null : prototypeWithId(id);
      if (prototype === undefined) return undefined;
      Object.setPrototypeOf(objects[index], prototype);
    }
    return { value };
  } catch {
    return undefined;
  }
}
