// The annotations that a pointcut goes by, as the patterns that select their decorators.
import type { AnnotationUse } from "../model/types.js";
import { operandsOf, partsOf, type ResolvedPointcut } from "./resolved.js";
import { type AnnotationPattern, ELLIPSIS, type TypePattern } from "./syntax.js";

export interface Reading {
  readonly decorator: TypePattern;
  readonly on: AnnotationUse["on"];
  /** It is looked for on the join point's own member or class, and not on an argument's or a callee's. */
  readonly isOwn: boolean;
  /** It is under a `!`. */
  readonly isNegated: boolean;
}

const known = new WeakMap<ResolvedPointcut, readonly Reading[]>();

/** Without those of its flows' entries. */
export function readingsOf(pointcut: ResolvedPointcut): readonly Reading[] {
  let readings = known.get(pointcut);
  if (!readings) known.set(pointcut, (readings = read(pointcut)));
  return readings;
}

/** Those that must be on the member, on its class or, with no `holder`, on either. */
export function annotationsAskedBy(pointcut: ResolvedPointcut, holder?: "member" | "class"): TypePattern[] {
  return readingsOf(pointcut).flatMap(({ decorator, on, isOwn, isNegated }) =>
    isOwn && !isNegated && on === (holder ?? on) ? [decorator] : [],
  );
}

const negated = (reading: Reading): Reading => ({ ...reading, isNegated: true });
const foreign = (reading: Reading): Reading => ({ ...reading, isOwn: false });

function read(pointcut: ResolvedPointcut): readonly Reading[] {
  const operands = operandsOf(pointcut).flatMap(({ patterns }) => patterns);
  const named = (on: Reading["on"]): Reading[] =>
    operands.map((decorator) => ({ decorator, on, isOwn: true, isNegated: false }));
  switch (pointcut.kind) {
    case "not":
      return readingsOf(pointcut.operand).map(negated);
    case "@annotation":
      return named("member");
    case "@within":
    case "@this":
    case "@target":
      return named("class");
    case "@args":
      // A `*` there stands for any argument.
      return named("class")
        .filter(({ decorator }) => decorator.kind !== "any")
        .map(foreign);
    case "this":
    case "target":
      return operands.flatMap(inType);
    case "args":
    case "handler":
      return operands.flatMap(inType).map(foreign);
    case "within":
      return inType(pointcut.type);
    default: {
      if (!("signature" in pointcut)) return partsOf(pointcut).flatMap(readingsOf);
      const { annotations, declaringType, returnType, parameters } = pointcut.signature;
      const own = [...inPatterns(annotations, "member"), ...inType(declaringType)];
      const ofParameters = parameters.flatMap((each) =>
        each === ELLIPSIS ? [] : [...inPatterns(each.annotations, "parameter"), ...inType(each.type)],
      );
      const others = [...inType(returnType), ...ofParameters].map(foreign);
      return [...(pointcut.kind === "callback" ? own.map(foreign) : own), ...others];
    }
  }
}

function inType(type: TypePattern): Reading[] {
  switch (type.kind) {
    case "annotated":
      return [...inPatterns(type.annotations, "class"), ...inType(type.type)];
    case "subtypes":
      return inType(type.of);
    case "array":
      return inType(type.element).map(foreign);
    case "generic":
      return [...inType(type.base), ...type.typeArguments.flatMap(inType).map(foreign)];
    case "not":
      return inType(type.operand).map(negated);
    case "and":
    case "or":
      return type.operands.flatMap(inType);
    default:
      return [];
  }
}

function inPatterns(annotations: readonly AnnotationPattern[], on: Reading["on"]): Reading[] {
  return annotations.map(({ decorator, negated: isNegated }) => ({ decorator, on, isOwn: true, isNegated }));
}
