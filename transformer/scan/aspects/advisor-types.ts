import type ts from "typescript";
import type { AdvisorField } from "../../model/aspects.js";
import { unique } from "../../model/collections.js";
import type { Tables } from "../program/tables.js";

const ADVISOR_METHODS = ["invoke", "before", "afterReturning", "afterThrowing"];

/** What an @Advisor field holds. `isValid` unless one of its objects has none of the advice methods. */
export function advisorTypes(
  { checker, types }: Tables,
  field: ts.PropertyDeclaration,
): Pick<AdvisorField, "holds" | "returnTypes"> & { readonly isValid: boolean } {
  // A field typed `MethodInterceptor` hides that its value's `invoke` is async, so the value counts too.
  const written = [field, ...(field.initializer ? [field.initializer] : [])].flatMap((typed) => {
    const held = checker.getTypeAtLocation(typed).getNonNullableType();
    const element = held.getNumberIndexType() ?? held;
    return element.isUnion() ? element.types : [element];
  });
  const objects = unique(written).filter((type) => !["unknown", "union"].includes(types.of(type).kind));
  const methods = objects.map((type) => ADVISOR_METHODS.flatMap((name) => type.getProperty(name) ?? []));
  const signatures = methods
    .flat()
    .flatMap((method) => checker.getTypeOfSymbol(method).getNonNullableType().getCallSignatures());
  return {
    holds: objects.map((type) => types.of(type)),
    returnTypes: signatures.map((signature) => types.of(signature.getReturnType())),
    isValid: methods.every((found) => found.length > 0),
  };
}
