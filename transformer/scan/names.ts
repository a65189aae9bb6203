// Where the names in pointcuts are looked up.
import type ts from "typescript";
import { cached, once, unique } from "../model/collections.js";
import type { TypeDeclaration } from "../model/types.js";
import type { NameIndex } from "../model/world.js";
import type { ScannedDeclaration } from "./declarations.js";
import { isExecutable } from "./executions.js";
import { assignedExport, type LibraryImport } from "./libraries.js";
import type { ScannedModule } from "./module.js";
import { librarySegments } from "./project.js";
import type { Scan } from "./scan.js";

export class Names implements NameIndex {
  readonly all: () => readonly TypeDeclaration[] = once(() =>
    unique(this.modules.flatMap(({ source, classes }) => [...classes, ...this.#declaredIn(source)])),
  );

  readonly #byName = once(() => {
    const index = new Map<string, TypeDeclaration[]>();
    for (const declaration of this.all()) cached(index, declaration.name, () => []).push(declaration);
    return index;
  });

  constructor(
    private readonly scan: Scan,
    private readonly modules: readonly ScannedModule[],
    private readonly libraries: () => readonly LibraryImport[],
  ) {}

  inFile(segments: readonly string[], file: string): readonly TypeDeclaration[] {
    const source = this.scan.program.getSourceFile(file);
    return source ? this.#resolve(segments, source) : [];
  }

  inGlobals(segments: readonly string[]): readonly TypeDeclaration[] {
    return this.#resolve(segments, undefined).filter(({ origin }) => origin === "global");
  }

  inProgram(segments: readonly string[]): readonly TypeDeclaration[] {
    const name = segments.join(".").normalize();
    const candidates = this.#byName().get(segments.at(-1)?.normalize() ?? "") ?? [];
    if (segments.length === 1) return candidates;
    const exact = candidates.filter(({ qualifiedName }) => qualifiedName === name);
    // `Outer.Inner`, without the package; and a decorator by its module, as any other function is named.
    const byModule = ({ kind, syntax }: ScannedDeclaration): string | false =>
      kind === "value" && `${this.scan.declarations.around(syntax).qualifiedName}.${segments.at(-1)}`;
    const isNamed = (each: TypeDeclaration): boolean =>
      pathWithinFile(each) === name || byModule(this.scan.declarations.scanned(each)) === name;
    return exact.length ? exact : candidates.filter(isNamed);
  }

  inLibraries(segments: readonly string[]): readonly TypeDeclaration[] {
    const libraries = this.libraries();
    const qualified = libraries.flatMap(({ specifier, module }) => {
      const prefix = librarySegments(specifier);
      if (!prefix.every((segment, index) => segment === segments[index])) return [];
      const assigned = assignedExport(this.scan, module);
      const isObject = !!assigned && !!(assigned.flags & this.scan.ts.SymbolFlags.Variable);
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
    const { ts, checker } = this.scan;
    const { Type, Value, Namespace, Alias } = ts.SymbolFlags;
    const symbol = checker.resolveName(first, location, Type | Value | Namespace | Alias, !!location);
    return symbol ? this.#follow(symbol, rest) : [];
  }

  #follow(start: ts.Symbol, path: readonly string[]): TypeDeclaration[] {
    const { ts, checker, declarations } = this.scan;
    let symbol: ts.Symbol | undefined = start;
    for (const name of path) {
      const parent: ts.Symbol | undefined = symbol && this.scan.unalias(symbol);
      const isModule: boolean = !!parent && !!(parent.flags & ts.SymbolFlags.Module);
      symbol =
        parent &&
        ((isModule && checker.tryGetMemberInModuleExports(name, parent)) ||
          checker.getTypeOfSymbol(parent).getProperty(name));
    }
    const declaration = symbol && declarations.of(symbol);
    return declaration ? [declaration] : [];
  }

  /** A file counts as a module only if it has functions: `User.ts` must not make `User` ambiguous. */
  #declaredIn(container: ts.SourceFile | ts.ModuleBlock): TypeDeclaration[] {
    const { ts, declarations } = this.scan;
    return container.statements
      .flatMap((statement): readonly ts.Node[] =>
        ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
      )
      .flatMap((node) => {
        const { name } = node as ts.NamedDeclaration;
        const symbol =
          name && !ts.isImportEqualsDeclaration(node) && !ts.isClassLike(node) ? this.scan.symbolAt(name) : undefined;
        const declared = symbol && declarations.of(symbol);
        let body = ts.isModuleDeclaration(node) ? node.body : undefined;
        while (body && ts.isModuleDeclaration(body)) body = body.body;
        return [
          ...(declared ? [declared] : []),
          ...(isExecutable(this.scan, node) ? [declarations.around(node)] : []),
          ...(body && ts.isModuleBlock(body) ? this.#declaredIn(body) : []),
        ];
      });
  }
}

export function pathWithinFile({ enclosing, name }: TypeDeclaration): string {
  return enclosing ? `${pathWithinFile(enclosing)}.${name}` : name;
}
