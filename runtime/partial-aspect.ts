import type { Class } from "./types.js";

/** `members` as an instance of `aspect`. What it lacks comes from the class, as the twins that woven code calls must. */
export function asInstanceOf(aspect: Class, members: object): object {
  if (members instanceof aspect) return members;
  return new Proxy(Object.create(aspect.prototype as object) as object, {
    get(own, key, receiver): unknown {
      if (key === "constructor" || !(key in members)) return Reflect.get(own, key, receiver);
      const member: unknown = Reflect.get(members, key);
      // A method of another class may use that class's private fields.
      return typeof member === "function" && !Object.hasOwn(members, key) ? member.bind(members) : member;
    },
    set: (_own, key, value) => Reflect.set(members, key, value),
  });
}
