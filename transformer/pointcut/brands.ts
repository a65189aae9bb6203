// Run-time tests on an object's class that need no import of it.
import { cached, unique } from "../model/collections.js";
import { alternativesOf, type AnnotationUse, type TypeDeclaration, type TypeRef } from "../model/types.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Inheritance } from "./inheritance.js";
import type { Brand, Residue, Value } from "./residue.js";

export class Brands {
  readonly #brands = new Map<string, Brand>();
  readonly #selections = new Map<object, readonly Brand[]>();

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly inheritance: Inheritance,
  ) {}

  /** Carried by the topmost classes of the program that are subtypes of `type`; the rest inherit it. */
  ofType(type: TypeDeclaration): Brand {
    return this.#brand(`is ${type.id}`, `is${type.name}`, false, () => {
      const inherits = (each: TypeDeclaration): boolean =>
        each.extended.some((base) =>
          base.origin === "program" ? this.hierarchy.isSubtype(base, type) : base === type,
        );
      return this.hierarchy.subclasses(type).flatMap((each) => (inherits(each) ? [] : [[each, undefined]]));
    });
  }

  /** One for each decorator that `selects` finds on a class. The answer is remembered under `key`. */
  ofAnnotations(key: object, selects: (use: AnnotationUse) => boolean): readonly Brand[] {
    return cached(this.#selections, key, () => {
      const uses = this.hierarchy.classes.flatMap((each) => this.inheritance.of(each).filter(selects));
      return unique(uses.map((use) => this.ofAnnotation(use)));
    });
  }

  /** Carried by each class that has the same decorator. */
  ofAnnotation(sample: AnnotationUse): Brand {
    const { decorator } = sample;
    const carriers = (): [TypeDeclaration, AnnotationUse][] =>
      this.hierarchy.classes.flatMap((each) => {
        const use = this.inheritance.of(each).find((annotation) => annotation.decorator === decorator);
        return use ? [[each, use]] : [];
      });
    return this.#brand(`has ${decorator.id}`, `has${decorator.name}`, !this.inheritance.isInherited(sample), carriers);
  }

  ofBean(name: string, matches: (type: TypeDeclaration) => boolean): Brand {
    const carriers = (): [TypeDeclaration, undefined][] =>
      this.hierarchy.classes.filter(matches).map((each) => [each, undefined]);
    return this.#brand(`bean ${name}`, "isBean", true, carriers);
  }

  /** Whether the class of `value` carries `brand`, decided now if every class that it could have agrees. */
  test(brand: Brand, declared: TypeRef, value: Value): Residue {
    const alternatives = alternativesOf(declared);
    const objects = alternatives.filter(({ kind }) => kind !== "primitive" && kind !== "array");
    const classes = objects.flatMap((type) =>
      type.kind === "named" && type.declaration.kind === "class" ? [type.declaration] : [],
    );
    if (classes.length < objects.length) return brand.carriers.size > 0 && { kind: "branded", value, brand };
    const possible = classes.flatMap((type) => this.#possibleClasses(type));
    const carrying = possible.filter((each) => brand.carriers.has(each));
    if (!carrying.length) return false;
    return (
      (objects.length === alternatives.length && carrying.length === possible.length) || {
        kind: "branded",
        value,
        brand,
      }
    );
  }

  #possibleClasses(type: TypeDeclaration): readonly TypeDeclaration[] {
    const concrete = unique([type, ...this.hierarchy.subclasses(type)]).filter((each) => !each.isAbstract);
    return concrete.length ? concrete : [type];
  }

  #brand(
    id: string,
    label: string,
    exact: boolean,
    carriers: () => [TypeDeclaration, AnnotationUse | undefined][],
  ): Brand {
    return cached(this.#brands, id, () => ({ id, label, exact, carriers: new Map(carriers()) }));
  }
}
