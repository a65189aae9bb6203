// Writes a pointcut out again, in a form that parses to the same tree.
import type { NamePattern } from "../model/name-pattern.js";
import { isWord } from "./cursor.js";
import {
  type AnnotationPattern,
  ELLIPSIS,
  type Ellipsis,
  type ParameterPattern,
  PATTERN_MODIFIERS,
  type Pointcut,
  type SignaturePattern,
  type TypePattern,
  type ValuePattern,
} from "./syntax.js";

const SYMBOLS = { and: " && ", or: " || " } as const;

export function printPointcut(pointcut: Pointcut): string {
  switch (pointcut.kind) {
    case "and":
    case "or":
      return pointcut.operands.map(printOperand).join(SYMBOLS[pointcut.kind]);
    case "not":
      return `!${printOperand(pointcut.operand)}`;
    case "reference":
      return `${pointcut.path.map((name) => printName([name])).join(".")}(${printList(pointcut.operands)})`;
    case "execution":
    case "call":
    case "get":
    case "set":
    case "withincode":
    case "callback":
      return `${pointcut.kind}(${printSignature(pointcut.signature)})`;
    case "within":
      return `within(${printType(pointcut.type)})`;
    case "args":
    case "@args":
      return `${pointcut.kind}(${printList(pointcut.operands)})`;
    case "cflow":
    case "cflowbelow":
      return `${pointcut.kind}(${printPointcut(pointcut.entry)})`;
    case "bean":
      return `bean(${isWord(pointcut.name.join("*")) ? pointcut.name.join("*") : quote(pointcut.name.join("*"))})`;
    case "file":
      return `file(${quote(pointcut.glob)})`;
    case "regex":
      return `regex(${quote(pointcut.source)})`;
    case "if":
      return `if(${pointcut.member})`;
    default:
      return `${pointcut.kind}(${printType(pointcut.operand)})`;
  }
}

function printOperand(pointcut: Pointcut): string {
  const text = printPointcut(pointcut);
  return pointcut.kind === "and" || pointcut.kind === "or" ? `(${text})` : text;
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function printName(name: NamePattern): string {
  const text = name.join("*");
  const isKeyword = (PATTERN_MODIFIERS as readonly string[]).includes(text);
  return name.length > 1 || (isWord(text) && !text.includes("*") && !isKeyword) ? text : quote(text);
}

function printList(types: readonly (TypePattern | Ellipsis)[]): string {
  return types.map((type) => (type === ELLIPSIS ? type : printType(type))).join(", ");
}

export function printType(type: TypePattern): string {
  switch (type.kind) {
    case "any":
      return "*";
    case "name":
      return type.segments.map((segment) => (segment === ELLIPSIS ? "" : printName(segment))).join(".");
    case "declared":
      return type.text;
    case "builtin":
      return type.type.text;
    case "subtypes":
      return `${printAtom(type.of)}+`;
    case "array":
      return `${printAtom(type.element)}[]`;
    case "generic":
      return `${printAtom(type.base)}<${printList(type.typeArguments)}>`;
    case "annotated":
      return `(${[...type.annotations.map(printAnnotation), printAtom(type.type)].join(" ")})`;
    case "not":
      return `!${printAtom(type.operand)}`;
    case "and":
    case "or":
      return type.operands.map(printAtom).join(SYMBOLS[type.kind]);
  }
}

function printAtom(type: TypePattern): string {
  const text = printType(type);
  return type.kind === "and" || type.kind === "or" || type.kind === "not" ? `(${text})` : text;
}

export function printValue({ keys, negated, value }: ValuePattern): string {
  const text =
    typeof value === "string" ? quote(value) : value && typeof value === "object" ? printType(value) : String(value);
  return keys.length ? `${keys.join(".")} ${negated ? "!=" : "="} ${text}` : text;
}

function printAnnotation({ negated, decorator, values }: AnnotationPattern): string {
  const tests = values.length ? `(${values.map(printValue).join(", ")})` : "";
  const isName = decorator.kind === "name" || decorator.kind === "declared";
  return `${negated ? "!" : ""}@${isName ? printType(decorator) : `(${printType(decorator)})`}${tests}`;
}

function printParameter(parameter: ParameterPattern | Ellipsis): string {
  if (parameter === ELLIPSIS) return parameter;
  const { annotations, type, rest } = parameter;
  const text = annotations.length
    ? `${annotations.map(printAnnotation).join(" ")} (${printType(type)})`
    : printType(type);
  return rest ? `${text}...` : text;
}

export function printSignature(signature: SignaturePattern): string {
  const { form, annotations, modifiers, returnType, declaringType, name, parameters } = signature;
  const owner = declaringType.kind === "any" ? "" : `${printAtom(declaringType)}.`;
  return [
    ...annotations.map(printAnnotation),
    ...modifiers.map((modifier) => `${modifier.negated ? "!" : ""}${modifier.name}`),
    ...(form === "constructor" ? [] : [printAtom(returnType)]),
    owner + printName(name) + (form === "field" ? "" : `(${parameters.map(printParameter).join(", ")})`),
  ].join(" ");
}
