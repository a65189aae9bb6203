// What a project that emits declarations offers to those that use it.
import type ts from "typescript";
import { configFilesOf } from "../../compiler/internals.js";
import { decoratorsOf, isAccess, unwrap } from "../../compiler/syntax.js";
import { once } from "../../model/collections.js";
import { ancestorsOf, type AnnotationUse, type TypeDeclaration } from "../../model/types.js";
import type { World } from "../../model/world.js";
import { markerOf } from "../markers.js";
import type { Scan } from "../scan.js";
import { memberKey } from "./imported.js";
import { Outputs } from "./outputs.js";

export interface ExportedUse {
  readonly use: AnnotationUse;
  readonly member: string | undefined;
  readonly parameter: number | undefined;
}

const declares = ({ declaration, composite }: ts.CompilerOptions): boolean => !!(declaration || composite);

export class Exported {
  readonly outputs = once(() => Outputs.own(this.scan.ts, this.scan.program, this.scan.project));

  /** The exported classes, and those of the project that they extend or implement. */
  readonly classes = once((): ReadonlySet<TypeDeclaration> => {
    const exported = this.world.modules.flatMap(({ classes }) => classes).filter((each) => this.has(each));
    return new Set(exported.flatMap((each) => [...ancestorsOf(each)]).filter((each) => this.#isOwnClass(each)));
  });

  /** Bundlers and test runners turn declarations off, which makes the project no less of a library. */
  readonly #configured = once((): ts.CompilerOptions => {
    const { ts, options } = this.scan;
    const [config] = configFilesOf(options);
    if (!config || this.emitsDeclarations || options.declaration !== false) return options;
    const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
    return ts.getParsedCommandLineOfConfigFile(config, undefined, host)?.options ?? options;
  });

  constructor(
    private readonly scan: Scan,
    private readonly world: Pick<World, "modules" | "names">,
    /** The `library` option. */
    private readonly library: boolean | undefined,
  ) {}

  get emitsDeclarations(): boolean {
    return declares(this.scan.options);
  }

  /** From this build, or from the one that emits its declarations. */
  get hasManifest(): boolean {
    return declares(this.#configured()) && this.library !== false;
  }

  /** Never guessed: an application taken for a library would lose the warning that its advice matches nothing. */
  get isLibrary(): boolean {
    return !!this.library;
  }

  /** Whether its file exports it, and its declaration file keeps it. */
  has(declaration: TypeDeclaration): boolean {
    const { declarations, members } = this.scan;
    const { syntax } = declarations.scanned(declaration);
    const { enclosing } = declaration;
    const holder = this.#holder(syntax);
    if (declaration.origin !== "program" || !members.isExported(holder) || this.isStripped(holder)) return false;
    return !enclosing || (enclosing.kind === "namespace" && this.has(enclosing));
  }

  isStripped(node: ts.Node): boolean {
    const { ts, options } = this.scan;
    const commented = ts.isVariableDeclaration(node) ? node.parent.parent : node;
    return (
      !!options.stripInternal &&
      node.getSourceFile().text.slice(commented.pos, commented.getStart()).includes("@internal")
    );
  }

  /** The exported decorators that `annotation()` made. */
  get annotations(): { declaration: TypeDeclaration; inherited: boolean }[] {
    const { ts, declarations, annotations } = this.scan;
    return this.world.names.all().flatMap((declaration) => {
      const scanned = declarations.scanned(declaration);
      const { syntax } = scanned;
      const made = ts.isVariableDeclaration(syntax) && syntax.initializer && unwrap(ts, syntax.initializer);
      if (!made || !ts.isCallExpression(made) || !this.has(declaration)) return [];
      if (markerOf(this.scan, made.expression) !== "annotationMaker") return [];
      return [{ declaration, inherited: !!annotations.optionsOf(scanned, made)?.inherited }];
    });
  }

  /** The other names under which a file exports such decorators. */
  aliasesIn(file: ts.SourceFile): { name: string; original: TypeDeclaration }[] {
    const { ts, declarations } = this.scan;
    const variables = file.statements
      .filter(ts.isVariableStatement)
      .flatMap((each) => each.declarationList.declarations);
    return variables.flatMap((node) => {
      const value = node.initializer && unwrap(ts, node.initializer);
      if (!value || !(ts.isIdentifier(value) || isAccess(ts, value)) || !this.has(declarations.at(node))) return [];
      const symbol = /annotation$/i.test(markerOf(this.scan, value) ?? "") ? this.scan.symbolAt(value) : undefined;
      const original = symbol && declarations.of(symbol);
      return original?.kind === "value" ? [{ name: node.name.getText(), original }] : [];
    });
  }

  /** The uses of `annotation()` decorators in a class that code outside it can meet. */
  usesIn(declaration: TypeDeclaration): ExportedUse[] {
    const { ts, declarations, annotations, members } = this.scan;
    const { syntax } = declarations.scanned(declaration);
    if (!ts.isClassDeclaration(syntax)) return [];
    const on = (node: ts.Node, member?: ts.ClassElement, parameter?: number): ExportedUse[] =>
      decoratorsOf(ts, node).flatMap((decorator) => {
        const use = annotations.use(decorator);
        if (!use?.erased || (member && members.at(member).modifiers.includes("private"))) return [];
        return [{ use, member: member && memberKey(this.scan, member), parameter }];
      });
    return [
      ...on(syntax),
      ...syntax.members.flatMap((member) => [
        ...on(member, member),
        ...(ts.isFunctionLike(member) ? member.parameters.flatMap((each, index) => on(each, member, index)) : []),
      ]),
    ];
  }

  /** Those whose arguments a manifest cannot hold. */
  get published(): AnnotationUse[] {
    // Another tsconfig may emit the declarations.
    const uses = this.hasManifest || this.library ? [...this.classes()].flatMap((each) => this.usesIn(each)) : [];
    return uses.map(({ use }) => use).filter(({ constants }) => !constants);
  }

  #isOwnClass({ kind, origin }: TypeDeclaration): boolean {
    return kind === "class" && origin === "program";
  }

  /** A class expression is exported through the variable that holds it. */
  #holder(node: ts.Node): ts.Node {
    const { ts } = this.scan;
    return ts.isClassExpression(node) && ts.isVariableDeclaration(node.parent) ? node.parent : node;
  }
}
