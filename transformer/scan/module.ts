// One pass over a file finds its classes, its functions and its decorators.
import type ts from "typescript";
import { moduleFormatOf } from "../compiler/compiler.js";
import { contains, hasEffects, hasModifier, idOf, isTypeOnly, spanOf, walk } from "../compiler/syntax.js";
import type { Shadow, ShadowKind } from "../model/shadows.js";
import type { NodeId } from "../model/source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/types.js";
import type { LoadStep, SourceModule } from "../model/world.js";
import { Execution, isExecutable } from "./executions.js";
import { awaitedImports, runtimeImports } from "./imports.js";
import { loadSteps } from "./loading.js";
import { type MarkerCall, markerCall, markerOf, splitDecorator } from "./markers.js";
import type { Scan } from "./scan.js";
import { UseFinder } from "./uses.js";
import { namesAdapter } from "./web-markers.js";

export class ScannedModule implements SourceModule {
  readonly file: string;
  readonly path: string;
  readonly classes: TypeDeclaration[] = [];
  readonly erasures: NodeId[] = [];
  readonly erasedAnnotations: AnnotationUse[] = [];
  readonly effectfulAnnotations: AnnotationUse[] = [];
  readonly markers: MarkerCall[] = [];
  /** For each `a as b` in an import or export, and each `const b = a`. */
  readonly renames: [string, string][] = [];
  loadsWebAdapter = false;
  readonly #scan: Scan;
  readonly #executables: ts.Node[] = [];
  readonly #bareCalls: [string, ts.CallExpression][] = [];
  #executions?: readonly Shadow[];
  #imports?: readonly string[];
  #loadSteps?: readonly LoadStep[];

  constructor(
    scan: Scan,
    readonly source: ts.SourceFile,
  ) {
    this.#scan = scan;
    this.file = source.fileName;
    this.path = scan.project.pathOf(source);
    walk(scan.ts, source, (node) => this.#visit(node));
  }

  get format(): SourceModule["format"] {
    const { ts, options, checker } = this.#scan;
    const format = moduleFormatOf(ts, options, this.source);
    if (ts.isExternalModule(this.source) || format === "cjs") return format;
    // JavaScript that assigns to `module.exports` has a symbol, and stays CommonJS whatever the options say.
    return checker.getSymbolAtLocation(this.source) || /\.cjs$/.test(this.file) ? "cjs" : "script";
  }

  get executions(): readonly Shadow[] {
    return (this.#executions ??= this.#executables.map((node) => new Execution(this.#scan, node, this.path)));
  }

  get imports(): readonly string[] {
    return (this.#imports ??= runtimeImports(this.#scan, this.source));
  }

  get awaitedImports(): SourceModule["awaitedImports"] {
    return awaitedImports(this.#scan, this.source);
  }

  get loadSteps(): readonly LoadStep[] {
    return (this.#loadSteps ??= loadSteps(this.#scan, this.source));
  }

  uses(wanted: (kind: ShadowKind, name: string) => boolean): readonly Shadow[] {
    return new UseFinder(this.#scan, this.path, wanted).find(this.source);
  }

  /** `names` are all that `assertWoven` goes by in the program, which spares the checker every other call. */
  eraseAssertions(names: ReadonlySet<string>): void {
    for (const [name, call] of this.#bareCalls) {
      if (names.has(name) && markerOf(this.#scan, call.expression) === "assertWoven") this.erasures.push(idOf(call));
    }
  }

  #visit(node: ts.Node): boolean {
    const { ts, declarations } = this.#scan;
    const { SyntaxKind } = ts;
    switch (node.kind) {
      case SyntaxKind.ClassDeclaration:
      case SyntaxKind.ClassExpression:
        if (hasModifier(ts, node, SyntaxKind.DeclareKeyword)) return false;
        this.classes.push(declarations.at(node));
        if (!(node as ts.ClassLikeDeclaration).members.some(ts.isConstructorDeclaration)) this.#executables.push(node);
        return true;
      case SyntaxKind.ModuleDeclaration:
        return !hasModifier(ts, node, SyntaxKind.DeclareKeyword);
      case SyntaxKind.MethodDeclaration:
      case SyntaxKind.Constructor:
      case SyntaxKind.GetAccessor:
      case SyntaxKind.SetAccessor:
      case SyntaxKind.PropertyDeclaration:
      case SyntaxKind.FunctionDeclaration:
      case SyntaxKind.ExportAssignment:
      case SyntaxKind.VariableDeclaration:
        if (isExecutable(this.#scan, node)) this.#executables.push(node);
        else if (ts.isVariableDeclaration(node)) this.#rename(node.initializer, node.name);
        return true;
      case SyntaxKind.ImportSpecifier:
      case SyntaxKind.ExportSpecifier:
      case SyntaxKind.BindingElement:
        this.#rename((node as ts.BindingElement).propertyName, (node as ts.BindingElement).name);
        return true;
      case SyntaxKind.CallExpression: {
        const call = node as ts.CallExpression;
        const name = call.arguments.length ? undefined : this.#lastName(call.expression);
        if (name) this.#bareCalls.push([name, call]);
        return true;
      }
      case SyntaxKind.StringLiteral:
        this.loadsWebAdapter ||= namesAdapter(this.#scan, node as ts.StringLiteral);
        return false;
      case SyntaxKind.Decorator:
        this.#decorator(node as ts.Decorator);
        return true;
      default:
        return !isTypeOnly(ts, node);
    }
  }

  #lastName(node: ts.Node): string | undefined {
    const { ts } = this.#scan;
    return ts.isIdentifier(node) ? node.text : ts.isPropertyAccessExpression(node) ? node.name.text : undefined;
  }

  #rename(original: ts.Node | undefined, name: ts.Node): void {
    const [from, to] = [original && this.#lastName(original), this.#lastName(name)];
    if (from && to) this.renames.push([from, to]);
  }

  #decorator(node: ts.Decorator): void {
    const scan = this.#scan;
    const { ts } = scan;
    const marker = markerCall(scan, node);
    const use = marker ? undefined : scan.annotations.use(node);
    if (marker) this.markers.push(marker);
    if (marker || use?.erased) this.erasures.push(idOf(node));
    if (!use?.erased) return;
    this.erasedAnnotations.push(use);
    const { args } = splitDecorator(scan, node);
    if (args.some((argument) => hasEffects(ts, argument))) this.effectfulAnnotations.push(use);
    // The arguments move into a static block, where these would mean something else.
    const isScoped = (each: ts.Node): boolean =>
      each.kind === ts.SyntaxKind.ThisKeyword || ts.isAwaitExpression(each) || ts.isYieldExpression(each);
    for (const argument of args) {
      const report = (each: ts.Node): boolean => {
        if (isScoped(each))
          scan.problems.report(spanOf(each), "annotationNeedsScope", each.getFirstToken()?.getText() ?? "this");
        return false;
      };
      contains(ts, argument, report, ts.isFunctionLike);
    }
  }
}
