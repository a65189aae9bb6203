// Which controllers a @ControllerAdvice applies to.
import type { Problems } from "../../diagnostics/problems.js";
import { nearest } from "../../diagnostics/suggest.js";
import type { NameIndex } from "../../model/name-index.js";
import type { LocatedText, Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";
import { type AdviceSelectors, typesNamed } from "../../model/web.js";
import type { Hierarchy } from "../../pointcut/hierarchy.js";

export interface Selector {
  readonly text: string;
  readonly span: Span;
  /** It goes by an annotation that no class has yet. */
  readonly isAwaited?: boolean;
  selects(controller: TypeDeclaration): boolean;
}

export function resolveSelectors(
  { span, basePackages, assignableTypes, annotations }: AdviceSelectors,
  names: NameIndex,
  hierarchy: Hierarchy,
  problems: Problems,
): Selector[] {
  const types = assignableTypes.flatMap((each) => ("kind" in each ? each : (findType(each, names, problems) ?? [])));
  return [
    ...basePackages.map((name): Selector => ({
      text: name.text,
      span: wholeOf(name),
      selects: ({ qualifiedName }) => qualifiedName.startsWith(`${name.text.normalize()}.`),
    })),
    ...types.map((type): Selector => ({
      text: type.name,
      span,
      selects: (controller) => hierarchy.isSubtype(controller, type),
    })),
    ...annotations.map((annotation): Selector => {
      const selects = (type: TypeDeclaration): boolean =>
        type.annotations.some(({ decorator }) => decorator === annotation);
      return { text: `@${annotation.name}`, span, selects, isAwaited: !hierarchy.classes.some(selects) };
    }),
  ];
}

function wholeOf(name: LocatedText): Span {
  return name.spanOf(0, name.text.length);
}

function findType(name: LocatedText, names: NameIndex, problems: Problems): TypeDeclaration | undefined {
  const found = typesNamed(name, names);
  if (found.length === 1) return found[0];
  if (found.length) {
    const candidates = found.map(({ qualifiedName }) => qualifiedName);
    problems.report(wholeOf(name), "ambiguousName", name.text, candidates);
  } else {
    const known = names.all().map((each) => each.name);
    problems.report(wholeOf(name), "unknownName", name.text, "a type", nearest(name.text, known));
  }
  return undefined;
}
