// Which classes each @DeclareParents reaches. This comes before matching, because it adds to their supertypes.
import type { Problems } from "../diagnostics/problems.js";
import type { IntroducedMember, IntroductionDeclaration } from "../model/aspects.js";
import type { TypeDeclaration } from "../model/types.js";
import { Hierarchy, superclassChain } from "../pointcut/hierarchy.js";
import { TypeMatcher } from "../pointcut/match-types.js";
import type { Aspect } from "./aspects.js";

export interface Introduction {
  readonly aspect: Aspect;
  readonly declaration: IntroductionDeclaration;
  readonly target: TypeDeclaration;
  /** Those that the target does not already have. */
  readonly members: readonly IntroducedMember[];
}

export function findIntroductions(
  aspects: readonly Aspect[],
  classes: readonly TypeDeclaration[],
  problems: Problems,
): Introduction[] {
  const types = new TypeMatcher(new Hierarchy(classes));
  return aspects.flatMap((aspect) =>
    aspect.introductions.flatMap(({ declaration, types: pattern }) => {
      const { mixin, field } = declaration;
      const ownAncestry = superclassChain(mixin);
      const targets = classes.filter((each) => !ownAncestry.includes(each) && types.declaration(pattern, each));
      const span = declaration.types.spanOf(0, declaration.types.text.length);
      if (!targets.length) problems.report(span, "noMatch", `${aspect.declaration.name}.${field}`, "");
      return targets.map((target) => ({
        aspect,
        declaration,
        target,
        members: declaration.members.filter(({ name }) => !alreadyHas(target, name)),
      }));
    }),
  );
}

function alreadyHas(target: TypeDeclaration, name: string): boolean {
  return superclassChain(target).some((type) => type.membersNamed(name).some((member) => !member.isAbstract));
}
