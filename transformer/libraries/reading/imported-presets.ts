import type { LibraryPreset, PossiblePart } from "../../model/presets.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { ManifestPreset, ManifestReference } from "../format/manifest.js";

/** `resolve` gives nothing for a decorator that this program cannot see, and so cannot name in a pointcut. */
export function importedPreset(
  { called, parts, doubts = [], runsCode }: ManifestPreset,
  resolve: (reference: ManifestReference, isNeeded: boolean) => TypeDeclaration | undefined,
): LibraryPreset {
  const mention = ({ annotation, erased }: { annotation: ManifestReference; erased: boolean }): PossiblePart[] => {
    const decorator = resolve(annotation, erased);
    return decorator ? [{ decorator, erased }] : [];
  };
  return {
    called,
    runsCode,
    doubts: doubts.flatMap(mention),
    parts: parts.flatMap((part): LibraryPreset["parts"] => {
      if (!("annotation" in part)) return [part];
      const { key, erased, inherited, constants, values } = part;
      return mention(part).map((each) => ({
        ...each,
        inherited,
        constants,
        values: () => constants ?? values,
        call: key === undefined ? undefined : { key, name: each.decorator.name, erased },
      }));
    }),
  };
}
