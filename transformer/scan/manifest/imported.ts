// What the manifests of `aspectPath` add to the scan of their declaration files.
import { posix } from "node:path";
import type ts from "typescript";
import { idOf, isStatic } from "../../compiler/syntax.js";
import { cached, once, unique } from "../../model/collections.js";
import type { ManifestClass, ManifestReference, ManifestText } from "../../model/manifest.js";
import type { LocatedText, Span } from "../../model/source.js";
import type { AnnotationUse, TypeDeclaration } from "../../model/types.js";
import type { NameIndex } from "../../model/world.js";
import type { ScannedDeclaration } from "../declarations.js";
import { findLibraryImports, type LibraryImport } from "../libraries.js";
import type { MarkedClasses } from "../marked-classes.js";
import { Names } from "../names.js";
import { librarySegments } from "../project.js";
import type { Scan } from "../scan.js";
import { importedMarks } from "../web-manifest.js";
import { type AspectPath, pathIn } from "./aspect-path.js";
import { ImportedClass } from "./imported-class.js";
import type { Library } from "./locate.js";
import { findClass, packageAlias } from "./restore.js";

/** One module of one manifest. */
export interface Home {
  readonly library: Library;
  readonly file: ts.SourceFile;
}

/** Tells a member from the others of its class, the same in a source file and in its declaration file. */
export function memberKey({ ts, members }: Scan, node: ts.ClassElement): string {
  const accessor = ts.isGetAccessor(node) ? "get " : ts.isSetAccessor(node) ? "set " : "";
  return (isStatic(ts, node) ? "static " : "") + accessor + members.nameOf(node);
}

export class Imported {
  /** The ids that aspects have in their libraries' own builds. */
  readonly ids = new Map<ts.Node, string>();
  /** Whether each `annotation()` decorator is inherited. */
  readonly annotationKinds = new Map<TypeDeclaration, { inherited: boolean }>();
  /** The annotation that each alias stands for. */
  readonly aliases = new Map<ts.Node, ScannedDeclaration>();
  readonly #uses = new Map<ts.Node, AnnotationUse[]>();
  readonly #listed: TypeDeclaration[] = [];
  readonly #scopes = new Map<string, { home: Home; names: NonNullable<ManifestText["names"]> }>();
  readonly #names = once(
    () =>
      new Names(
        this.scan,
        [],
        once(() => findLibraryImports(this.scan)),
      ),
  );

  constructor(
    private readonly scan: Scan,
    readonly path: AspectPath,
  ) {}

  /** Comes before anything else is scanned, since declarations remember their annotations. */
  read(marked: MarkedClasses): void {
    const { ts, program, declarations } = this.scan;
    for (const library of this.path.libraries) {
      for (const module of library.manifest.modules) {
        const file = program.getSourceFile(pathIn(library, module.file));
        if (!file) {
          this.mismatch(library, module.file);
          continue;
        }
        const home = { library, file };
        for (const { name, inherited } of module.annotations ?? []) {
          for (const decorator of this.#resolve({ file: module.file, name }, home)) {
            this.annotationKinds.set(decorator, { inherited });
            this.#listed.push(decorator);
          }
        }
        for (const { name, of } of module.aliases ?? []) {
          const [alias] = this.#resolve({ file: module.file, name }, home);
          const original = this.#resolve(of, home).at(-1);
          if (alias && original) this.aliases.set(declarations.scanned(alias).syntax, declarations.scanned(original));
        }
        for (const described of module.classes ?? []) {
          const node = findClass(ts, file, described.name);
          if (!node) {
            this.mismatch(library, described.name);
            continue;
          }
          if (described.aspect) this.ids.set(node, described.aspect.id);
          this.#listed.push(declarations.at(node));
          this.#annotate(node, described, home);
          new ImportedClass(this.scan, marked, home, node).read(described);
          if (described.controllerAdvice)
            marked.draftOf(node).web = importedMarks(described.controllerAdvice, declarations.at(node).span, (each) =>
              this.#resolve(each, home),
            );
        }
      }
    }
  }

  annotationsOn(node: ts.Node): readonly AnnotationUse[] {
    return this.#uses.get(node) ?? [];
  }

  libraryOf(file: string): Library | undefined {
    if (!this.path.libraries.length) return undefined;
    const folder = this.path.finder.manifestFolderAt(posix.dirname(this.scan.project.absolute(file)));
    return this.path.libraries.find((library) => library.folder === folder);
  }

  mismatch({ entry, span }: Library, what: string): void {
    this.scan.problems.report(span, "manifestMismatch", entry, what);
  }

  /** The text has no place of its own, so a mistake in it is reported at `span`. */
  text({ pointcut, names = {} }: ManifestText, home: Home, span: Span): LocatedText {
    const scope = `${home.file.fileName}#${this.#scopes.size}`;
    this.#scopes.set(scope, { home, names });
    return { text: pointcut, scope, spanOf: () => span };
  }

  /** The libraries' modules as if the program imported them, so that its pointcuts can name what they export. */
  get imports(): LibraryImport[] {
    const { program, checker } = this.scan;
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

  /** Reports one that leads nowhere, unless it is a global that this program does not have. */
  #resolve({ file, package: specifier, name }: ManifestReference, home: Home): readonly TypeDeclaration[] {
    const { ts, program, declarations, problems } = this.scan;
    const { library } = home;
    const path = name ? name.split(".") : [];
    const names = this.#names();
    if (specifier !== undefined) {
      // The program may have another copy of the package than the library has.
      const found = [
        ...names.inFile([packageAlias(specifier), ...path], home.file.fileName),
        ...names.inLibraries([...librarySegments(specifier), ...path]),
      ];
      if (!found.length) problems.report(library.span, "libraryNeedsType", library.entry, name || specifier);
      return found;
    }
    if (file === undefined) return names.inGlobals(path);
    const source = program.getSourceFile(pathIn(library, file));
    const node = source && (name ? findClass(ts, source, name) : source);
    const found = node ? [declarations.at(node)] : source ? names.inFile(path, source.fileName) : [];
    if (!found.length) this.mismatch(library, name || file);
    return found;
  }

  #annotate(node: ts.ClassDeclaration, { annotated = [] }: ManifestClass, home: Home): void {
    const { ts, declarations } = this.scan;
    for (const { member, parameter, annotation, id, inherited, constants } of annotated) {
      const decorator = this.#resolve(annotation, home).at(-1);
      // Each overload stands for the one implementation.
      const holders =
        member === undefined ? [node] : node.members.filter((each) => memberKey(this.scan, each) === member);
      for (const holder of holders) {
        const target = parameter === undefined || !ts.isFunctionLike(holder) ? holder : holder.parameters[parameter];
        if (!decorator || !target) continue;
        const use = {
          decorator,
          id,
          host: declarations.at(node),
          node: idOf(target),
          erased: true,
          inherited,
          constants,
        };
        cached(this.#uses, target, () => []).push(use);
      }
    }
  }
}
