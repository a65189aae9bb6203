// Checks the arguments of the ready-made annotations: by themselves, and against the method that they are on.
import { UNSERVED } from "../../diagnostics/interceptor-messages.js";
import type { Problems } from "../../diagnostics/problems.js";
import { nearest } from "../../diagnostics/suggest.js";
import { cached } from "../../model/collections.js";
import { type ReadyMadeName, readyMadeName } from "../../model/interceptors.js";
import { type Shadow, shadowLabel } from "../../model/shadows.js";
import type { Constant, KnownValue } from "../../model/source.js";
import { alternativesOf, type AnnotationUse, isNullish, isPromiseType, type TypeRef } from "../../model/types.js";
import type { TypeOracle, World } from "../../model/world.js";
import { isGeneric } from "../../pointcut/match-signature.js";
import { givesVoid } from "./obstacles.js";
import { ARGUMENTS, optionOf, type Rule } from "./options.js";

/** The options that all who give one name must agree on. */
const SHARED: Partial<Record<ReadyMadeName, readonly string[]>> = {
  ConcurrencyLimit: ["limit"],
  CircuitBreaker: ["failures", "openFor"],
};

function isConstant(value: KnownValue | undefined): value is Constant {
  return value === null || (value !== undefined && typeof value !== "object");
}

export function checkUses(uses: readonly AnnotationUse[], problems: Problems): void {
  const firstGiven = new Map<string, Constant>();
  for (const use of uses) {
    const name = readyMadeName(use) as ReadyMadeName;
    const check = (subject: string, value: KnownValue, rule: Rule): void => {
      if (isConstant(value)) {
        if (!rule.accepts(value))
          problems.report(use.span, "badAnnotationOption", subject, name, rule.expected, JSON.stringify(value));
      } else if (value.kind === "object" && rule.options) {
        for (const [option, given] of value.properties) {
          const inner = Object.hasOwn(rule.options, option) ? rule.options[option] : undefined;
          if (inner) check(`The option '${option}'`, given, inner);
          else
            problems.report(
              use.span,
              "unknownAnnotationOption",
              name,
              option,
              nearest(option, Object.keys(rule.options)),
            );
        }
      }
    };
    for (const [index, value] of (use.values() ?? []).entries()) {
      const rule = ARGUMENTS[name][name === "Validate" ? 0 : index];
      if (rule) check(`Argument ${index + 1}`, value, rule);
    }

    const group = optionOf(use, "name");
    for (const option of typeof group === "string" ? (SHARED[name] ?? []) : []) {
      const value = optionOf(use, option);
      if (!isConstant(value)) continue;
      const first = cached(firstGiven, JSON.stringify([name, group, option]), () => value);
      if (first !== value)
        problems.report(use.span, "namesDisagree", name, group as string, option, String(value), String(first));
    }
  }
  checkEvictedNames(uses, problems);
}

/** Another program or a library may cache under a name, so only one that looks misspelt is an error. */
function checkEvictedNames(uses: readonly AnnotationUse[], problems: Problems): void {
  const namesOf = (annotation: ReadyMadeName): [AnnotationUse, string][] =>
    uses.flatMap((use): [AnnotationUse, string][] => {
      const name = readyMadeName(use) === annotation && optionOf(use, "name");
      return typeof name === "string" ? [[use, name]] : [];
    });
  const kept = new Set(namesOf("Cacheable").map(([, name]) => name));
  for (const [use, name] of namesOf("CacheEvict")) {
    const meant = name.length > 3 && !kept.has(name) ? nearest(name, kept) : undefined;
    if (meant) problems.report(use.span, "evictsNothing", name, meant);
  }
}

export function checkMethod(
  name: ReadyMadeName,
  use: AnnotationUse,
  shadow: Shadow,
  world: World,
  problems: Problems,
): void {
  if (name === "Validate") checkSchemas(use, shadow, problems);
  if (name === "Fallback") checkFallback(use, shadow, world, problems);
  if (name === "CacheEvict" && optionOf(use, "all") === true && optionOf(use, "key") !== undefined)
    problems.report(use.span, "cannotServe", name, shadowLabel(shadow), UNSERVED.keyAndAll);
}

function checkSchemas(use: AnnotationUse, shadow: Shadow, problems: Problems): void {
  const { parameters } = shadow.member.signature;
  // A schema is never an array or a function literal, so "other" is the `undefined` that skips a parameter.
  const schemas = use.values()?.map((value) => isConstant(value) || value.kind !== "other");
  const isInherited = !use.givenTo && use.host !== shadow.member.owner;
  if (!isInherited && schemas?.slice(parameters.length).includes(true))
    problems.report(use.span, "cannotServe", "Validate", shadowLabel(shadow), UNSERVED.extraSchema);
  for (const { name, defaultReads = [] } of parameters) {
    const read = defaultReads.find((position) => !schemas || schemas[position]);
    if (read !== undefined)
      problems.report(shadow.span, "defaultSeesRaw", shadowLabel(shadow), name, parameters[read]?.name ?? "");
  }
}

function checkFallback(use: AnnotationUse, shadow: Shadow, world: World, problems: Problems): void {
  const given = world.givenFunctionOf(use);
  if (!given) return;
  const { types } = world;
  const label = shadowLabel(shadow);
  const isSync = shadow.completion === "sync";
  const result = isSync ? given.returnType : types.awaited(given.returnType);
  const wanted = isSync ? shadow.returnType : shadow.resultType;
  const isAsyncOnSync = isSync && alternativesOf(result).some(isPromiseType);
  // Nothing is known of a method that only throws.
  const isAnythingFine = givesVoid(shadow) || !alternativesOf(wanted).length;
  // `async () => "down"` is inferred to give a string, whatever its context.
  const mayBeWidened =
    alternativesOf(given.returnType).some(isPromiseType) &&
    result.kind === "primitive" &&
    alternativesOf(wanted).some((each) => types.isAssignable(each, result));
  if (isAsyncOnSync || !(isAnythingFine || mayBeWidened || fits(result, wanted, types)))
    problems.report(use.span, "fallbackResult", label, given.returnType.text, shadow.returnType.text);

  const last = shadow.arguments.at(-1);
  for (const [index, { type, isOptional }] of given.parameters.slice(1).entries()) {
    const passed = shadow.arguments[index] ?? (last?.rest ? last : undefined);
    if (passed ? !fits(passed.type, type, types) : !isOptional && use.host === shadow.member.owner)
      problems.report(use.span, "fallbackParameter", label, type.text, passed ? `'${passed.type.text}'` : "nothing");
  }
}

/** A decorator cannot name a method's type parameters, so a type that has one is taken on trust. */
function fits(given: TypeRef, wanted: TypeRef, types: TypeOracle): boolean {
  if ([given, wanted].some((type) => type.kind === "unknown" || type.kind === "parameter" || isGeneric(type)))
    return true;
  if (given.text === "void") return alternativesOf(wanted).some(isNullish);
  return types.isAssignable(given, wanted) !== false;
}
