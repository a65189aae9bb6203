import type { Class } from "./types.js";

/**
 * State that all copies of the runtime in a process have in common, as when a bundle holds one and an external package
 * loads another. The copies may be of different versions, so what is kept under a name can only grow.
 */
export function shared<T>(name: string, create: () => T): T {
  const registry = globalThis as { [key: symbol]: T | undefined };
  return (registry[Symbol.for(`heddle.${name}`)] ??= create());
}

const CLASS_NAME = Symbol.for("heddle.class");

interface Named {
  readonly [CLASS_NAME]?: string;
}

/** Makes `instanceof type` hold for the instances of every copy of the class. */
export function shareClass(type: Class, name: string): void {
  Object.defineProperty(type.prototype, CLASS_NAME, { value: name });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: Class, value: Named | null | undefined): boolean {
      if (this === type) return value?.[CLASS_NAME] === name;
      return Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}

/** Whether `prototype` is that of `type`, or of another copy of it. */
export function isPrototypeOf(type: Class, prototype: object): boolean {
  const nameOf = (each: Named): string | undefined => (Object.hasOwn(each, CLASS_NAME) ? each[CLASS_NAME] : undefined);
  const name = nameOf(prototype);
  return prototype === type.prototype || (!!name && name === nameOf(type.prototype as Named));
}
