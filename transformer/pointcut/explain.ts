// Why each part of a pointcut does or does not match. Every verdict is the Matcher's; this file only finds the words.
import type { Shadow } from "../model/shadows.js";
import { alternativesOf, type AnnotationUse, memberLabel, type TypeRef } from "../model/types.js";
import { describeTest, qualifiedNameOf } from "./describe.js";
import type { Matcher } from "./match.js";
import { printType } from "./print.js";
import type { Residue } from "./residue.js";
import { partsOf, type ResolvedPointcut } from "./resolved.js";
import { ANY, ELLIPSIS, type SignaturePattern } from "./syntax.js";

export type Verdict = "always" | "sometimes" | "never";

export interface Explanation {
  /** As it was written, on one line. */
  readonly text: string;
  readonly verdict: Verdict;
  /** The facts that decide it, or for `sometimes` the run-time test. Undefined where the parts say it all. */
  readonly reason: string | undefined;
  readonly parts: readonly Explanation[];
}

type SignatureDesignator = Extract<ResolvedPointcut, { signature: unknown }>;

const NOUNS = {
  execution: "an execution",
  call: "a call",
  get: "a read",
  set: "a write",
  handler: "a catch clause",
} as const;

export function verdictOf(test: Residue): Verdict {
  return test === true ? "always" : test === false ? "never" : "sometimes";
}

export function explainMatch(matcher: Matcher, pointcut: ResolvedPointcut, shadow: Shadow): Explanation {
  const { test } = matcher.evaluate(pointcut, shadow);
  const parts = partsOf(pointcut).map((part) => explainMatch(matcher, part, shadow));
  const tested = describeTest(test, shadow);
  const reason = parts.length ? undefined : tested ? `only when ${tested}` : facts(matcher, pointcut, shadow, !!test);
  return { text: pointcut.text.trim().replace(/\s*\n\s*/g, " "), verdict: verdictOf(test), reason, parts };
}

function facts(matcher: Matcher, designator: ResolvedPointcut, shadow: Shadow, matches: boolean): string | undefined {
  const { member, within } = shadow;
  switch (designator.kind) {
    case "execution":
    case "call":
    case "get":
    case "set":
      if (matches) return undefined;
      if (designator.kind !== shadow.kind) return `this is ${NOUNS[shadow.kind]}, not ${NOUNS[designator.kind]}`;
      return signatureFaults(matcher, designator, shadow);
    case "callback":
      return matches ? undefined : "it is not handed to a call that matches";
    case "handler":
      return shadow.kind === "handler" ? undefined : `this is ${NOUNS[shadow.kind]}, not a catch clause`;
    case "withincode":
      if (shadow.withinCode) return `it is in the code of ${qualifiedNameOf(shadow.withinCode)}`;
      return "only a call, a read, a write or a catch clause inside a function is within code";
    case "within":
      return `it is in ${within.qualifiedName}`;
    case "file":
      return `its file is ${shadow.path}`;
    case "regex":
      return `its full name is ${qualifiedNameOf(member)}`;
    case "bean":
      if (within.kind === "object") return `its object is ${within.name}`;
      if (shadow.kind !== "execution" || member.kind === "function" || !shadow.thisType)
        return "only an instance method belongs to a bean";
      return within.componentName ? `its component is named "${within.componentName}"` : `its class is ${within.name}`;
    case "this":
    case "@this":
      return objectFacts("'this'", shadow.thisType, designator.kind === "@this");
    case "target":
    case "@target":
      return objectFacts("target", shadow.targetType, designator.kind === "@target");
    case "args":
    case "@args": {
      const types = shadow.arguments.map(({ type, rest }) => (rest ? `...${type.text}` : type.text));
      return types.length ? `its arguments are (${types.join(", ")})` : "it has no arguments";
    }
    case "@annotation":
      return annotationFacts(memberLabel(member), member.annotations);
    case "@within":
      return annotationFacts(within.name, within.annotations);
    default:
      return undefined;
  }
}

function annotationFacts(holder: string, uses: readonly AnnotationUse[]): string {
  return `${holder} has ${uses.map(({ decorator }) => `@${decorator.name}`).join(", ") || "no annotations"}`;
}

function objectFacts(role: string, type: TypeRef | undefined, withAnnotations: boolean): string {
  if (!type) return `it has no ${role}`;
  if (!withAnnotations) return `its ${role} is declared as ${type.text}`;
  const uses = alternativesOf(type).flatMap((each) => (each.kind === "named" ? each.declaration.annotations : []));
  return annotationFacts(type.text, uses);
}

/** Asks the matcher about one facet of the signature at a time, with all the others left open. */
function signatureFaults(matcher: Matcher, designator: SignatureDesignator, shadow: Shadow): string {
  const { signature } = designator;
  const { member } = shadow;
  const { kind, signature: declared } = member;
  const accessor = kind === "getter" ? "get" : kind === "setter" ? "set" : undefined;
  const open: SignaturePattern = {
    form: kind === "constructor" || kind === "field" ? kind : "method",
    annotations: [],
    modifiers: accessor ? [{ name: accessor, negated: false }] : [],
    returnType: ANY,
    declaringType: ANY,
    name: ["", ""],
    parameters: [ELLIPSIS],
  };
  const fails = (facet: Partial<SignaturePattern>): boolean =>
    matcher.evaluate({ ...designator, signature: { ...open, ...facet } }, shadow).test === false;
  if (fails({ form: signature.form })) return `it is a ${kind}, and the pattern is that of a ${signature.form}`;

  const faults: string[] = [];
  const check = (facet: Partial<SignaturePattern>, fault: string): void => {
    if (fails(facet)) faults.push(fault);
  };
  const { name, declaringType, annotations, returnType, parameters } = signature;
  check({ name }, `its name is ${member.name}, not ${name.join("*")}`);
  check({ declaringType }, `its declaring type is ${member.owner.qualifiedName}, not ${printType(declaringType)}`);
  if (accessor && !signature.modifiers.some((each) => each.name === accessor))
    faults.push(`it is a ${kind}, which a pattern must ask for with '${accessor}'`);
  for (const modifier of signature.modifiers) {
    const isAccess = (word: string): boolean => ["public", "protected", "private"].includes(word);
    const actual = isAccess(modifier.name) ? `${member.modifiers.find(isAccess)}, ` : "";
    const fault = modifier.negated ? `it is ${modifier.name}` : `it is ${actual}not ${modifier.name}`;
    check({ modifiers: [...open.modifiers, modifier] }, fault);
  }
  check({ annotations }, annotationFacts("it", member.annotations));
  const noun = kind === "field" ? "type" : "return type";
  check({ returnType }, `its ${noun} is ${declared.returnText}, not ${printType(returnType)}`);
  const types = declared.parameters.map(({ typeText, rest }) => (rest ? "..." : "") + typeText);
  check({ parameters }, `its parameters are (${types.join(", ")})`);
  return faults.join("; ") || "each part fits it or a member that it overrides, but no one declaration fits them all";
}
