// Builds a project's manifest from its scan.
import type ts from "typescript";
import type { Toolchain } from "../../compiler/toolchain.js";
import type { AdviceDeclaration, Formal, MarkedClass, MayBeAbsent } from "../../model/aspects.js";
import { cached, compareText } from "../../model/collections.js";
import type { LocatedText } from "../../model/source.js";
import { superclassChain, type TypeDeclaration } from "../../model/types.js";
import { scanned } from "../../scan/program/declarations.js";
import type { ScannedMember } from "../../scan/program/members.js";
import { pathWithinFile } from "../../scan/program/name-index.js";
import type { Scan } from "../../scan/scan.js";
import {
  type Manifest,
  MANIFEST_FORMAT,
  type ManifestAdvice,
  type ManifestAnnotationUse,
  type ManifestClass,
  type ManifestText,
} from "../format/manifest.js";
import { membersNamed } from "../format/member-keys.js";
import { describeSelectors } from "./controller-advice.js";
import type { Exported, ExportedUse } from "./exported.js";
import { describePreset } from "./exported-presets.js";
import { OmittedDeclarations } from "./omitted-declarations.js";
import { References } from "./references.js";

/** A pointcut, or with no `formals` a type pattern, and the member that it belongs to. */
export interface Written {
  readonly text: LocatedText;
  readonly owner: TypeDeclaration;
  readonly name: string;
  readonly formals?: readonly Formal[];
  readonly outcome?: string | undefined;
}

/** What each name in the text resolves to. */
export type NameRecorder = (written: Written) => ReadonlyMap<string, readonly TypeDeclaration[]>;

const unlessEmpty = <T>(items: readonly T[] | undefined): readonly T[] | undefined =>
  items?.length ? items : undefined;

const optionalOf = ({ isOptional }: MayBeAbsent): true | undefined => isOptional || undefined;

function sorted<T>(map: ReadonlyMap<string, T> | undefined): Record<string, T> | undefined {
  return map?.size ? Object.fromEntries([...map].sort(([left], [right]) => compareText(left, right))) : undefined;
}

export class ManifestBuilder {
  readonly #marked: ReadonlyMap<TypeDeclaration, MarkedClass>;
  readonly #omitted: OmittedDeclarations;
  readonly #references: References;
  /** Grows as pointcuts turn out to use those of classes that are not exported. */
  readonly #wanted: Set<TypeDeclaration>;

  constructor(
    ts: Toolchain,
    private readonly scan: Scan,
    private readonly exported: Exported,
    private readonly record: NameRecorder,
  ) {
    this.#marked = new Map(scan.world.markedClasses.map((each) => [each.declaration, each]));
    this.#omitted = new OmittedDeclarations(ts, scan.tables, exported);
    this.#references = new References(scan, exported, this.#omitted);
    this.#wanted = new Set(exported.classes());
  }

  /** Undefined if there is nothing to tell. */
  build(): Manifest | undefined {
    const described = new Map<TypeDeclaration, ManifestClass>();
    for (const type of this.#wanted) {
      const parts = { ...this.#markers(type), annotated: unlessEmpty(this.#uses(type)) };
      if (Object.values(parts).some(Boolean)) described.set(type, { name: pathWithinFile(type), ...parts });
    }
    const { annotations } = this.exported;
    const { inClasses, inFiles } = this.#omitted;
    for (const type of inClasses.keys()) cached(described, type, () => ({ name: pathWithinFile(type) }));
    for (const type of described.keys()) this.#references.to(type);
    const sources = this.scan.world.modules.map(({ file, classes }) => {
      const source = this.scan.tables.program.getSourceFile(file) as ts.SourceFile;
      const aliases = this.exported
        .aliasesIn(source)
        .map(({ name, original }) => ({ name, of: this.#references.to(original) }));
      const presets = this.exported
        .presetsIn(source)
        .map((preset) => describePreset(preset, (each) => this.#references.to(each)));
      const annotated = this.#described(this.exported.usesOnFunctionsIn(source));
      return { file, classes, source, aliases, presets, annotated };
    });

    const modules = sources.flatMap(({ file, classes, source, aliases, presets, annotated }) => {
      const parts = {
        annotations: unlessEmpty(
          annotations
            .filter(({ declaration }) => declaration.span.file === file)
            .map(({ declaration, inherited }) => ({ name: pathWithinFile(declaration), inherited })),
        ),
        aliases: unlessEmpty(aliases),
        presets: unlessEmpty(presets),
        annotated: unlessEmpty(annotated),
        classes: unlessEmpty(
          classes.flatMap((type) => {
            const entry = described.get(type);
            return entry ? [{ ...entry, dropped: sorted(inClasses.get(type)) }] : [];
          }),
        ),
        dropped: sorted(inFiles.get(source)),
      };
      return Object.values(parts).some(Boolean) ? [{ file: this.#references.fileOf(file), ...parts }] : [];
    });
    return modules.length ? { format: MANIFEST_FORMAT, modules } : undefined;
  }

  #markers(owner: TypeDeclaration): Omit<ManifestClass, "name"> {
    const marked = this.#marked.get(owner);
    if (!marked) return {};
    const member = (name: string, text: LocatedText, formals?: readonly Formal[]): ManifestText & { name: string } => ({
      name,
      ...this.#text({ text, owner, name, formals }),
    });
    const pointcuts = marked.pointcuts.flatMap(({ name, expression, formals }) => {
      this.#keep(owner, name);
      return expression ? [member(name, expression, formals)] : [];
    });
    // An aspect that is not exported is the library's own affair, though others may use its named pointcuts.
    const isOffered = this.exported.classes().has(owner);
    if (!isOffered) return { pointcuts: unlessEmpty(pointcuts) };
    const { aspect } = marked;
    const per = aspect?.per && {
      owner: aspect.per.owner,
      ...this.#text({ text: aspect.per.pointcut, owner, name: "", formals: [] }),
    };
    return {
      aspect: aspect && { id: owner.id, order: aspect.order, optional: optionalOf(aspect), per },
      controllerAdvice:
        marked.web?.advice &&
        describeSelectors(marked.web.advice, this.scan.world.names, (each) => this.#references.to(each)),
      pointcuts: unlessEmpty(pointcuts),
      advice: unlessEmpty(marked.advice.map((advice) => this.#advice(advice))),
      introductions: unlessEmpty(
        marked.introductions.map((introduction) => {
          const { field, types, members } = introduction;
          this.#keep(owner, field);
          return { ...member(field, types), optional: optionalOf(introduction), members };
        }),
      ),
      rules: unlessEmpty(
        marked.rules.map((rule) => ({
          ...member(rule.name, rule.pointcut, []),
          optional: optionalOf(rule),
          severity: rule.severity,
          message: rule.message,
        })),
      ),
    };
  }

  #advice(advice: AdviceDeclaration): ManifestAdvice {
    const { name, kind, order, owner, pointcut: text } = advice;
    const [formals, outcome] = advice.kind === "advisor" ? [[]] : [advice.method.formals, advice.outcome?.text];
    this.#keep(advice.kind === "advisor" ? owner : advice.method.host, name);
    return {
      name,
      kind,
      order,
      optional: optionalOf(advice),
      outcome,
      ...this.#text({ text, owner, name, formals, outcome }),
    };
  }

  #keep(owner: TypeDeclaration, name: string): void {
    const node = membersNamed(scanned(owner).syntax as ts.ClassLikeDeclaration, name).at(-1);
    if (node) this.#omitted.member(node);
  }

  #text(written: Written): ManifestText {
    const pointcut = written.text.text;
    for (const [, name = ""] of pointcut.matchAll(/\bif\s*\(\s*([^\s()]+)/g)) this.#keepCondition(name);
    const names = [...this.record(written)].map(([name, found]) => {
      const holders = found
        .flatMap(superclassChain)
        .filter((each) => each.origin === "program" && this.#marked.has(each));
      for (const holder of holders) this.#wanted.add(holder);
      const reachable = found.filter(
        (each) => this.#marked.has(each) || (each.kind !== "object" && !this.#isLocal(each)),
      );
      return [name, reachable.map((each) => this.#references.to(each, name))] as const;
    });
    return { pointcut, names: sorted(new Map(names)) };
  }

  /** Any aspect that uses the pointcut may be the one that is asked. */
  #keepCondition(name: string): void {
    const aspects = [...this.exported.classes()].filter((each) => this.#marked.has(each));
    for (const member of aspects.flatMap(superclassChain).flatMap((type) => type.membersNamed(name)))
      if (member.kind !== "setter") this.#omitted.member((member as ScannedMember).syntax as ts.Declaration);
  }

  /** Hidden inside a function, a class or a namespace, where no other project's code can have to do with it. */
  #isLocal(declaration: TypeDeclaration): boolean {
    const { ts } = this.scan.tables;
    if (declaration.origin !== "program" || this.exported.has(declaration)) return false;
    return !!declaration.enclosing || !!ts.findAncestor(scanned(declaration).syntax.parent, ts.isBlock);
  }

  #uses(type: TypeDeclaration): ManifestAnnotationUse[] {
    if (!this.exported.classes().has(type) || this.#isLocal(type)) return [];
    return this.#described(this.exported.usesIn(type));
  }

  #described(uses: readonly ExportedUse[]): ManifestAnnotationUse[] {
    return uses
      .filter(({ use }) => !this.#isLocal(use.decorator))
      .map(({ use, ...place }) => {
        const { decorator, inherited, id, constants } = use;
        const values = constants ? undefined : use.values();
        return { ...place, annotation: this.#references.to(decorator), inherited, id, constants, values };
      });
  }
}
