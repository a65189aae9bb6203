// Which classes each @DeclareParents reaches. This comes before matching, because it adds to their supertypes.
import type { IntroducedMember, IntroductionDeclaration } from "../model/aspects.js";
import { cached } from "../model/collections.js";
import { superclassChain, type TypeDeclaration } from "../model/types.js";
import { Hierarchy } from "../pointcut/hierarchy.js";
import { TypeMatcher } from "../pointcut/match-types.js";
import type { Aspect } from "./aspects.js";

export interface Introduction {
  readonly aspect: Aspect;
  readonly declaration: IntroductionDeclaration;
  readonly target: TypeDeclaration;
  /** Those that the target does not already have. */
  readonly members: readonly IntroducedMember[];
}

/** One introduction can make a class match another, so they apply in rounds until none reaches further. */
export function findIntroductions(aspects: readonly Aspect[], classes: readonly TypeDeclaration[]): Introduction[] {
  const declared = aspects.flatMap((aspect) =>
    aspect.introductions.map((each) => ({ ...each, aspect, targets: new Set<TypeDeclaration>() })),
  );
  const parents = new Map<TypeDeclaration, TypeDeclaration[]>();
  for (let isGrowing = true; isGrowing;) {
    const types = new TypeMatcher(new Hierarchy(classes, parents));
    const reached = declared.flatMap(({ declaration: { mixin }, types: pattern, targets }) => {
      const ownAncestry = superclassChain(mixin);
      // What is introduced into a mixin goes wherever the mixin does.
      const hasTargetAsMixin = (type: TypeDeclaration): boolean =>
        !!parents.get(type)?.some((parent) => superclassChain(parent).some((each) => targets.has(each)));
      return classes
        .filter((each) => !targets.has(each) && !ownAncestry.includes(each))
        .filter((each) => types.declaration(pattern, each) || hasTargetAsMixin(each))
        .map((target) => ({ target, mixin, targets }));
    });
    for (const { target, mixin, targets } of reached) {
      targets.add(target);
      cached(parents, target, () => []).push(mixin);
    }
    isGrowing = reached.length > 0;
  }

  return declared.flatMap(({ aspect, declaration, targets }) =>
    [...targets].map((target) => ({
      aspect,
      declaration,
      target,
      members: declaration.members.filter(({ name }) => !alreadyHas(target, name)),
    })),
  );
}

function alreadyHas(target: TypeDeclaration, name: string): boolean {
  return superclassChain(target).some((type) => type.membersNamed(name).some((member) => !member.isAbstract));
}
