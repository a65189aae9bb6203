// What a project that emits declarations offers to those that use it.
import type ts from "typescript";
import { configFilesOf } from "../../compiler/internals.js";
import { decoratorsOf } from "../../compiler/syntax.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { cached, once } from "../../model/collections.js";
import {
  ancestorsOf,
  type AnnotationKind,
  type AnnotationUse,
  type PartCall,
  type TypeDeclaration,
} from "../../model/types.js";
import { makerOf } from "../../scan/annotations/annotation-kinds.js";
import { scanned } from "../../scan/program/declarations.js";
import { implementationOf } from "../../scan/program/member-syntax.js";
import type { Scan } from "../../scan/scan.js";
import { memberKey } from "../format/member-keys.js";
import { Outputs } from "../output-paths.js";
import { type ExportedPreset, exportedPresets } from "./exported-presets.js";
import { possibleAliases, variablesIn } from "./top-level-variables.js";

export interface ExportedUse {
  readonly use: AnnotationUse;
  readonly member: string | undefined;
  readonly parameter: number | undefined;
}

const declares = ({ declaration, composite }: ts.CompilerOptions): boolean => !!(declaration || composite);

export class Exported {
  readonly outputs = once(() => Outputs.own(this.ts, this.scan.tables.program, this.scan.tables.project));

  /** The exported classes, and those of the project that they extend or implement. */
  readonly classes = once((): ReadonlySet<TypeDeclaration> => {
    const exported = this.scan.world.modules.flatMap(({ classes }) => classes).filter((each) => this.has(each));
    return new Set(exported.flatMap((each) => [...ancestorsOf(each)]).filter((each) => this.#isOwnClass(each)));
  });

  readonly #presets = new Map<ts.SourceFile, readonly ExportedPreset[]>();

  readonly #annotatedFiles = once(
    () =>
      new Set(
        this.scan.world.modules.filter(({ erasedAnnotations }) => erasedAnnotations.length).map(({ file }) => file),
      ),
  );

  readonly #aliases = once(() => possibleAliases(this.scan.tables));

  readonly #mayHavePresets = once((): boolean => {
    const holdsAnnotations =
      this.scan.libraries.hasPresets || this.scan.world.modules.some(({ annotationCalls }) => annotationCalls.length);
    return this.isLibrary || (holdsAnnotations && this.hasManifest);
  });

  /** Bundlers and test runners turn declarations off, which makes the project no less of a library. */
  readonly #configured = once((): ts.CompilerOptions => {
    const { ts } = this;
    const { options } = this.scan.tables;
    const [config] = configFilesOf(options);
    if (!config || this.emitsDeclarations || options.declaration !== false) return options;
    const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
    return ts.getParsedCommandLineOfConfigFile(config, undefined, host)?.options ?? options;
  });

  constructor(
    private readonly ts: Toolchain,
    private readonly scan: Scan,
    /** The `library` option. */
    private readonly library: boolean | undefined,
  ) {}

  get emitsDeclarations(): boolean {
    return declares(this.scan.tables.options);
  }

  /** From this build, or from the one that emits its declarations. */
  get hasManifest(): boolean {
    return declares(this.#configured()) && this.library !== false;
  }

  /** Never guessed: an application taken for a library would lose the error that its advice matches nothing. */
  get isLibrary(): boolean {
    return !!this.library;
  }

  /** Whether other projects can use a class, or what an annotation is written on. */
  offers(subject: TypeDeclaration | AnnotationUse): boolean {
    if (!this.isLibrary && !this.hasManifest) return false;
    if (!("decorator" in subject)) return this.classes().has(subject);
    const source = subject.givenTo && this.scan.tables.program.getSourceFile(subject.givenTo.file);
    return source
      ? this.usesOnFunctionsIn(source).some(({ use }) => use === subject)
      : this.classes().has(subject.host);
  }

  /** Whether its file exports it, and its declaration file keeps it. */
  has(declaration: TypeDeclaration): boolean {
    const { members } = this.scan.tables;
    const { syntax } = scanned(declaration);
    const { enclosing } = declaration;
    const holder = this.#holder(syntax);
    if (declaration.origin !== "program" || !members.isExported(holder) || this.isStripped(holder)) return false;
    return !enclosing || (enclosing.kind === "namespace" && this.has(enclosing));
  }

  isStripped(node: ts.Node): boolean {
    const { ts, options } = this.scan.tables;
    const commented = ts.isVariableDeclaration(node) ? node.parent.parent : node;
    return (
      !!options.stripInternal &&
      node.getSourceFile().text.slice(commented.pos, commented.getStart()).includes("@internal")
    );
  }

  /** The exported decorators that `annotation()` made. */
  get annotations(): (AnnotationKind & { declaration: TypeDeclaration })[] {
    const { tables, annotations } = this.scan;
    const { ts, checker, declarations, project } = tables;
    const candidates = project.sources
      .flatMap((file) => variablesIn(ts, file, true))
      .filter((node) => makerOf(ts, node));
    checker.askAhead?.typesAt(candidates.flatMap((node) => makerOf(ts, node)?.expression ?? []));
    return candidates.flatMap((node) => {
      const isMade = tables.markerOf((makerOf(ts, node) as ts.CallExpression).expression) === "annotationMaker";
      const symbol = isMade ? tables.symbolAt(node.name) : undefined;
      const declaration = symbol && declarations.of(symbol);
      const kind = declaration && this.has(declaration) ? annotations.kinds.madeBy(declaration) : undefined;
      return declaration && kind ? [{ declaration, ...kind }] : [];
    });
  }

  /** The other names under which a file exports such decorators. */
  aliasesIn(file: ts.SourceFile): { name: string; original: TypeDeclaration }[] {
    const { tables } = this.scan;
    return (this.#aliases().get(file) ?? []).flatMap(({ node, value }) => {
      const isAnnotation = /annotation$/i.test(tables.markerOf(value) ?? "") && this.has(tables.declarations.at(node));
      const symbol = isAnnotation ? tables.symbolAt(value) : undefined;
      const original = symbol && tables.declarations.of(symbol);
      return original?.kind === "value" ? [{ name: node.name.getText(), original }] : [];
    });
  }

  /** The uses of `annotation()` decorators in a class that code outside it can meet. */
  usesIn(declaration: TypeDeclaration): ExportedUse[] {
    const { ts, members } = this.scan.tables;
    const { syntax } = scanned(declaration);
    if (!ts.isClassDeclaration(syntax) || !this.#annotatedFiles().has(syntax.getSourceFile().fileName)) return [];
    const on = (node: ts.Node, member?: ts.ClassElement, parameter?: number): ExportedUse[] =>
      decoratorsOf(ts, node)
        .flatMap((decorator) => this.scan.annotations.usesOf(decorator))
        .flatMap((use) => {
          if (!use.erased || (member && members.at(member).modifiers.includes("private"))) return [];
          return [{ use, member: member && memberKey(this.scan.tables, member), parameter }];
        });
    return [
      ...on(syntax),
      ...syntax.members.flatMap((member) => [
        ...on(member, member),
        ...(ts.isFunctionLike(member) ? member.parameters.flatMap((each, index) => on(each, member, index)) : []),
      ]),
    ];
  }

  /** What `annotate()` gives to the functions that a file exports. */
  usesOnFunctionsIn(file: ts.SourceFile): ExportedUse[] {
    const { tables } = this.scan;
    const module = tables.annotateCalls().size ? tables.checker.getSymbolAtLocation(file) : undefined;
    return (module ? tables.checker.getExportsOfModule(module) : []).flatMap((symbol) => {
      const declaration = implementationOf(tables, tables.unalias(symbol));
      const isOwn = declaration?.getSourceFile() === file && !this.isStripped(declaration);
      const code = isOwn ? tables.members.calledThrough(declaration)?.code : undefined;
      const uses = code ? this.scan.given.to(code) : [];
      return uses.filter(({ erased }) => erased).map((use) => ({ use, member: symbol.name, parameter: undefined }));
    });
  }

  /** Those whose arguments a manifest cannot hold. */
  get published(): AnnotationUse[] {
    // Another tsconfig may emit the declarations.
    if (!this.hasManifest && !this.library) return [];
    const onFunctions = this.scan.tables.project.sources.flatMap((file) => this.usesOnFunctionsIn(file));
    const uses = [...[...this.classes()].flatMap((each) => this.usesIn(each)), ...onFunctions];
    return uses.map(({ use }) => use).filter(({ constants }) => !constants);
  }

  presetsIn(file: ts.SourceFile): readonly ExportedPreset[] {
    return cached(this.#presets, file, () => (this.#mayHavePresets() ? exportedPresets(this.scan, this, file) : []));
  }

  /** The calls in those presets whose arguments a manifest cannot hold. */
  get publishedParts(): PartCall[] {
    return this.scan.tables.project.sources
      .flatMap((file) => this.presetsIn(file).flatMap(({ parts }) => parts))
      .flatMap((part) => ("call" in part && part.call && (part.erased || !part.constants) ? [part.call] : []));
  }

  #isOwnClass({ kind, origin }: TypeDeclaration): boolean {
    return kind === "class" && origin === "program";
  }

  /** A class expression is exported through the variable that holds it. */
  #holder(node: ts.Node): ts.Node {
    const { ts } = this;
    return ts.isClassExpression(node) && ts.isVariableDeclaration(node.parent) ? node.parent : node;
  }
}
