// A join point has one signature for each type that declares or inherits its member, and a pattern may match any.
// Modifiers and annotations count only on the member itself.
import { matchesName } from "../model/name-pattern.js";
import type { CallSignature, Member, Parameter, TypeDeclaration, TypeRef } from "../model/types.js";
import type { TypeMatcher } from "./match-types.js";
import type { ResolvedPointcut } from "./resolved.js";
import { ELLIPSIS, type ParameterPattern, type PatternModifier, type SignaturePattern } from "./syntax.js";
import { matchesSequence } from "./wildcards.js";

export type SignatureDesignator = Extract<ResolvedPointcut, { readonly signature: SignaturePattern }>;

export function matchesSignature(
  types: TypeMatcher,
  { kind, signature: pattern }: SignatureDesignator,
  member: Member,
  receivers: readonly TypeDeclaration[],
): boolean {
  if (!matchesName(pattern.name, member.name) || !matchesKind(pattern, member)) return false;
  if (!pattern.modifiers.every(({ name, negated }) => negated !== hasModifier(member, name))) return false;
  if (!types.annotations(pattern.annotations, member)) return false;

  const { declaringType } = pattern;
  const matchesAs = (type: TypeDeclaration, seen: Member): boolean =>
    types.declaration(declaringType, type) &&
    // An interface's `find: (id: string) => User` declares a method.
    matchesTypes(types, pattern, seen.kind === "field" && member.kind !== "field" ? member : seen, member);
  if (receivers.some((receiver) => matchesAs(receiver, member))) return true;
  // As in AspectJ, asking for an annotation keeps a pattern from reaching up to the members that are overridden.
  // The classes between a receiver and the member's owner only inherit it, so they still count. For a call, a class's
  // annotation counts on any of them.
  const asksOfClass = kind !== "call" && declaringType.kind === "annotated" && declaringType.type.kind === "any";
  const asksAnnotation = pattern.annotations.length || asksOfClass;
  const counts = (type: TypeDeclaration): boolean => !asksAnnotation || types.hierarchy.isSubtype(type, member.owner);
  return (
    matchesAs(member.owner, member) ||
    types.hierarchy.declarers(member, receivers).some(({ type, member: seen }) => counts(type) && matchesAs(type, seen))
  );
}

function matchesKind({ form, modifiers }: SignaturePattern, { kind }: Member): boolean {
  const asks = (name: PatternModifier): boolean => modifiers.some((each) => each.name === name && !each.negated);
  if (kind === "getter") return form === "method" && asks("get");
  if (kind === "setter") return form === "method" && asks("set");
  return form === (kind === "function" ? "method" : kind);
}

function hasModifier({ kind, modifiers }: Member, name: PatternModifier): boolean {
  if (name === "function") return kind === "function";
  if (name === "get" || name === "set") return kind === `${name}ter`;
  return modifiers.includes(name);
}

/** `seen` is the declaration that a supertype has. Where that uses a type parameter, the member's own type counts too. */
function matchesTypes(types: TypeMatcher, pattern: SignaturePattern, seen: Member, member: Member): boolean {
  const anyParameters =
    pattern.form === "field" || (pattern.parameters.length === 1 && pattern.parameters[0] === ELLIPSIS);
  if (anyParameters && pattern.returnType.kind === "any") return true;

  const own = member.signature;
  const matchesReturn = ({ returnType }: CallSignature): boolean =>
    types.type(pattern.returnType, returnType) ||
    (isGeneric(returnType) && types.type(pattern.returnType, own.returnType));
  const matchesAt = (wanted: ParameterPattern, parameter: Parameter, index: number): boolean => {
    if (matchesParameter(types, wanted, parameter)) return true;
    const instantiated = own.parameters[index];
    return !!instantiated && isGeneric(parameter.type) && matchesParameter(types, wanted, instantiated);
  };
  const matches = (signature: CallSignature): boolean =>
    (anyParameters || matchesSequence(pattern.parameters, signature.parameters, matchesAt)) &&
    (pattern.returnType.kind === "any" || matchesReturn(signature));
  return matches(seen.signature) || seen.overloads.some(matches);
}

function matchesParameter(types: TypeMatcher, pattern: ParameterPattern, parameter: Parameter): boolean {
  if (!types.annotations(pattern.annotations, parameter)) return false;
  if (pattern.rest) return parameter.rest && types.type({ kind: "array", element: pattern.type }, parameter.type);
  return pattern.type.kind === "any" || types.type(pattern.type, parameter.type);
}

/** Whether a type parameter appears in it, a few levels deep: types can be recursive. */
export function isGeneric(type: TypeRef, depth = 4): boolean {
  if (type.kind === "parameter") return true;
  const parts =
    type.kind === "union" || type.kind === "intersection"
      ? type.members
      : type.kind === "array"
        ? [type.element]
        : type.kind === "named"
          ? type.typeArguments
          : [];
  return depth > 0 && parts.some((part) => isGeneric(part, depth - 1));
}
