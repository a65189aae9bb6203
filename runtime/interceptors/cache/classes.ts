// What the cache knows of a class: whether its objects show all their state, and an id that other processes share.
import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import { digestOf } from "./digest.js";

/** The platform's classes whose state the cache knows how to read. */
const BUILT_IN = /^(Object|Array|Date|RegExp|Map|Set|ArrayBuffer|DataView|TypedArray|\w+(8|16|32|64|Clamped)Array)$/;

/** A `#private` name, what compilers lower one to, and a table that is keyed by the object. */
const HIDES_STATE = /\.#[\p{ID_Start}$_]|[pP]rivateField|__private[A-Z]|\.(get|set)\(this\s*[,)]/u;

export interface ClassFacts {
  readonly name: string;
  readonly hidesState: boolean;
  /** The platform's class that it is or extends. */
  readonly base: string;
  /** Made from its source, so a process with another version of the class does not take it for its own. */
  id: string;
}

const facts = new WeakMap<object, ClassFacts>();
const prototypes = new LRUCache<string, WeakRef<object>>({ maxSize: 10_000, sizeCalculation: () => 1 });
/** Each stands for several classes, as when a function makes them, and so says nothing to another process. */
const ambiguous = new Set<string>();

export function classOf(prototype: object): ClassFacts {
  let known = facts.get(prototype);
  if (known) return known;
  facts.set(prototype, (known = examine(prototype)));
  const namesake = prototypeWithId(known.id);
  if (namesake) {
    ambiguous.add(known.id);
    prototypes.delete(known.id);
    makeLocal(namesake, classOf(namesake));
  }
  if (ambiguous.has(known.id)) makeLocal(prototype, known);
  else prototypes.set(known.id, new WeakRef(prototype));
  return known;
}

/** Undefined for a class that this process has not cached an object of. */
export function prototypeWithId(id: string): object | undefined {
  return prototypes.get(id)?.deref();
}

function makeLocal(prototype: object, known: ClassFacts): void {
  known.id = randomUUID();
  prototypes.set(known.id, new WeakRef(prototype));
}

function examine(prototype: object): ClassFacts {
  const sources: string[] = [];
  let [name, base, hidesState] = ["", "", false];
  for (let link: object | null = prototype; link; link = Reflect.getPrototypeOf(link)) {
    const type: unknown = Reflect.getOwnPropertyDescriptor(link, "constructor")?.value;
    const source = typeof type === "function" ? Function.prototype.toString.call(type) : "";
    const own = typeof type === "function" ? String(type.name) : "";
    const isNative = source.endsWith("[native code] }") || link === Buffer.prototype;
    name ||= own;
    if (isNative) base ||= own;
    if (isNative) hidesState ||= !BUILT_IN.test(own) && link !== Buffer.prototype;
    else hidesState ||= HIDES_STATE.test(source) || (!source && hasData(link));
    sources.push(isNative ? own : `${own} ${source}`);
  }
  return { name: name || "Object", hidesState, base: base || "Object", id: digestOf(JSON.stringify(sources)) };
}

/** As after `Object.create(defaults)`. */
function hasData(prototype: object): boolean {
  const members = Object.values(Object.getOwnPropertyDescriptors(prototype));
  return members.some((member) => "value" in member && typeof member.value !== "function");
}
