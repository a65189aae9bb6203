// Matches a resolved pointcut against one shadow. Every tool asks here; nothing matches a second way.
import { unique } from "../model/collections.js";
import { matchesName, type NamePattern } from "../model/name-pattern.js";
import { type Argument, isDefaultShadow, membersOf, placeOf, type Shadow } from "../model/shadows.js";
import {
  alternativesOf,
  type AnnotationUse,
  isNullish,
  type TypeDeclaration,
  type TypeRef,
  unionOf,
  UNKNOWN,
} from "../model/types.js";
import type { World } from "../model/world.js";
import { annotationsAskedBy, readingsOf } from "./asked-annotations.js";
import { Brands } from "./brands.js";
import { Callbacks } from "./callbacks.js";
import type { Hierarchy } from "./hierarchy.js";
import { Inheritance } from "./inheritance.js";
import { InstanceTests } from "./instance-tests.js";
import { matchArguments, matchPassed } from "./match-arguments.js";
import { HeirMatcher } from "./match-heirs.js";
import { allOf, ALWAYS, anyOf, binding, type Match, negation, NEVER, when } from "./match-result.js";
import { matchesSignature, type SignatureDesignator } from "./match-signature.js";
import { TypeMatcher } from "./match-types.js";
import { and, not, or, type Residue, type Value } from "./residue.js";
import { type Operand, partsOf, type ResolvedPointcut } from "./resolved.js";
import type { Ellipsis, TypePattern } from "./syntax.js";

/** When a pointcut holds and does so by asking for the shadow's kind, and the same for its negation. */
interface Asking {
  readonly holds: Residue;
  readonly asks: Residue;
  readonly negationAsks: Residue;
}

export class Matcher {
  readonly types: TypeMatcher;
  readonly instances: InstanceTests;
  readonly callbacks: Callbacks;
  readonly inheritance: Inheritance;
  readonly brands: Brands;
  readonly heirs: HeirMatcher;

  /** The annotation that is `supposed` counts as inherited. */
  constructor(
    private readonly world: World,
    readonly hierarchy: Hierarchy,
    supposed?: TypeDeclaration,
  ) {
    this.inheritance = new Inheritance(hierarchy, supposed);
    this.types = new TypeMatcher(hierarchy, this.inheritance);
    this.callbacks = new Callbacks(world, this.types);
    this.brands = new Brands(hierarchy, this.inheritance);
    this.instances = new InstanceTests(world, this.types, this.brands);
    this.heirs = new HeirMatcher(hierarchy, this.inheritance, this.brands);
  }

  /** As `evaluate`, but constructors, accessors, calls, fields, catch clauses and callbacks must be asked for. */
  match(pointcut: ResolvedPointcut, shadow: Shadow): Match {
    if (isDefaultShadow(shadow)) return this.evaluate(pointcut, shadow);
    if (!this.#mentions(pointcut, shadow)) return NEVER;
    const { asks } = this.#asking(pointcut, shadow);
    return asks === false ? NEVER : { test: asks, runs: this.evaluate(pointcut, shadow).runs };
  }

  evaluate(pointcut: ResolvedPointcut, shadow: Shadow): Match {
    return shadow.kind === "execution" && asksAboutClass(pointcut)
      ? this.heirs.match(shadow, () => this.#evaluate(pointcut, shadow))
      : this.#evaluate(pointcut, shadow);
  }

  /** Whether a function that is called with these arguments may satisfy an `args` designator. */
  mayTake(operands: readonly (Operand | Ellipsis)[], passed: readonly Argument[]): boolean {
    const match = (given: readonly Argument[]): boolean =>
      matchArguments(operands, given, (...each) => this.value(...each)).test !== false;
    // It need not declare them all.
    return this.instances.assumingUntestable(
      () => passed.some((_, index) => match(passed.slice(0, index + 1))) || match([]),
    );
  }

  #evaluate(pointcut: ResolvedPointcut, shadow: Shadow): Match {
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
        return pointcut.kind === shadow.kind ? this.#signature(pointcut, shadow) : NEVER;
      case "callback":
        return when(shadow.kind === "execution" && this.callbacks.of(pointcut).functions.has(placeOf(shadow)));
      case "handler":
        return shadow.kind === "handler"
          ? this.value(pointcut.operand, { kind: "argument", index: 0 }, UNKNOWN)
          : NEVER;
      case "withincode": {
        const code = shadow.withinCode;
        return when(!!code && matchesSignature(this.types, pointcut, code, [code.owner]));
      }
      case "within":
        return when(this.#isWithin(pointcut.type, shadow.within) || this.#isInObject(pointcut.type, shadow));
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
        return matchPassed(pointcut.operands, shadow, (...each) => this.value(...each));
      case "@args":
        return matchArguments(pointcut.operands, shadow.arguments, (...each) => this.#argumentAnnotation(...each));
      case "@annotation":
        return this.#annotation(pointcut.operand, this.inheritance.of(shadow.member), false);
      case "@within":
        return this.#annotation(pointcut.operand, this.inheritance.of(shadow.within), true);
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

  #isWithin(pattern: TypePattern, type: TypeDeclaration | undefined): boolean {
    return !!type && (this.types.declaration(pattern, type) || this.#isWithin(pattern, type.enclosing));
  }

  /** A function is within each object that lists it, and so is its code. */
  #isInObject(pattern: TypePattern, shadow: Shadow): boolean {
    if (!this.world.hasObjects) return false;
    const holder = shadow.kind === "execution" ? shadow : shadow.callers.at(-1);
    return !!holder && membersOf(holder).some(({ owner }) => owner.kind === "object" && this.#isWithin(pattern, owner));
  }

  /** Through a receiver typed `A | B`, a pattern for `B.m` matches only when the object is a B. */
  #signature(designator: SignatureDesignator, shadow: Shadow): Match {
    const { member } = shadow;
    if (shadow.aliases?.some((alias) => matchesSignature(this.types, designator, alias, [alias.owner]))) return ALWAYS;
    if (!matchesName(designator.signature.name, member.name)) return NEVER;
    if (!matchesSignature(this.types, designator, member, shadow.receivers)) return NEVER;
    const target = shadow.receivers.length > 1 ? shadow.targetType : undefined;
    if (target?.kind !== "union") return ALWAYS;
    const matching = target.members.filter((type) => {
      const seen = type.kind === "named" ? this.hierarchy.memberOf(type.declaration, member.name) : undefined;
      const own = seen?.kind === member.kind ? seen : member;
      return type.kind !== "named" || matchesSignature(this.types, designator, own, [type.declaration]);
    });
    // Where nothing at run time can tell them apart, advice that might apply does.
    return when(this.instances.against({ kind: "target" }, target, unionOf(matching)) || true);
  }

  #mentions(pointcut: ResolvedPointcut, shadow: Shadow): boolean {
    const parts = partsOf(pointcut);
    if (parts.length) return parts.some((part) => this.#mentions(part, shadow));
    return asksFor(pointcut, shadow) && this.evaluate(pointcut, shadow).test !== false;
  }

  #asking(pointcut: ResolvedPointcut, shadow: Shadow): Asking {
    const parts = partsOf(pointcut).map((part) => this.#asking(part, shadow));
    const [first] = parts;
    if (!first) {
      const holds = this.evaluate(pointcut, shadow).test;
      return { holds, asks: asksFor(pointcut, shadow) && holds, negationAsks: false };
    }
    if (pointcut.kind === "not") return negated(first);
    return pointcut.kind === "or" ? negated(conjunction(parts.map(negated))) : conjunction(parts);
  }

  #bean(name: NamePattern, shadow: Shadow): Match {
    if (shadow.kind !== "execution") return NEVER;
    const hasName = (type: TypeDeclaration): boolean =>
      matchesName(name, type.componentName ?? type.name.charAt(0).toLowerCase() + type.name.slice(1));
    const objects = membersOf(shadow)
      .map(({ owner }) => owner)
      .filter(({ kind }) => kind === "object");
    if (objects.length) return when(objects.some(hasName));
    const { member, thisType } = shadow;
    if (member.kind === "function" || !thisType) return NEVER;
    const brand = this.brands.ofBean(name.join("*"), hasName);
    return when(this.brands.test(brand, thisType, { kind: "this" }));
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
    const uses = declared?.kind === "named" && !others.length ? this.inheritance.of(declared.declaration) : [];
    const match = operand.patterns.some(({ kind }) => kind !== "any") ? this.#annotation(operand, uses, true) : NEVER;
    if (match.test === false) return this.#classAnnotation(operand, value, type);
    return alternativesOf(type).some(isNullish) ? { ...match, test: { kind: "present", value } } : match;
  }

  #classAnnotation(operand: Operand, of: Value, type: TypeRef): Match {
    if (operand.binds === undefined && operand.patterns.every(({ kind }) => kind === "any")) return ALWAYS;
    const brands = this.brands.ofAnnotations(operand, (use) => this.#selects(operand, use));
    return anyOf(brands, (brand) =>
      binding(this.brands.test(brand, type, of), operand.binds, { kind: "classAnnotation", of, brand }),
    );
  }
}

/** A function that is no join point by itself is asked for as its `selectedBy` says, and any other by its kind. */
function asksFor(designator: ResolvedPointcut, { kind, selectedBy }: Shadow): boolean {
  if (!selectedBy) return designator.kind === kind;
  if (designator.kind === "callback") return true;
  return selectedBy !== "callback" && annotationsAskedBy(designator).length > 0;
}

/** It goes by the annotations of the class in which the code is written. */
function asksAboutClass(designator: ResolvedPointcut): boolean {
  const { kind } = designator;
  if (kind !== "execution" && kind !== "within") return kind === "@within";
  return readingsOf(designator).some(({ on, isOwn }) => on === "class" && isOwn);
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
