// Matches a resolved pointcut against one shadow. Every tool asks here; nothing matches a second way.
import { unique } from "../model/collections.js";
import { type Argument, isDefaultShadow, type Shadow } from "../model/shadows.js";
import {
  alternativesOf,
  type AnnotationUse,
  isNullish,
  type TypeDeclaration,
  type TypeRef,
  unionOf,
} from "../model/types.js";
import type { World } from "../model/world.js";
import { Brands } from "./brands.js";
import type { Hierarchy } from "./hierarchy.js";
import { InstanceTests } from "./instance-tests.js";
import { matchesSignature } from "./match-signature.js";
import { TypeMatcher } from "./match-types.js";
import { allOf, ALWAYS, anyOf, binding, type Match, negation, NEVER, when } from "./matches.js";
import { and, not, or, type Residue, type Value } from "./residue.js";
import { type Operand, partsOf, type ResolvedPointcut } from "./resolved.js";
import { ELLIPSIS, type Ellipsis, type NamePattern, type SignaturePattern } from "./syntax.js";
import { matchesName } from "./wildcards.js";

/** When a pointcut holds and does so by asking for the shadow's kind, and the same for its negation. */
interface Asking {
  readonly holds: Residue;
  readonly asks: Residue;
  readonly negationAsks: Residue;
}

export class Matcher {
  readonly types: TypeMatcher;
  readonly instances: InstanceTests;
  readonly #brands: Brands;

  constructor(
    private readonly world: World,
    readonly hierarchy: Hierarchy,
  ) {
    this.types = new TypeMatcher(hierarchy);
    this.#brands = new Brands(hierarchy);
    this.instances = new InstanceTests(world, this.types, this.#brands);
  }

  /** As `evaluate`, but constructors, accessors, calls and fields match only a pointcut that asks for them. */
  match(pointcut: ResolvedPointcut, shadow: Shadow): Match {
    if (isDefaultShadow(shadow)) return this.evaluate(pointcut, shadow);
    if (!this.#mentions(pointcut, shadow)) return NEVER;
    const { asks } = this.#asking(pointcut, shadow);
    return asks === false ? NEVER : { test: asks, runs: this.evaluate(pointcut, shadow).runs };
  }

  evaluate(pointcut: ResolvedPointcut, shadow: Shadow): Match {
    switch (pointcut.kind) {
      case "and":
        return allOf(pointcut.operands, (operand) => this.evaluate(operand, shadow));
      case "or":
        return anyOf(pointcut.operands, (operand) => this.evaluate(operand, shadow));
      case "not":
        return negation(this.evaluate(pointcut.operand, shadow));
      case "named":
        return this.evaluate(pointcut.body, shadow);
      case "constant":
        return when(pointcut.value);
      case "execution":
      case "call":
      case "get":
      case "set":
        return pointcut.kind === shadow.kind ? this.#signature(pointcut.signature, shadow) : NEVER;
      case "withincode": {
        const code = shadow.withinCode;
        return when(!!code && matchesSignature(this.types, pointcut.signature, code, [code.owner]));
      }
      case "within":
        for (let type: TypeDeclaration | undefined = shadow.within; type; type = type.enclosing) {
          if (this.types.declaration(pointcut.type, type)) return ALWAYS;
        }
        return NEVER;
      case "file":
        return when(pointcut.matches(shadow.path));
      case "regex":
        return when(pointcut.matches(`${shadow.member.owner.qualifiedName}.${shadow.member.name}`));
      case "bean":
        return this.#bean(pointcut.name, shadow);
      case "this":
      case "target": {
        const { kind, operand } = pointcut;
        const type = kind === "this" ? shadow.thisType : shadow.targetType;
        return type ? this.value(operand, { kind }, type) : NEVER;
      }
      case "@this":
      case "@target": {
        const [kind, type] =
          pointcut.kind === "@this" ? (["this", shadow.thisType] as const) : (["target", shadow.targetType] as const);
        return type ? this.#classAnnotation(pointcut.operand, { kind }, type) : NEVER;
      }
      case "args":
        return matchArguments(pointcut.operands, shadow.arguments, (...each) => this.value(...each));
      case "@args":
        return matchArguments(pointcut.operands, shadow.arguments, (...each) => this.#argumentAnnotation(...each));
      case "@annotation":
        return this.#annotation(pointcut.operand, shadow.member.annotations, false);
      case "@within":
        return this.#annotation(pointcut.operand, shadow.within.annotations, true);
      case "if":
        return when({
          kind: "condition",
          aspect: pointcut.aspect,
          member: pointcut.member,
          isMethod: pointcut.isMethod,
        });
      case "flow": {
        const { id, binds } = pointcut.flow;
        const bindings = binds.map((name): [string, Value] => [name, { kind: "fromFlow", flow: id, name }]);
        return { test: { kind: "inFlow", flow: id }, runs: [new Map(bindings)] };
      }
    }
  }

  /** Whether `value`, declared as `type`, is what the operand asks for. */
  value({ binds, types, patterns }: Operand, value: Value, type: TypeRef): Match {
    const tests = [
      ...patterns.map((pattern) => this.instances.againstPattern(value, type, pattern)),
      ...unique(types).map((wanted) => this.instances.against(value, type, wanted)),
    ];
    const mayBeNull = !this.world.types.nullsAreTyped && (value.kind === "argument" || value.kind === "outcome");
    const refusesNull = types.some(
      (wanted) => wanted.kind !== "unknown" && wanted.kind !== "parameter" && wanted.text !== "void",
    );
    const test = and(...tests);
    return binding(test === true && mayBeNull && refusesNull ? { kind: "present", value } : test, binds, value);
  }

  /** Through a receiver typed `A | B`, a pattern for `B.m` matches only when the object is a B. */
  #signature(pattern: SignaturePattern, shadow: Shadow): Match {
    const { member } = shadow;
    if (!matchesName(pattern.name, member.name)) return NEVER;
    if (!matchesSignature(this.types, pattern, member, shadow.receivers)) return NEVER;
    const target = shadow.receivers.length > 1 ? shadow.targetType : undefined;
    if (target?.kind !== "union") return ALWAYS;
    const matching = target.members.filter((type) => {
      const seen = type.kind === "named" ? this.hierarchy.memberOf(type.declaration, member.name) : undefined;
      const own = seen?.kind === member.kind ? seen : member;
      return type.kind !== "named" || matchesSignature(this.types, pattern, own, [type.declaration]);
    });
    // Where nothing at run time can tell them apart, advice that might apply does.
    return when(this.instances.against({ kind: "target" }, target, unionOf(matching)) || true);
  }

  #mentions(pointcut: ResolvedPointcut, shadow: Shadow): boolean {
    if (pointcut.kind === shadow.kind) return this.evaluate(pointcut, shadow).test !== false;
    return partsOf(pointcut).some((part) => this.#mentions(part, shadow));
  }

  #asking(pointcut: ResolvedPointcut, shadow: Shadow): Asking {
    const parts = partsOf(pointcut).map((part) => this.#asking(part, shadow));
    const [first] = parts;
    if (!first) {
      const holds = this.evaluate(pointcut, shadow).test;
      return { holds, asks: pointcut.kind === shadow.kind && holds, negationAsks: false };
    }
    if (pointcut.kind === "not") return negated(first);
    return pointcut.kind === "or" ? negated(conjunction(parts.map(negated))) : conjunction(parts);
  }

  #bean(name: NamePattern, { kind, member, thisType }: Shadow): Match {
    if (kind !== "execution" || member.kind === "function" || !thisType) return NEVER;
    const brand = this.#brands.ofBean(name.join("*"), (type) =>
      matchesName(name, type.componentName ?? type.name.charAt(0).toLowerCase() + type.name.slice(1)),
    );
    return when(this.#brands.test(brand, thisType, { kind: "this" }));
  }

  #selects({ patterns }: Operand, { decorator }: AnnotationUse): boolean {
    return patterns.every((pattern) => this.types.declaration(pattern, decorator));
  }

  #annotation(operand: Operand, uses: readonly AnnotationUse[], onClass: boolean): Match {
    const selected = uses.filter((use) => this.#selects(operand, use));
    const values = selected.map((annotation): Value => ({ kind: "annotation", annotation, onClass }));
    return binding(selected.length > 0, operand.binds, ...values);
  }

  /** As in AspectJ, an annotation on an argument's declared type is enough, whatever its class at run time. */
  #argumentAnnotation(operand: Operand, value: Value, type: TypeRef): Match {
    const [declared, ...others] = alternativesOf(type).filter((each) => !isNullish(each));
    const uses = declared?.kind === "named" && !others.length ? declared.declaration.annotations : [];
    const match = operand.patterns.some(({ kind }) => kind !== "any") ? this.#annotation(operand, uses, true) : NEVER;
    if (match.test === false) return this.#classAnnotation(operand, value, type);
    return alternativesOf(type).some(isNullish) ? { ...match, test: { kind: "present", value } } : match;
  }

  #classAnnotation(operand: Operand, of: Value, type: TypeRef): Match {
    if (operand.binds === undefined && operand.patterns.every(({ kind }) => kind === "any")) return ALWAYS;
    const brands = this.#brands.ofAnnotations(operand, (use) => this.#selects(operand, use));
    return anyOf(brands, (brand) =>
      binding(this.#brands.test(brand, type, of), operand.binds, { kind: "classAnnotation", of, brand }),
    );
  }
}

function negated({ holds, asks, negationAsks }: Asking): Asking {
  return { holds: not(holds), asks: negationAsks, negationAsks: asks };
}

function conjunction(parts: readonly Asking[]): Asking {
  const holds = and(...parts.map((part) => part.holds));
  const asksWhenHolding = parts.some((part) => part.asks !== false && part.asks === part.holds);
  return {
    holds,
    asks: asksWhenHolding ? holds : and(holds, or(...parts.map((part) => part.asks))),
    negationAsks: or(...parts.map((part) => part.negationAsks)),
  };
}

function matchArguments(
  operands: readonly (Operand | Ellipsis)[],
  declared: readonly Argument[],
  match: (operand: Operand, value: Value, type: TypeRef) => Match,
): Match {
  const fixed = declared.filter((argument) => !argument.rest);
  const rest = declared.find((argument) => argument.rest);
  const gap = operands.indexOf(ELLIPSIS);
  const wanted = operands.length - (gap < 0 ? 0 : 1);
  const extra = wanted - fixed.length;
  if ((gap < 0 && extra < 0) || (!rest && extra > 0)) return NEVER;
  const hasCount: Residue = !rest ||
    (gap >= 0 && extra <= 0) || { kind: "restLength", length: extra, orMore: gap >= 0 };

  const at = (operand: Operand, index: number): Match => {
    if (index < 0 && rest) {
      // Counted from the end it is a rest argument or, when those are few, one of the last fixed ones.
      const candidates = [...fixed.slice(Math.max(fixed.length + index, gap)), rest];
      return match(operand, { kind: "argument", index }, unionOf(unique(candidates.map(({ type }) => type))));
    }
    const position = index < 0 ? fixed.length + index : index;
    return match(operand, { kind: "argument", index: position }, ((fixed[position] ?? rest) as Argument).type);
  };
  const each = allOf(operands, (operand, index) =>
    operand === ELLIPSIS ? ALWAYS : at(operand, gap >= 0 && index > gap ? index - operands.length : index),
  );
  return allOf([when(hasCount), each], (part) => part);
}
