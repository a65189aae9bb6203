// Join points and run-time tests, in words.
import type { Shadow } from "../model/shadows.js";
import type { Member } from "../model/types.js";
import type { Residue, Value } from "./residue.js";

export function qualifiedNameOf({ owner, name }: Member): string {
  return `${owner.qualifiedName}.${name}`;
}

/** "public User shop.service.UserService.find(id: string)" */
export function describeMember(member: Member): string {
  const { kind, modifiers, signature } = member;
  const parameters = signature.parameters.map(({ name, rest, typeText }) => `${rest ? "..." : ""}${name}: ${typeText}`);
  return [
    ...modifiers,
    ...(kind === "getter" ? ["get"] : kind === "setter" ? ["set"] : kind === "function" ? [kind] : []),
    ...(kind === "constructor" ? [] : [signature.returnText]),
    qualifiedNameOf(member) + (kind === "field" ? "" : `(${parameters.join(", ")})`),
  ].join(" ");
}

/** What must hold at run time; undefined if the build has decided. */
export function describeTest(test: Residue, shadow: Shadow): string | undefined {
  return typeof test === "boolean" ? undefined : describeResidue(test, shadow);
}

function describeResidue(test: Residue, shadow: Shadow, isNested = false): string {
  if (typeof test === "boolean") return String(test);
  const subject = "value" in test ? describeValue(test.value, shadow) : "";
  switch (test.kind) {
    case "and":
    case "or": {
      const text = test.operands.map((operand) => describeResidue(operand, shadow, true)).join(` ${test.kind} `);
      return isNested ? `(${text})` : text;
    }
    case "not":
      return `not (${describeResidue(test.operand, shadow)})`;
    case "typeof":
      return `typeof ${subject} is "${test.type}"`;
    case "equals":
      return `${subject} is ${JSON.stringify(test.constant)}`;
    case "present":
      return `${subject} is neither null nor undefined`;
    case "array":
      return `${subject} is an array${test.each === true ? "" : ` in which ${describeResidue(test.each, shadow, true)}`}`;
    case "instanceof":
      return `${subject} is an instance of ${test.class.name}`;
    case "branded": {
      const carriers = [...test.brand.carriers.keys()].map(({ name }) => name);
      const more = carriers.length > 3 ? ` or ${carriers.length - 3} more` : "";
      return `${subject} is an instance of ${carriers.slice(0, 3).join(" or ") || test.brand.label}${more}`;
    }
    case "restLength":
      return `there are ${test.length}${test.orMore ? " or more" : ""} rest arguments`;
    case "condition":
      return `${test.aspect.name}.${test.member}${test.isMethod ? "()" : ""} is true`;
    case "inFlow":
      return "it runs inside the cflow";
    case "hasInstance":
      return `the object has an instance of ${test.aspect.name}`;
  }
}

function describeValue(value: Value, shadow: Shadow): string {
  switch (value.kind) {
    case "argument": {
      if (value.index < 0) return `argument ${-value.index} from the end`;
      const parameter = shadow.kind === "execution" ? shadow.member.signature.parameters[value.index] : undefined;
      return parameter && !parameter.rest ? parameter.name : `argument ${value.index + 1}`;
    }
    case "this":
      return "this";
    case "target":
      return "the target";
    case "outcome":
      return "the outcome";
    case "element":
      return "each element";
    case "fromFlow":
      return value.name;
    default:
      return "the bound value";
  }
}
