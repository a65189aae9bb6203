// The options that name aspects: `disable` and `precedence`.
import type { Problems } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import type { WeaverOptions } from "../model/options.js";
import type { TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";

export interface AspectOptions {
  isDisabled(aspect: TypeDeclaration): boolean;
  /** Lower is outermost, and the aspects that `*` stands for have zero. */
  rankOf(aspect: TypeDeclaration): number;
}

const REST = "*";

export function readAspectOptions(
  aspects: readonly TypeDeclaration[],
  world: World,
  { disable = false, precedence = [] }: WeaverOptions,
  problems: Problems,
): AspectOptions {
  const namesOf = ({ name, qualifiedName }: TypeDeclaration): string[] => [qualifiedName, name];
  const known = aspects.flatMap(namesOf).reverse();
  const named = {
    disable: typeof disable === "boolean" ? [] : disable,
    precedence: precedence.filter((each) => each !== REST),
  };
  for (const [option, names] of Object.entries(named)) {
    for (const name of names.filter((each) => !known.includes(each)))
      problems.report(
        world.optionSpan(option, name),
        "optionNamesNothing",
        option,
        name,
        "an aspect",
        nearest(name, known),
      );
  }
  const rest = precedence.includes(REST) ? precedence.indexOf(REST) : precedence.length;
  return {
    isDisabled: (aspect) => disable === true || namesOf(aspect).some((name) => named.disable.includes(name)),
    rankOf(aspect) {
      const name = namesOf(aspect).find((each) => precedence.includes(each));
      return name ? precedence.indexOf(name) - rest : 0;
    },
  };
}
