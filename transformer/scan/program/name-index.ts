// Looks up the names in pointcuts: in a file, in the program, in the packages that it imports and among the globals.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { dottedName, isGlobalAugmentation, isNameOrAccess, unwrap } from "../../compiler/syntax.js";
import { groupBy, once, reachable, unique } from "../../model/collections.js";
import type { NameIndex } from "../../model/name-index.js";
import { membersOf, type Shadow } from "../../model/shadows.js";
import type { TypeDeclaration } from "../../model/types.js";
import { scanned, type ScannedDeclaration, type WithDeclarations } from "./declarations.js";
import { assignedExport, type PackageImport } from "./package-imports.js";
import { librarySegments } from "./project.js";

/** Something that a file or a namespace declares. */
interface Entry {
  /** Undefined if only the checker can tell, as for `const Alias = Original`. */
  readonly name: string | undefined;
  /** Where the checker will be asked for a symbol. */
  readonly questions: readonly ts.Node[];
  read(): TypeDeclaration | undefined;
}

const known = (declaration: TypeDeclaration): Entry => ({
  name: declaration.name,
  questions: [],
  read: () => declaration,
});

export class ProgramNames implements NameIndex {
  readonly all: () => readonly TypeDeclaration[] = once(() => this.#read(this.#entries()));

  /** The objects and modules that hold join points. A file with none is no module: `User.ts` must not hide `User`. */
  readonly #holders = once(() => {
    const shadows = this.modules.flatMap(({ executions }) => executions);
    const owners = reachable(
      shadows.flatMap(membersOf).map(({ owner }) => owner),
      ({ enclosing }) => (enclosing ? [enclosing] : []),
    );
    return [...owners].filter(({ kind }) => kind === "object" || kind === "module");
  });
  readonly #entries = once(() => [
    ...this.modules.flatMap(({ source, classes }) => [...classes.map(known), ...this.#declaredIn(source)]),
    ...this.#holders()
      .filter(({ enclosing }) => !enclosing)
      .map(known),
  ]);

  readonly #byName = once(() => groupBy(this.#entries(), ({ name }): string | undefined => name));

  readonly #aliased = once(() => this.#read(this.#byName().get(undefined) ?? []));

  constructor(
    private readonly tables: WithDeclarations,
    private readonly modules: readonly {
      readonly source: ts.SourceFile;
      readonly classes: readonly TypeDeclaration[];
      readonly executions: readonly Shadow[];
    }[],
    private readonly libraries: () => readonly PackageImport[],
  ) {}

  inFile(segments: readonly string[], file: string): readonly TypeDeclaration[] {
    const source = this.tables.program.getSourceFile(file);
    return source ? this.#resolve(segments, source).flatMap((each) => [each, ...this.#objectsBeside(each)]) : [];
  }

  inGlobals(segments: readonly string[]): readonly TypeDeclaration[] {
    return this.#resolve(segments, undefined).filter(({ origin }) => origin === "global");
  }

  inProgram(segments: readonly string[]): readonly TypeDeclaration[] {
    const simple = segments.at(-1)?.normalize() ?? "";
    const among = (all: readonly TypeDeclaration[]): readonly TypeDeclaration[] =>
      this.#named(
        segments,
        all.filter((each) => each.name === simple),
      );
    const direct = among(this.#read(this.#byName().get(simple) ?? []));
    const aliased = direct.length ? direct : among(this.#aliased());
    return aliased.length ? aliased : among(this.#holders());
  }

  inFileNames(segments: readonly string[]): readonly TypeDeclaration[] {
    const modules = this.modules.map(({ source }) => this.tables.declarations.at(source));
    return this.#named(
      segments,
      modules.filter(({ name }) => name === segments.at(-1)?.normalize()),
    );
  }

  /** The object that a variable holds, or that a factory makes. */
  #objectsBeside(value: TypeDeclaration): TypeDeclaration[] {
    const isSame = (object: TypeDeclaration): boolean =>
      scanned(object).syntax === scanned(value).syntax ||
      (object.qualifiedName === value.qualifiedName && object.span.file === value.span.file);
    return value.kind === "value" ? this.#holders().filter((each) => each.kind === "object" && isSame(each)) : [];
  }

  /** `candidates` have the last of the segments as their name. */
  #named(segments: readonly string[], candidates: readonly TypeDeclaration[]): readonly TypeDeclaration[] {
    const name = segments.join(".").normalize();
    if (segments.length === 1) return candidates;
    const exact = candidates.filter(({ qualifiedName }) => qualifiedName === name);
    // `Outer.Inner`, without the package; and a decorator by its module, as any other function is named.
    const byModule = ({ kind, syntax }: ScannedDeclaration): string | false =>
      kind === "value" && `${this.tables.declarations.around(syntax).qualifiedName}.${segments.at(-1)}`;
    const isNamed = (each: TypeDeclaration): boolean =>
      pathWithinFile(each) === name || byModule(scanned(each)) === name;
    return exact.length ? exact : candidates.filter(isNamed);
  }

  inLibraries(segments: readonly string[]): readonly TypeDeclaration[] {
    const libraries = this.libraries();
    const qualified = libraries.flatMap(({ specifier, module }) => {
      const prefix = librarySegments(specifier);
      if (!prefix.every((segment, index) => segment === segments[index])) return [];
      const assigned = assignedExport(this.tables, module);
      const isObject = !!assigned && !!(assigned.flags & this.tables.ts.SymbolFlags.Variable);
      return this.#follow(
        isObject && segments.length === prefix.length ? assigned : module,
        segments.slice(prefix.length),
      );
    });
    const importedByName = libraries.filter(({ names }) => names.has(segments[0] ?? ""));
    const exported = (importedByName.length ? importedByName : libraries).flatMap(({ module }) =>
      this.#follow(module, segments),
    );
    return unique(qualified.length ? qualified : exported);
  }

  #resolve([first = "", ...rest]: readonly string[], location: ts.SourceFile | undefined): TypeDeclaration[] {
    const { ts, checker } = this.tables;
    const { Type, Value, Namespace, Alias } = ts.SymbolFlags;
    const symbol = checker.resolveName(first, location, Type | Value | Namespace | Alias, !!location);
    return symbol ? this.#follow(symbol, rest) : [];
  }

  #follow(start: CheckerSymbol, path: readonly string[]): TypeDeclaration[] {
    const { ts, checker, declarations } = this.tables;
    let symbol: CheckerSymbol | undefined = start;
    for (const name of path) {
      const parent: CheckerSymbol | undefined = symbol && this.tables.unalias(symbol);
      const isModule: boolean = !!parent && !!(parent.flags & ts.SymbolFlags.Module);
      symbol =
        parent &&
        ((isModule && checker.tryGetMemberInModuleExports(name, parent)) ||
          checker.getTypeOfSymbol(parent).getProperty(name));
    }
    const declaration = symbol && declarations.of(symbol);
    return declaration ? [declaration] : [];
  }

  #read(entries: readonly Entry[]): TypeDeclaration[] {
    this.tables.checker.askAhead?.symbolsAt(entries.flatMap(({ questions }) => questions));
    return unique(entries.flatMap((entry) => entry.read() ?? []));
  }

  #declaredIn(container: ts.SourceFile | ts.ModuleBlock): Entry[] {
    const { ts } = this.tables;
    return container.statements
      .flatMap((statement): readonly ts.Node[] =>
        ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
      )
      .flatMap((node) => {
        const { name } = node as ts.NamedDeclaration;
        let body = ts.isModuleDeclaration(node) ? node.body : undefined;
        while (body && ts.isModuleDeclaration(body)) body = body.body;
        return [
          ...(name && !ts.isImportEqualsDeclaration(node) && !ts.isClassLike(node) ? [this.#entry(node, name)] : []),
          ...(body && ts.isModuleBlock(body) ? this.#declaredIn(body) : []),
        ];
      });
  }

  #entry(node: ts.Node, name: ts.Node): Entry {
    const { ts, declarations } = this.tables;
    const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
    const original = value && isNameOrAccess(ts, value) ? [value] : [];
    const isRequired = value && ts.isCallExpression(value) && dottedName(ts, value.expression) === "require";
    const isItself = ts.isIdentifier(name) && !isGlobalAugmentation(ts, node) && !original.length && !isRequired;
    return {
      name: isItself ? name.text : undefined,
      questions: [name, ...original],
      read: () => {
        const symbol = this.tables.symbolAt(name);
        return symbol && declarations.of(symbol);
      },
    };
  }
}

export function pathWithinFile({ enclosing, name }: TypeDeclaration): string {
  return enclosing ? `${pathWithinFile(enclosing)}.${name}` : name;
}
