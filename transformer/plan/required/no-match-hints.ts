// The likeliest reason that a pointcut matches nothing.
import { NO_MATCH_HINTS } from "../../diagnostics/absence-messages.js";
import { nearest } from "../../diagnostics/suggest.js";
import { unique } from "../../model/collections.js";
import { matchesName } from "../../model/name-pattern.js";
import { isMethodExecution, type Shadow, shadowLabel } from "../../model/shadows.js";
import type { Matcher } from "../../pointcut/match.js";
import { designatorsOf, type ResolvedPointcut } from "../../pointcut/resolved.js";
import { ELLIPSIS, type TypePattern } from "../../pointcut/syntax.js";
import type { Selection } from "../selection.js";

export function noMatchHint(
  pointcut: ResolvedPointcut,
  shadows: readonly Shadow[],
  selection: Selection,
  matcher: Matcher,
): string {
  const [type] = matcher.instances.untestable;
  if (type) return NO_MATCH_HINTS.untestable(type.text);
  const unnamed = selection.modules
    .flatMap(({ unnamedExecutions }) => unnamedExecutions)
    .find((each) => selection.isOpen(each.within) && isMethodExecution(each) && matcher.evaluate(pointcut, each).test);
  if (unnamed) return NO_MATCH_HINTS.unnamed(shadowLabel(unnamed));
  for (const designator of designatorsOf(pointcut)) {
    const handed = designator.kind === "callback" ? matcher.callbacks.of(designator) : undefined;
    if (handed?.calls.length && !handed.functions.size) return NO_MATCH_HINTS.noFunctions;
    const hint =
      designator.kind === "within"
        ? packageHint(designator.type, shadows)
        : designator.kind === "execution"
          ? (packageHint(designator.signature.declaringType, shadows) ?? memberHint(designator, shadows))
          : undefined;
    if (hint) return hint;
  }
  return "";
}

function packageHint(pattern: TypePattern, shadows: readonly Shadow[]): string | undefined {
  const first = pattern.kind === "name" && pattern.segments.length > 1 ? pattern.segments[0] : undefined;
  if (!first || first === ELLIPSIS) return undefined;
  const types = unique(shadows.map(({ within }) => within));
  if (types.some(({ segments }) => matchesName(first, segments[0] ?? ""))) return undefined;
  const packages = new Set(types.flatMap(({ segments }) => (segments.length > 1 ? (segments[0] ?? []) : [])));
  const inner = types.find(({ segments }) => segments.some((segment) => matchesName(first, segment)));
  const suggestion = inner ? undefined : nearest(first.join("*"), packages);
  if (suggestion) return NO_MATCH_HINTS.misspelt(suggestion);
  const example = inner ?? types.find(({ segments }) => segments.length > 1) ?? types[0];
  return example && NO_MATCH_HINTS.packages(example.qualifiedName);
}

function memberHint(
  { signature }: Extract<ResolvedPointcut, { signature: unknown }>,
  shadows: readonly Shadow[],
): string | undefined {
  const [name] = signature.name;
  if (!name || signature.name.length > 1 || signature.form !== "method") return undefined;
  const members = shadows.map(({ member }) => member);
  const named = members.filter((member) => member.name === name);
  const method = named.find(({ kind }) => kind !== "getter" && kind !== "setter");
  if (named.length && !method) return NO_MATCH_HINTS.accessor(name);
  if (method) {
    const { returnText, parameters } = method.signature;
    const isOpen = signature.returnType.kind === "any" && signature.parameters.includes(ELLIPSIS);
    const actual = `${returnText} ${method.owner.qualifiedName}.${name}(${parameters.map(({ typeText }) => typeText).join(", ")})`;
    return isOpen ? undefined : NO_MATCH_HINTS.signature(actual);
  }
  const suggestion = nearest(name, new Set(members.map((member) => member.name)));
  return suggestion && NO_MATCH_HINTS.misspelt(suggestion);
}
