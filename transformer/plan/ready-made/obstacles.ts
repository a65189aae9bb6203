// The kinds of method that each ready-made annotation cannot serve.
import { UNSERVED } from "../../diagnostics/interceptor-messages.js";
import type { ReadyMadeName } from "../../model/interceptors.js";
import type { Shadow } from "../../model/shadows.js";
import { alternativesOf, type AnnotationUse } from "../../model/types.js";
import { optionOf } from "./options.js";

export function givesVoid({ completion, resultType }: Shadow): boolean {
  if (completion === "generator" || completion === "asyncGenerator") return false;
  const types = alternativesOf(resultType);
  return (
    types.length > 0 &&
    types.every((type) => type.kind === "primitive" && (type.name === "void" || type.name === "undefined"))
  );
}

/** Why the annotation cannot do its job at the shadow, if it cannot. */
export function obstacleTo(name: ReadyMadeName, use: AnnotationUse, shadow: Shadow): string | undefined {
  const { completion, returnType } = shadow;
  if (name === "Validate" || name === "Observed") return undefined;
  if (returnType.kind === "named" && /Observable$/.test(returnType.declaration.name)) return UNSERVED.observable;
  if (name === "CircuitBreaker" || name === "ConcurrencyLimit") return undefined;
  if (completion === "generator" || completion === "asyncGenerator") return UNSERVED.generator;
  switch (name) {
    case "Timeout":
      return completion === "sync" ? UNSERVED.synchronous("a timeout") : undefined;
    case "Retryable": {
      const delay = optionOf(use, "delay");
      return completion === "sync" && typeof delay === "number" && delay > 0
        ? UNSERVED.synchronous("a delay")
        : undefined;
    }
    case "Async":
      return completion === "async" || completion === "promise" || givesVoid(shadow) || returnType.text === "never"
        ? undefined
        : UNSERVED.hasResult;
    case "Cacheable":
      return givesVoid(shadow) ? UNSERVED.isVoid : undefined;
    default:
      return undefined;
  }
}
