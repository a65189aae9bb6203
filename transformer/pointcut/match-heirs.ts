// A designator that asks about a class's annotations, at a method which annotated subclasses inherit. The answer
// depends on the class of `this`:
//
//   class Crud { remove() { if (this?.[hasRole$]) $Guard().check(this?.[hasRole$]()); … } }
import { OBSTACLES } from "../diagnostics/catalogue.js";
import type { Shadow } from "../model/shadows.js";
import { type AnnotationUse, superclassChain, type TypeDeclaration } from "../model/types.js";
import type { Brands } from "./brands.js";
import { type Hierarchy } from "./hierarchy.js";
import { baseOf, type Heirs, type Inheritance } from "./inheritance.js";
import { binding, type Match, when } from "./match-result.js";
import { and, type Brand, not, or, type Residue, type Value } from "./residue.js";

const THIS: Value = { kind: "this" };
const branded = (brand: Brand): Residue => ({ kind: "branded", value: THIS, brand });

export class HeirMatcher {
  /** The shadows that were asked about and cannot answer for their heirs, each with the reason. */
  readonly obstacles = new Map<Shadow, string>();
  #deciding: TypeDeclaration[] | undefined;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly inheritance: Inheritance,
    private readonly brands: Brands,
  ) {}

  /** The heirs for which some designator has an answer of its own, during `match`. */
  deciding(match: () => unknown): TypeDeclaration[] {
    const heirs = (this.#deciding = []);
    match();
    this.#deciding = undefined;
    return heirs;
  }

  /** `evaluate` answers for the annotations that `shadow.within` is seen to have. */
  match(shadow: Shadow, evaluate: () => Match): Match {
    const { inheritance } = this;
    const around = inheritance.around(shadow);
    const heirs = inheritance.heirsOf(shadow);
    const own = inheritance.seeing(shadow.within, around, evaluate);
    const differing = new Map<TypeDeclaration, Match>();
    for (const [heir, uses] of heirs) {
      const kept = around.filter(({ decorator }) => !uses.some((use) => use.decorator === decorator));
      const match = inheritance.seeing(shadow.within, [...uses, ...kept], evaluate);
      const differs = match.test !== own.test || boundBy(match)?.use !== boundBy(own)?.use;
      if (differs && !overrides(heir, shadow)) differing.set(heir, match);
    }
    const [first] = differing.values();
    if (!first) return own;
    this.#deciding?.push(...differing.keys());

    if (!shadow.thisType || shadow.within.kind !== "class") this.obstacles.set(shadow, OBSTACLES.heldByBase);
    const isAmong = (): Residue => this.#isAmong(new Set(differing.keys()), heirs, shadow);
    const bound = boundBy(first);
    if (!bound) return when(own.test ? not(isAmong()) : isAmong());

    if ([own, ...differing.values()].some(({ runs }) => runs.length > 1))
      this.obstacles.set(shadow, OBSTACLES.repeatedOnHeir);
    const brand = this.brands.ofAnnotation(bound.use);
    const ofHeir: Value = { kind: "classAnnotation", of: THIS, brand };
    const otherwise = own.runs[0]?.get(bound.name);
    if (!otherwise) return binding(isAmong(), bound.name, ofHeir);
    return binding(true, bound.name, { kind: "choice", test: branded(brand), then: ofHeir, otherwise });
  }

  /** Whether the class of `this` is one of `classes`. One that the program does not have goes as its nearest base. */
  #isAmong(classes: ReadonlySet<TypeDeclaration>, heirs: Heirs, shadow: Shadow): Residue {
    const { brands } = this;
    const base = baseOf(shadow);
    const family = this.hierarchy.subclasses(base).filter((each) => superclassChain(each).includes(base));
    const childrenOf = (type: TypeDeclaration): TypeDeclaration[] =>
      family.filter(({ extended }) => extended.includes(type));
    const is = (type: TypeDeclaration): Residue => branded(brands.ofType(type));

    // Nearly always they are the classes that have some annotation, and one test does for any number of them.
    for (const use of heirs.get([...classes][0] as TypeDeclaration) ?? []) {
      const brand = brands.ofAnnotation(use);
      const others = family.filter((each) => brand.carriers.has(each) !== classes.has(each));
      if (!others.every((each) => overrides(each, shadow))) continue;
      const topmost = others.filter(({ extended }) => !extended.some((each) => others.includes(each)));
      return and(branded(brand), ...topmost.map((each) => not(is(each))));
    }
    const from = (type: TypeDeclaration): Residue =>
      classes.has(type)
        ? and(...childrenOf(type).map((child) => or(not(is(child)), from(child))))
        : or(...childrenOf(type).map((child) => and(is(child), from(child))));
    return from(base);
  }
}

function boundBy({ runs: [bindings] }: Match): { name: string; use: AnnotationUse } | undefined {
  const [name, value] = [...(bindings ?? [])][0] ?? [];
  return name !== undefined && value?.kind === "annotation" ? { name, use: value.annotation } : undefined;
}

/** Then its own method has the advice, and its call through `super` must not run that again. */
function overrides(heir: TypeDeclaration, shadow: Shadow): boolean {
  const { member } = shadow;
  const [chain, base] = [superclassChain(heir), baseOf(shadow)];
  const isAccessor = member.kind === "getter" || member.kind === "setter";
  return (
    member.kind !== "function" &&
    !shadow.heldBy &&
    !member.modifiers.includes("private") &&
    chain
      .slice(0, chain.indexOf(base))
      .flatMap((type) => type.membersNamed(member.name))
      .some(({ kind, isAbstract }) => !isAbstract && kind === (isAccessor ? member.kind : "method"))
  );
}
