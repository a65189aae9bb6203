// A @ControllerAdvice in a library's manifest. Only its selectors go there: the class itself describes its handlers.
import type { ManifestReference, ManifestSelectors } from "../model/manifest.js";
import type { Span } from "../model/source.js";
import type { TypeDeclaration } from "../model/types.js";
import { type AdviceSelectors, typesNamed, type WebMarks } from "../model/web.js";
import type { NameIndex } from "../model/world.js";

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

/** The selectors have no place of their own, so they are at `span`. */
export function importedMarks(
  { basePackages, assignableTypes, annotations }: ManifestSelectors,
  span: Span,
  resolve: (reference: ManifestReference) => readonly TypeDeclaration[],
): WebMarks {
  const advice: AdviceSelectors = {
    span,
    basePackages: basePackages.map((text) => ({ text, scope: span.file, spanOf: () => span })),
    assignableTypes: assignableTypes.flatMap(resolve),
    annotations: annotations.flatMap(resolve),
  };
  return { advice, handlers: [], methodStatuses: new Map() };
}
