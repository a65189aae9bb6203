import type ts from "typescript";
import type { CheckerType } from "../../compiler/checker.js";
import { unwrap } from "../../compiler/syntax.js";
import type { AdvisorField } from "../../model/aspects.js";
import { unique } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithTypes } from "../program/types.js";

const ADVISOR_METHODS = ["invoke", "before", "afterReturning", "afterThrowing"];

/** What an @Advisor field holds. `isValid` unless one of its objects has none of the advice methods. */
export function advisorTypes(
  tables: WithTypes,
  field: ts.PropertyDeclaration,
): Pick<AdvisorField, "elements" | "returnTypes"> & { readonly isValid: boolean } {
  const { checker, types } = tables;
  // A field typed `MethodInterceptor` hides that its value's `invoke` is async, so the value counts too.
  const written = [field, ...(field.initializer ? [field.initializer] : [])].flatMap((typed) =>
    objectTypesAt(tables, typed),
  );
  const objects = unique(written).filter((type) => !["unknown", "union"].includes(types.of(type).kind));
  const methods = objects.map((type) => ADVISOR_METHODS.flatMap((name) => type.getProperty(name) ?? []));
  const signatures = methods
    .flat()
    .flatMap((method) => checker.getTypeOfSymbol(method).getNonNullableType().getCallSignatures());
  return {
    elements: elementsOf(tables, field).map((typed) => objectTypesAt(tables, typed).map((type) => types.of(type))),
    returnTypes: signatures.map((signature) => types.of(signature.getReturnType())),
    isValid: methods.every((found) => found.length > 0),
  };
}

function objectTypesAt({ checker }: CheckedProgram, typed: ts.Node): readonly CheckerType[] {
  const held = checker.getTypeAtLocation(typed).getNonNullableType();
  return (held.isUnion() ? held.types : [held]).flatMap((each) => {
    const element = each.getNumberIndexType() ?? each;
    return element.isUnion() ? element.types : [element];
  });
}

/** The nodes whose types say most about what the field holds. An empty array is there to be filled, and says nothing. */
function elementsOf({ ts }: CheckedProgram, field: ts.PropertyDeclaration): readonly ts.Node[] {
  const value = field.initializer && unwrap(ts, field.initializer);
  if (!value || !ts.isArrayLiteralExpression(value)) return [value ?? field];
  if (!value.elements.length) return [field];
  return value.elements.some(ts.isSpreadElement) ? [value] : value.elements.map((each) => unwrap(ts, each));
}
