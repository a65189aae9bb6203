// What the markers of heddle/web declare.
import type { NameIndex } from "./name-index.js";
import type { LocatedText, NodeId, Span } from "./source.js";
import { descendsFrom, type Member, type TypeDeclaration, type TypeRef } from "./types.js";

export interface ResponseStatus {
  readonly code: number;
  readonly reason: string | undefined;
}

export interface HandlerDeclaration {
  readonly member: Member;
  readonly span: Span;
  /** The decorator that lists the error classes. Undefined where they come from the parameter's type. */
  readonly listedAt: NodeId | undefined;
  readonly errors: readonly TypeDeclaration[];
}

export interface AdviceSelectors {
  readonly span: Span;
  readonly basePackages: readonly LocatedText[];
  /** An interface is no value, so it is named in a string. */
  readonly assignableTypes: readonly (TypeDeclaration | LocatedText)[];
  readonly annotations: readonly TypeDeclaration[];
}

/** One class's own markers. `@Controller` is not among them: it is an annotation, so that pointcuts can match it. */
export interface WebMarks {
  advice?: AdviceSelectors;
  status?: ResponseStatus;
  readonly handlers: HandlerDeclaration[];
  /** Those marked @ModelAttribute, each with the name of its attribute. */
  readonly modelMethods: { readonly member: Member; readonly name: string; readonly span: Span }[];
  readonly methodStatuses: Map<Member, { readonly status: ResponseStatus; readonly span: Span }>;
}

/** What a string in `assignableTypes` may mean: a name in its own file, or else any in the program. */
export function typesNamed({ text, scope }: LocatedText, names: NameIndex): readonly TypeDeclaration[] {
  const inScope = names.inFile(text.split("."), scope);
  return inScope.length ? inScope : names.inProgram(text.split("."));
}

function isOurs(declaration: TypeDeclaration, name: string): boolean {
  return declaration.name === name && declaration.packageName === "heddle";
}

export function hasControllerAnnotation({ annotations }: TypeDeclaration | Member): boolean {
  return annotations.some(({ decorator }) => isOurs(decorator, "Controller"));
}

export function isResponseType(type: TypeRef): boolean {
  return descendsFrom(type, (each) => isOurs(each, "ResponseEntity") || isOurs(each, "ResponseBuilder"));
}
