// The annotations that a pointcut goes by, as the patterns that select their decorators.
import { operandsOf, partsOf, type ResolvedPointcut } from "./resolved.js";
import { type AnnotationPattern, ELLIPSIS, type TypePattern } from "./syntax.js";

/** On the member; on it or its class; or `anywhere`, which counts parameters, types and those that must be absent. */
export type Holder = "member" | "memberOrClass" | "anywhere";

export function annotationsAskedBy(pointcut: ResolvedPointcut, holder: Holder): TypePattern[] {
  if (pointcut.kind === "not" && holder !== "anywhere") return [];
  const operands = (): TypePattern[] => operandsOf(pointcut).flatMap(({ patterns }) => patterns);
  const onClass = (type: TypePattern): TypePattern[] => (holder === "member" ? [] : annotationsIn(type, holder));
  switch (pointcut.kind) {
    case "@annotation":
      return operands();
    case "@within":
    case "@this":
    case "@target":
      return holder === "member" ? [] : operands();
    case "@args":
      return holder === "anywhere" ? operands() : [];
    case "this":
    case "target":
      return operands().flatMap(onClass);
    case "callback":
      // Its annotations are those of the member that is called.
      return holder === "anywhere" ? annotationsAskedBy({ ...pointcut, kind: "call" }, holder) : [];
    case "args":
      return holder === "anywhere" ? operands().flatMap(onClass) : [];
    case "within":
      return onClass(pointcut.type);
    default: {
      if (!("signature" in pointcut)) return partsOf(pointcut).flatMap((part) => annotationsAskedBy(part, holder));
      const { annotations, declaringType, returnType, parameters } = pointcut.signature;
      const own = [...decoratorsOf(annotations, holder), ...onClass(declaringType)];
      if (holder !== "anywhere") return own;
      const ofParameters = parameters.flatMap((each) =>
        each === ELLIPSIS ? [] : [...decoratorsOf(each.annotations, holder), ...onClass(each.type)],
      );
      return [...own, ...onClass(returnType), ...ofParameters];
    }
  }
}

export function annotationsIn(type: TypePattern, holder: Holder): TypePattern[] {
  switch (type.kind) {
    case "annotated":
      return [...decoratorsOf(type.annotations, holder), ...annotationsIn(type.type, holder)];
    case "subtypes":
      return annotationsIn(type.of, holder);
    case "not":
      return holder === "anywhere" ? annotationsIn(type.operand, holder) : [];
    case "and":
    case "or":
      return type.operands.flatMap((operand) => annotationsIn(operand, holder));
    default:
      return [];
  }
}

function decoratorsOf(annotations: readonly AnnotationPattern[], holder: Holder): TypePattern[] {
  return annotations.filter(({ negated }) => !negated || holder === "anywhere").map(({ decorator }) => decorator);
}
