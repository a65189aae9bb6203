import type { JoinPoint } from "../types.js";

export interface TargetClass {
  readonly name: string;
  readonly shortName: string;
}

/** The declaring class, unless the target belongs to a subclass, whose folder is not known at run time. */
export function targetClassOf({ target, signature }: Pick<JoinPoint, "target" | "signature">): TargetClass {
  const subclass = subclassName(target, signature.declaringType);
  return { name: subclass ?? signature.declaringTypeName, shortName: subclass ?? signature.declaringType };
}

/** Where the declaring class is not among the ancestors, as after minifying, run-time names are of no use. */
function subclassName(target: unknown, declaringType: string): string | undefined {
  try {
    const own: unknown = typeof target === "function" ? target : target && Object.getPrototypeOf(target)?.constructor;
    if (typeof own !== "function" || typeof own.name !== "string" || own.name === declaringType) return undefined;
    for (let type: unknown = own; typeof type === "function"; type = Object.getPrototypeOf(type)) {
      if (type.name === declaringType) return own.name || undefined;
    }
  } catch {
    // A proxy that refuses to be looked at.
  }
  return undefined;
}
