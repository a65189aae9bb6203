// A designator that names a folder, a file or an exact member which is not there, as after a rename. One with only
// wildcards, such as `delete*`, is a convention that nothing need follow yet.
import { nearest } from "../../diagnostics/suggest.js";
import { once, unique } from "../../model/collections.js";
import type { NamePattern } from "../../model/name-pattern.js";
import { membersOf, type Shadow } from "../../model/shadows.js";
import { ancestorsOf, type TypeDeclaration } from "../../model/types.js";
import type { SignatureDesignator } from "../../pointcut/match-signature.js";
import { designatorsOf, type ResolvedPointcut } from "../../pointcut/resolved.js";
import { ELLIPSIS, type Ellipsis, type NameTypePattern, type TypePattern } from "../../pointcut/syntax.js";
import { compileGlob, expandBraces } from "../../pointcut/wildcards.js";
import { pointcutsOf } from "../aspects.js";
import type { MatchedProgram } from "./matched-program.js";

interface Dead {
  readonly what: string;
  readonly name: string;
  readonly suggestion?: string | undefined;
}

export class DeadNames {
  readonly #shadows = once((): readonly Shadow[] => {
    const { shadows, selection } = this.program;
    return [...shadows, ...selection.leftOut.flatMap(({ executions }) => executions)];
  });

  /** All that a qualified name can lead to. */
  readonly #types = once((): readonly TypeDeclaration[] => {
    const { world, aspects, matcher } = this.program;
    const designators = aspects.flatMap((each) => (each.enabled ? pointcutsOf(each) : [])).flatMap(designatorsOf);
    const handing = designators.flatMap((each) => (each.kind === "callback" ? matcher.callbacks.of(each).calls : []));
    const owners = [...this.#shadows(), ...handing].flatMap((shadow) => [
      ...membersOf(shadow).map(({ owner }) => owner),
      ...shadow.receivers,
    ]);
    const declared = world.modules.flatMap(({ declaration, classes }) => [declaration, ...classes]);
    return unique([...declared, ...owners]);
  });

  constructor(private readonly program: MatchedProgram) {}

  /** With `onlyPlaces`, as for a rule that forbids something, only folders and files have to be there. */
  check(designator: ResolvedPointcut, onlyPlaces: boolean): void {
    const { span } = designator;
    for (const { what, name, suggestion } of span ? this.#find(designator, onlyPlaces) : [])
      this.program.problems.report(span, "deadName", what, name, suggestion);
  }

  #find(designator: ResolvedPointcut, onlyPlaces: boolean): Dead[] {
    if (designator.kind === "file") return this.#files(designator.glob);
    if (designator.kind === "within") return this.#places(designator.type, onlyPlaces, false);
    if (designator.kind === "bean") return onlyPlaces ? [] : this.#bean(designator, exactName(designator.name));
    if (!("signature" in designator)) return [];
    const isUse = designator.kind !== "execution" && designator.kind !== "withincode";
    const places = this.#places(designator.signature.declaringType, onlyPlaces, isUse);
    return places.length || onlyPlaces ? places : this.#member(designator, isUse);
  }

  #files(glob: string): Dead[] {
    const paths = this.program.world.modules.map(({ path }) => path);
    return (expandBraces(glob.replaceAll("\\", "/")) ?? []).flatMap((alternative) => {
      const segments = alternative.split("/");
      const name = segments.slice(0, segments.findLastIndex((each) => /^[^*?]*[^*?.][^*?]*$/.test(each)) + 1).join("/");
      const matches = name && compileGlob(name);
      return matches && !paths.some(matches)
        ? [{ what: "file or folder", name, suggestion: nearest(name, paths) }]
        : [];
    });
  }

  #places(type: TypePattern, onlyPlaces: boolean, mayBePackage: boolean): Dead[] {
    return requiredIn(type).flatMap((pattern) => {
      if (pattern.kind !== "name") return [];
      const places = onlyPlaces ? pattern.segments.slice(0, -1) : pattern.segments;
      const segments = places.slice(0, places.findLastIndex((each) => exactName(each) !== undefined) + 1);
      if (!segments.length || this.#exists({ ...pattern, segments: [...segments, ELLIPSIS] }, mayBePackage)) return [];
      const name = segments.map((each) => (each === ELLIPSIS ? "" : each.join("*"))).join(".");
      const known = new Set(this.#types().flatMap((each) => (each.origin === "program" ? each.segments : [])));
      const last = exactName(segments.at(-1)) ?? "";
      return [{ what: "folder, file or type", name, suggestion: known.has(last) ? undefined : nearest(last, known) }];
    });
  }

  #exists(pattern: NameTypePattern, mayBePackage: boolean): boolean {
    const { world, matcher } = this.program;
    const matches = (type: TypeDeclaration): boolean => matcher.types.declaration(pattern, type);
    const first = exactName(pattern.segments[0]);
    return (
      (pattern.prefix?.length ?? 0) >= pattern.segments.length - 1 ||
      this.#types().some(matches) ||
      world.names.all().some(matches) ||
      this.#types().some((type) => [...ancestorsOf(type)].some(matches)) ||
      (mayBePackage && first !== undefined && world.isInstalled(first))
    );
  }

  #bean(designator: ResolvedPointcut, name: string | undefined): Dead[] {
    return name === undefined || this.#matches(designator) ? [] : [{ what: "bean", name }];
  }

  #member(designator: SignatureDesignator, isUse: boolean): Dead[] {
    const { world, matcher } = this.program;
    const { signature } = designator;
    const name = exactName(signature.name);
    const named = requiredIn(signature.declaringType).flatMap((each) =>
      each.kind === "declared" ? each.declarations : [],
    );
    if (name === undefined || (signature.form === "constructor" && (isUse || !named.length))) return [];
    const bare = { ...signature, annotations: [], declaringType: withoutAnnotations(signature.declaringType) };
    const parameters = bare.parameters.map((each) => (each === ELLIPSIS ? each : { ...each, annotations: [] }));
    const kind = designator.kind === "withincode" ? "execution" : designator.kind;
    if (
      kind === "callback"
        ? matcher.callbacks.of(designator).calls.length
        : this.#matches({ kind, text: "", signature: { ...bare, parameters } })
    )
      return [];

    // It may be there with no use or no implementation yet.
    const hasNoBody = (type: TypeDeclaration): boolean =>
      type.kind !== "class" && type.kind !== "module" && type.kind !== "object"
        ? true
        : type.origin !== "program" || type.membersNamed(name).some(({ isAbstract }) => isAbstract);
    const holders = named.length || !isUse ? named : this.#types();
    if (holders.some((type) => (isUse || hasNoBody(type)) && type.hasMember(name))) return [];
    const known = new Set(this.#shadows().map(({ member }) => member.name));
    const isKnown = (): boolean =>
      known.has(name) || world.names.inGlobals([name]).length + world.names.inLibraries([name]).length > 0;
    if (isUse && !named.length && isKnown()) return [];
    const written = designator.text.replace(/^[^(]*\(\s*|\s*\)$/g, "").replace(/\s+/g, " ");
    return [{ what: "member like", name: written, suggestion: known.has(name) ? undefined : nearest(name, known) }];
  }

  #matches(designator: ResolvedPointcut): boolean {
    return this.#shadows().some((shadow) => this.program.matcher.evaluate(designator, shadow).test !== false);
  }
}

function exactName(pattern: NamePattern | Ellipsis | undefined): string | undefined {
  return pattern !== ELLIPSIS && pattern?.length === 1 ? pattern[0] : undefined;
}

/** Its names, but for those under `!`. */
function requiredIn(type: TypePattern): TypePattern[] {
  if (type.kind === "and" || type.kind === "or") return type.operands.flatMap(requiredIn);
  if (type.kind === "annotated") return requiredIn(type.type);
  return type.kind === "subtypes" ? requiredIn(type.of) : type.kind === "generic" ? requiredIn(type.base) : [type];
}

function withoutAnnotations(type: TypePattern): TypePattern {
  if (type.kind === "and" || type.kind === "or") return { ...type, operands: type.operands.map(withoutAnnotations) };
  if (type.kind === "subtypes") return { ...type, of: withoutAnnotations(type.of) };
  return type.kind === "annotated" ? withoutAnnotations(type.type) : type;
}
