// What most woven code calls. Published woven code depends on every name and argument in this folder:
// add to them, never change them. Each is declared here, not re-exported, to keep CommonJS access direct.
import { type AspectClass, aspectOf, suppliedAspects } from "../instances.js";
import type { WovenCompletion } from "../thenables.js";
import type { Annotation, JoinPoint, ProceedingJoinPoint, Signature, Site } from "../types.js";

export type Proceed = (this: unknown, ...args: readonly unknown[]) => unknown;

export function aspect(type: AspectClass, name: string, creation?: "supplied" | "perObject"): void {
  const value = { type, name, supplied: creation === "supplied", owned: creation === "perObject" && new WeakMap() };
  Object.defineProperty(type, "$aspect", { value });
  if (value.supplied) suppliedAspects().push(value);
}

export const instance: typeof aspectOf = aspectOf;

/** Each of `parameters` is `"name: type"`. Annotations come late because their class may not be defined yet. */
export function site(
  kind: Site["kind"],
  memberKind: Signature["kind"],
  modifiers: string[],
  returnType: string,
  declaringTypeName: string,
  name: string,
  parameters: string[],
  file: string,
  line: number,
  column: number,
  completion: WovenCompletion = "sync",
  annotations?: () => Annotation[],
): Site {
  const declaringType = declaringTypeName.replace(/.*\./, "");
  const parameterTypes = parameters.map((parameter) => parameter.replace(/.*?: /, ""));
  const print = (prefix: string[], type: string, list: string[]): string =>
    [...prefix, `${type}.${name}`].join(" ") + (memberKind === "field" ? "" : `(${list.join(", ")})`);
  const signature: Signature = {
    kind: memberKind,
    name,
    declaringType,
    declaringTypeName,
    modifiers,
    parameterNames: parameters.map((parameter) => parameter.replace(/:.*/s, "")),
    parameterTypes,
    returnType,
    completion: completion === "optionalPromise" ? "unknown" : completion,
    annotations: [],
    parameterAnnotations: parameters.map(() => []),
    toShortString: () => print([], declaringType, parameters.length ? [".."] : []),
    toString: () => print([returnType], declaringTypeName, parameterTypes),
    toLongString: () => print([...modifiers, returnType], declaringTypeName, parameters),
  };
  // Not enumerable, so that logging a signature never prints an annotation's value.
  if (annotations) Object.defineProperty(signature, "annotations", { get: annotations, enumerable: false });
  if (completion === "optionalPromise") Object.defineProperty(signature, Symbol.for("heddle.optionalPromise"), {});
  return { kind, signature, location: { file, line, column } };
}

export function joinPoint(at: Site, target: unknown, args: readonly unknown[]): JoinPoint {
  return { kind: at.kind, signature: at.signature, caller: at.caller, location: at.location, target, args };
}

/** `at` is missing where the build saw no advice read it. */
export function proceeding(
  at: Site | undefined,
  next: Proceed,
  target: unknown,
  args: readonly unknown[],
): Partial<ProceedingJoinPoint> {
  const proceed = (given = args): unknown => next.call(target, ...given);
  return {
    kind: at?.kind,
    signature: at?.signature,
    caller: at?.caller,
    location: at?.location,
    target,
    args,
    proceed,
  };
}

export function annotation(packageName: string, name: string, args: unknown[]): Annotation {
  return { name, package: packageName, args, value: args[0] };
}
