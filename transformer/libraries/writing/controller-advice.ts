// A @ControllerAdvice in a library's manifest. Only its selectors go there: the class itself describes its handlers.
import type { NameIndex } from "../../model/name-index.js";
import type { TypeDeclaration } from "../../model/types.js";
import { type AdviceSelectors, typesNamed } from "../../model/web.js";
import type { ManifestReference, ManifestSelectors } from "../format/manifest.js";

export function describeSelectors(
  { basePackages, assignableTypes, annotations }: AdviceSelectors,
  names: NameIndex,
  refer: (declaration: TypeDeclaration) => ManifestReference,
): ManifestSelectors {
  return {
    basePackages: basePackages.map(({ text }) => text),
    assignableTypes: assignableTypes.flatMap((each) => ("kind" in each ? each : typesNamed(each, names))).map(refer),
    annotations: annotations.map(refer),
  };
}
