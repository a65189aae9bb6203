import type { Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { AdviceSelectors, WebMarks } from "../../model/web.js";
import type { ManifestReference, ManifestSelectors } from "../format/manifest.js";

/** The selectors have no place of their own, so they are at `span`. */
export function importedControllerAdvice(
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
  return { advice, handlers: [], modelMethods: [], methodStatuses: new Map() };
}
