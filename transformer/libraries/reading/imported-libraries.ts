// What the manifests of `aspectPath` add to the scan of their declaration files.
import type ts from "typescript";
import { folderOf, isSamePath } from "../../compiler/paths.js";
import { idOf, spanOf } from "../../compiler/syntax.js";
import type { Message } from "../../diagnostics/problems.js";
import { cached, once, unique } from "../../model/collections.js";
import type { NameIndex } from "../../model/name-index.js";
import type { SpecifierStyle } from "../../model/options.js";
import type { LibraryPreset } from "../../model/presets.js";
import type { AnnotationKind, AnnotationUse, TypeDeclaration } from "../../model/types.js";
import type { MarkedClasses } from "../../scan/aspects/marked-classes.js";
import type { Libraries, WaysToLibrary } from "../../scan/libraries.js";
import type { WithDeclarations } from "../../scan/program/declarations.js";
import { pathWithinFile, ProgramNames } from "../../scan/program/name-index.js";
import { findPackageImports, type PackageImport } from "../../scan/program/package-imports.js";
import { librarySegments } from "../../scan/program/project.js";
import type { WithTypes } from "../../scan/program/types.js";
import {
  EARLIER_FORMATS,
  type Manifest,
  type ManifestAnnotationUse,
  type ManifestClass,
  type ManifestModule,
  type ManifestPreset,
  type ManifestReference,
  type ManifestText,
} from "../format/manifest.js";
import { memberKey } from "../format/member-keys.js";
import { type AspectPath, pathIn } from "./aspect-path.js";
import { ImportSpecifiers } from "./import-specifiers.js";
import { ImportedClass, type ManifestSource } from "./imported-class.js";
import { importedControllerAdvice } from "./imported-controller-advice.js";
import { importedPreset } from "./imported-presets.js";
import type { Format, Library } from "./library-finder.js";
import { findClass, packageAlias } from "./restore-declarations.js";

/** One module of one manifest. */
interface Home {
  readonly library: Library;
  readonly file: ts.SourceFile;
}

export class ImportedLibraries implements Libraries {
  readonly #kinds = new Map<TypeDeclaration, AnnotationKind>();
  readonly #aliases: TypeDeclaration[] = [];
  readonly #presets = new Map<TypeDeclaration, LibraryPreset[]>();
  readonly #specifiers: ImportSpecifiers;
  readonly #uses = new Map<ts.Node, AnnotationUse[]>();
  readonly #unlisted = new Map<string, Manifest | Message | undefined>();
  readonly #listed: TypeDeclaration[] = [];
  readonly #scopes = new Map<string, { home: Home; names: NonNullable<ManifestText["names"]> }>();
  readonly #names = once(
    () =>
      new ProgramNames(
        this.tables,
        [],
        once(() => findPackageImports(this.tables)),
      ),
  );

  constructor(
    private readonly tables: WithTypes & WithDeclarations,
    readonly path: AspectPath,
    style: SpecifierStyle,
  ) {
    this.#specifiers = new ImportSpecifiers(tables, path, style === "output");
  }

  read(marked: MarkedClasses): void {
    const { ts, program, declarations } = this.tables;
    const presets: [ManifestPreset, Home][] = [];
    for (const library of this.path.libraries) {
      for (const module of library.manifest.modules) {
        const file = program.getSourceFile(pathIn(library, module.file));
        if (!file) {
          this.#mismatch(library, module.file);
          continue;
        }
        const home = { library, file };
        for (const { name, inherited } of module.annotations ?? []) {
          for (const decorator of this.#resolve({ file: module.file, name }, home)) {
            this.#kinds.set(decorator, { inherited });
            this.#listed.push(decorator);
          }
        }
        for (const { name, of } of module.aliases ?? []) {
          const [alias] = this.#resolve({ file: module.file, name }, home);
          const original = this.#resolve(of, home).at(-1);
          if (!alias || !original) continue;
          declarations.addAlias(alias, original);
          this.#aliases.push(alias);
        }
        for (const described of module.annotated ?? []) this.#annotateFunction(described, home);
        for (const preset of module.presets ?? []) presets.push([preset, home]);
        for (const described of module.classes ?? []) {
          const node = findClass(ts, file, described.name);
          if (!node) {
            this.#mismatch(library, described.name);
            continue;
          }
          if (described.aspect) declarations.at(node).recordedId = described.aspect.id;
          this.#listed.push(declarations.at(node));
          this.#annotate(node, described, home);
          new ImportedClass(this.tables, marked, this.#sourceOf(home), node).read(described);
          if (described.controllerAdvice)
            marked.draftOf(node).web = importedControllerAdvice(
              described.controllerAdvice,
              declarations.at(node).span,
              (each) => this.#resolve(each, home),
            );
        }
      }
    }
    // Last, since a part may be an alias from any module.
    for (const [preset, home] of presets) this.#readPreset(preset, home);
  }

  kindOf(decorator: TypeDeclaration): AnnotationKind | undefined {
    return this.#kinds.get(decorator);
  }

  unlistedKindOf(decorator: TypeDeclaration): AnnotationKind | undefined {
    const described = this.unlisted(decorator)?.module?.annotations?.find(
      ({ name }) => name === pathWithinFile(decorator),
    );
    return described && { inherited: described.inherited };
  }

  predatesOptions(declaration: TypeDeclaration): boolean {
    const { manifest } = this.libraryOf(declaration.span.file) ?? this.unlisted(declaration) ?? {};
    return !!manifest && "format" in manifest && EARLIER_FORMATS.includes(manifest.format);
  }

  /** The folder of the manifest that covers `file`, if `aspectPath` does not name it. */
  unlistedFolderOf(file: string): string | undefined {
    return this.libraryOf(file)
      ? undefined
      : this.path.finder.manifestFolderAt(folderOf(this.tables.project.absolute(file)));
  }

  /** The manifest of an unlisted library that `type` is from, or why it cannot be read, and the entry for its file. */
  unlisted(type: TypeDeclaration): { manifest: Manifest | Message; module?: ManifestModule | undefined } | undefined {
    const folder = type.origin === "library" ? this.unlistedFolderOf(type.span.file) : undefined;
    const manifest = folder && cached(this.#unlisted, folder, () => this.path.finder.read(folder));
    if (!folder || !manifest) return undefined;
    if (!("modules" in manifest)) return { manifest };
    const home = this.tables.project.absolute(type.span.file);
    return { manifest, module: manifest.modules.find(({ file }) => isSamePath(pathIn({ folder }, file), home)) };
  }

  get annotationNames(): string[] {
    return [...this.#kinds.keys(), ...this.#aliases].map(({ name }) => name);
  }

  presetsOf(decorator: TypeDeclaration): readonly LibraryPreset[] {
    return this.#presets.get(decorator) ?? [];
  }

  get hasPresets(): boolean {
    return this.#presets.size > 0;
  }

  annotationsOn(node: ts.Node): readonly AnnotationUse[] {
    return this.#uses.get(node) ?? [];
  }

  get annotations(): AnnotationUse[] {
    return [...this.#uses.values()].flat();
  }

  libraryOf(file: string): Library | undefined {
    if (!this.path.libraries.length) return undefined;
    const folder = this.path.finder.manifestFolderAt(folderOf(this.tables.project.absolute(file)));
    return this.path.libraries.find((library) => isSamePath(library.folder, folder));
  }

  waysTo(home: ts.SourceFile, importer: ts.SourceFile, format: Format): WaysToLibrary | undefined {
    const library = this.libraryOf(home.fileName);
    return library && { entry: library.entry, candidates: this.#specifiers.to(library, home, importer, format) };
  }

  get imports(): PackageImport[] {
    const { program, checker } = this.tables;
    const { finder, libraries } = this.path;
    return libraries.flatMap((library) => {
      const entryPoints = finder.formats.flatMap((format) => finder.imports(library, format));
      const specifier = library.package?.name ?? library.entry;
      const modules = library.manifest.modules.map(({ file }) => ({ specifier, file: pathIn(library, file) }));
      return [...entryPoints, ...modules].flatMap(({ specifier, file }) => {
        const importer = program.getSourceFile(file);
        const module = importer && checker.getSymbolAtLocation(importer);
        return module ? [{ importer, specifier, module, names: new Set<string>() }] : [];
      });
    });
  }

  /** A library's aspects and annotations rank just after the program's own names, and so before globals. */
  extend(names: NameIndex): NameIndex {
    return {
      all: () => names.all(),
      inFile: (segments, file) => names.inFile(segments, file),
      inGlobals: (segments) => names.inGlobals(segments),
      inFileNames: (segments) => names.inFileNames(segments),
      inLibraries: (segments) => names.inLibraries(segments),
      inProgram: (segments) => {
        const [own, wanted] = [names.inProgram(segments), segments.join(".")];
        return own.length ? own : this.#listed.filter((each) => each.name === wanted || each.qualifiedName === wanted);
      },
      intercept: (segments, scope, search) => {
        const [recorded, name] = [this.#scopes.get(scope), segments.join(".")];
        if (!recorded || !Object.hasOwn(recorded.names, name)) return search();
        return unique(recorded.names[name]?.flatMap((reference) => this.#resolve(reference, recorded.home)) ?? []);
      },
    };
  }

  #mismatch({ entry, span }: Library, what: string): void {
    this.tables.problems.report(span, "manifestMismatch", entry, what);
  }

  #sourceOf(home: Home): ManifestSource {
    return {
      library: home.library,
      text: ({ pointcut, names = {} }, span) => {
        const scope = `${home.file.fileName}#${this.#scopes.size}`;
        this.#scopes.set(scope, { home, names });
        return { text: pointcut, scope, spanOf: () => span };
      },
      mismatch: (what) => this.#mismatch(home.library, what),
    };
  }

  #readPreset(described: ManifestPreset, home: Home): void {
    const { checker, declarations } = this.tables;
    const [first = "", ...members] = described.name.split(".");
    const module = checker.getSymbolAtLocation(home.file);
    const symbol = members.reduce(
      (holder, name) => holder && checker.getTypeOfSymbol(holder).getProperty(name),
      module && checker.tryGetMemberInModuleExports(first, module),
    );
    // Its declared type may hide a member, which then no one can use.
    const declaration = symbol && declarations.of(symbol);
    if (!declaration) return members.length ? undefined : this.#mismatch(home.library, described.name);
    const preset = importedPreset(described, (each, isNeeded) => this.#resolve(each, home, isNeeded).at(-1));
    cached(this.#presets, declaration, () => []).push(preset);
  }

  /**
   * Reports one that `isNeeded` and leads nowhere, unless it is a global that this program does not have. Where
   * there are two copies of a package, the program's own is last.
   */
  #resolve(
    { file, package: specifier, name }: ManifestReference,
    home: Home,
    isNeeded = true,
  ): readonly TypeDeclaration[] {
    const { ts, program, declarations, problems } = this.tables;
    const { library } = home;
    const path = name ? name.split(".") : [];
    const names = this.#names();
    if (specifier !== undefined) {
      // The program may have another copy of the package than the library has.
      const found = [
        ...names.inFile([packageAlias(specifier), ...path], home.file.fileName),
        ...names.inLibraries([...librarySegments(specifier), ...path]),
      ];
      if (!found.length && isNeeded)
        problems.report(library.span, "libraryNeedsType", library.entry, name || specifier);
      return found;
    }
    if (file === undefined) return names.inGlobals(path);
    const source = program.getSourceFile(pathIn(library, file));
    const node = source && (name ? findClass(ts, source, name) : source);
    const found = node ? [declarations.at(node)] : source ? names.inFile(path, source.fileName) : [];
    if (!found.length && isNeeded) this.#mismatch(library, name || file);
    return found;
  }

  #annotate(node: ts.ClassDeclaration, { annotated = [] }: ManifestClass, home: Home): void {
    const { ts, declarations } = this.tables;
    for (const described of annotated) {
      const { member, parameter } = described;
      // Each overload stands for the one implementation.
      const holders =
        member === undefined ? [node] : node.members.filter((each) => memberKey(this.tables, each) === member);
      const targets = holders.flatMap((holder): ts.Node | [] =>
        parameter === undefined || !ts.isFunctionLike(holder) ? holder : (holder.parameters[parameter] ?? []),
      );
      this.#addUses(described, targets, declarations.at(node), home);
    }
  }

  #annotateFunction(described: ManifestAnnotationUse, home: Home): void {
    const { checker, declarations } = this.tables;
    const module = checker.getSymbolAtLocation(home.file);
    const symbol = module && checker.tryGetMemberInModuleExports(described.member ?? "", module);
    const declared = (symbol && this.tables.unalias(symbol).declarations) ?? [];
    if (!declared.length) this.#mismatch(home.library, described.member ?? "");
    this.#addUses(described, declared, declarations.at(home.file), home);
  }

  #addUses(described: ManifestAnnotationUse, targets: readonly ts.Node[], host: TypeDeclaration, home: Home): void {
    const { id, inherited, constants } = described;
    const decorator = this.#resolve(described.annotation, home).at(-1);
    if (!decorator) return;
    const use: Omit<AnnotationUse, "node" | "span"> = {
      decorator,
      id,
      host,
      erased: true,
      inherited,
      on: described.parameter !== undefined ? "parameter" : described.member === undefined ? "class" : "member",
      isOptional: true,
      constants,
      values: () => constants ?? described.values,
    };
    for (const target of targets)
      cached(this.#uses, target, () => []).push({ ...use, node: idOf(target), span: spanOf(target) });
  }
}
