// One pass over a file finds its classes, its functions and its decorators.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { moduleFormatOf } from "../../compiler/options.js";
import { isTopLevel } from "../../compiler/scopes.js";
import {
  choicesOf,
  contains,
  decoratorsOf,
  hasEffects,
  hasModifier,
  idOf,
  isFunctionValue,
  isTypeOnly,
  spanOf,
  walk,
} from "../../compiler/syntax.js";
import { DECORATOR, searchFor } from "../../compiler/word-search.js";
import { unique } from "../../model/collections.js";
import type { HandOver, OtherFunction } from "../../model/functions.js";
import type { NamePattern } from "../../model/name-pattern.js";
import type { DoubtfulAnnotation, PresetUse } from "../../model/presets.js";
import type { Shadow, WantedUse } from "../../model/shadows.js";
import type { NodeId } from "../../model/source.js";
import type { AnnotateCall, AnnotationUse, PartCall, TypeDeclaration } from "../../model/types.js";
import type { LoadStep, Opening, SourceModule } from "../../model/world.js";
import { type Annotations, isScoped } from "../annotations/annotations.js";
import type { GivenAnnotations, Giving } from "../annotations/given-annotations.js";
import { type MarkerCall, markerCall, splitDecorator } from "../aspects/markers.js";
import { namesAdapter } from "../aspects/web/adapter-imports.js";
import { scanned } from "../program/declarations.js";
import { isExecutable } from "../program/member-syntax.js";
import { mayWrapFunction } from "../program/wrapped-function.js";
import type { Execution } from "../shadows/execution.js";
import { findHandOvers, type HandOverReaders } from "../shadows/hand-overs.js";
import type { Handlers } from "../shadows/handlers.js";
import { findOtherFunctions } from "../shadows/holes.js";
import { UseFinder } from "../shadows/use-finder.js";
import { loadSteps } from "./load-steps.js";
import { awaitedImports, openingOf } from "./runtime-imports.js";

/** All that the pass looks for below a file's declarations and a class's members starts with one of these. */
const FURTHER_IN = searchFor(["class", "heddle/web/", DECORATOR]);

/** A `for` may declare a const. */
function listsDeclarations(ts: Compiler, node: ts.Node): boolean {
  return (
    isTopLevel(ts, node) ||
    ts.isModuleDeclaration(node) ||
    ts.isVariableStatement(node) ||
    node.kind === ts.SyntaxKind.ForStatement ||
    ts.isVariableDeclarationList(node)
  );
}

export interface ModuleReaders extends HandOverReaders {
  readonly annotations: Annotations;
  readonly given: GivenAnnotations;
  readonly handlers: Handlers;
}

export class ScannedModule implements SourceModule {
  readonly file: string;
  readonly path: string;
  readonly classes: TypeDeclaration[] = [];
  readonly erasures: NodeId[] = [];
  readonly annotations: AnnotationUse[] = [];
  readonly erasedAnnotations: AnnotationUse[] = [];
  readonly effectfulAnnotations: AnnotationUse[] = [];
  readonly annotateCalls: AnnotateCall[] = [];
  readonly presetUses: PresetUse[] = [];
  readonly annotationCalls: PartCall[] = [];
  readonly markers: MarkerCall[] = [];
  loadsWebAdapter = false;
  readonly #executables: ts.Node[] = [];
  /** The annotated fields that may wrap a function. */
  readonly #wrappers: ts.Node[] = [];
  readonly #decorators: ts.Decorator[] = [];
  #executions?: readonly Shadow[];
  #loadSteps?: readonly LoadStep[];
  #opening?: Opening;

  constructor(
    private readonly readers: ModuleReaders,
    readonly source: ts.SourceFile,
    private readonly importGraph: () => ReadonlyMap<ts.SourceFile, readonly string[]>,
  ) {
    this.file = source.fileName;
    this.path = readers.project.pathOf(source);
    const { ts } = readers;
    const mayHoldMore = FURTHER_IN(source);
    walk(ts, source, (node) => this.#visit(node) && (listsDeclarations(ts, node) || mayHoldMore(node)));
    for (const giving of readers.given.in(source)) this.#addGiven(giving);
  }

  get declaration(): TypeDeclaration {
    return this.readers.declarations.at(this.source);
  }

  get format(): SourceModule["format"] {
    const { ts, options, checker } = this.readers;
    const format = moduleFormatOf(ts, options, this.source);
    if (ts.isExternalModule(this.source) || format === "cjs") return format;
    // JavaScript that assigns to `module.exports` has a symbol, and stays CommonJS whatever the options say.
    return checker.getSymbolAtLocation(this.source) || /\.cjs$/.test(this.file) ? "cjs" : "script";
  }

  get executions(): readonly Shadow[] {
    return (this.#executions ??= this.#findExecutions());
  }

  get unnamedExecutions(): readonly Shadow[] {
    return this.#namedExecutions().filter(({ selectedBy }) => selectedBy);
  }

  get otherFunctions(): readonly OtherFunction[] {
    return findOtherFunctions(this.readers, this.readers.executions, this.source);
  }

  get annotatedMembers(): readonly Shadow[] {
    const { members, executions, given } = this.readers;
    const decorated = this.#classNodes()
      .flatMap((type) => type.members)
      .filter((node) => node.name && this.#mayBeAnnotated(node) && members.at(node).annotations.length)
      .map((node) => this.#wrappedIn(node)[0] ?? executions.declared(node));
    return unique([...decorated, ...given.functionsIn(this.source).map((code) => executions.of(code))]);
  }

  get unclearWrappers(): readonly Shadow[] {
    const { members } = this.readers;
    return this.#wrappers
      .filter((node) => members.at(node).owner.annotations.length && !this.#wrappedIn(node).length)
      .map((node) => this.readers.executions.declared(node));
  }

  get doubtfulAnnotations(): readonly DoubtfulAnnotation[] {
    const { declarations } = this.readers;
    return this.#decorators.flatMap((node) =>
      this.readers.annotations
        .doubtsOf(node)
        .filter(({ erased }) => !erased)
        .map(({ decorator }) => ({ span: spanOf(node), host: declarations.around(node), decorator })),
    );
  }

  get imports(): readonly string[] {
    return this.importGraph().get(this.source) ?? [];
  }

  get awaitedImports(): SourceModule["awaitedImports"] {
    return awaitedImports(this.readers, this.source);
  }

  get loadSteps(): readonly LoadStep[] {
    return (this.#loadSteps ??= loadSteps(this.readers, this.readers.annotations, this.source));
  }

  get opening(): Opening {
    return (this.#opening ??= openingOf(this.readers, this, this.source));
  }

  uses(wanted: readonly WantedUse[]): readonly Shadow[] {
    for (const each of wanted) this.readers.reliance.wantedUses.add(each);
    return new UseFinder(this.readers, this.readers.executions, wanted, this.readers.evaluator).find(this.source);
  }

  handOvers(wanted: NamePattern): readonly HandOver[] {
    this.readers.reliance.wantedHandOvers.add(wanted);
    return findHandOvers(this.readers, this.source, wanted);
  }

  #findExecutions(): Shadow[] {
    const { executions, given, handlers } = this.readers;
    const { areJoinPoints } = this.readers.functions;
    const declared = this.#executables.map((node) => executions.declared(node));
    const others = [
      ...(areJoinPoints ? this.#namedExecutions() : []),
      ...(areJoinPoints ? handlers.in(this.source).map((code) => executions.of(code)) : []),
      ...this.#wrappers.flatMap((field) => this.#wrappedIn(field)),
      ...given.functionsIn(this.source).map((code) => executions.of(code)),
    ];
    return others.length ? unique([...declared, ...others]).sort((a, b) => a.syntax.pos - b.syntax.pos) : declared;
  }

  #namedExecutions(): Execution[] {
    const named = [this.source, ...this.#classNodes()].flatMap((root) => this.readers.functions.in(root));
    return named.map(({ code }) => this.readers.executions.of(code));
  }

  /** The functions that a field wraps or chooses from, if an annotation can select them. */
  #wrappedIn(field: ts.Node): Execution[] {
    const held = this.#mayWrapAnnotated(field) ? this.readers.executions.heldBy(field) : [];
    return held.filter(({ selectedBy }) => selectedBy !== "callback");
  }

  #classNodes(): ts.ClassLikeDeclaration[] {
    return this.classes.map((type) => scanned(type).syntax as ts.ClassLikeDeclaration);
  }

  #addUses(uses: readonly AnnotationUse[]): void {
    this.annotations.push(...uses);
    this.erasedAnnotations.push(...uses.filter(({ erased }) => erased));
  }

  #addGiven({ call, annotations, effectful }: Giving): void {
    this.annotateCalls.push(call);
    this.presetUses.push(...annotations.flatMap(({ preset }) => preset ?? []));
    this.#addUses(annotations.flatMap(({ uses }) => uses));
    this.effectfulAnnotations.push(...effectful);
  }

  /** By syntax alone: it has a decorator, or its class has a supertype to inherit one from. */
  #mayBeAnnotated(node: ts.Node): boolean {
    const { ts } = this.readers;
    return decoratorsOf(ts, node).length > 0 || !!(node.parent as ts.ClassLikeDeclaration).heritageClauses;
  }

  #mayWrapAnnotated(node: ts.Node): boolean {
    const { ts } = this.readers;
    if (!ts.isPropertyDeclaration(node) || !node.initializer) return false;
    if (!this.#mayBeAnnotated(node) && !decoratorsOf(ts, node.parent).length) return false;
    const choices = choicesOf(ts, node.initializer);
    return choices.some(
      (each) => mayWrapFunction(this.readers, each) || (choices.length > 1 && isFunctionValue(ts, each)),
    );
  }

  #visit(node: ts.Node): boolean {
    const { ts, declarations } = this.readers;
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
        if (isExecutable(this.readers, node)) this.#executables.push(node);
        else if (this.#mayWrapAnnotated(node)) this.#wrappers.push(node);
        return true;
      case SyntaxKind.StringLiteral:
        this.loadsWebAdapter ||= namesAdapter(ts, node as ts.StringLiteral);
        return false;
      case SyntaxKind.Decorator:
        this.#decorator(node as ts.Decorator);
        return true;
      default:
        return !isTypeOnly(ts, node);
    }
  }

  #decorator(node: ts.Decorator): void {
    const { readers } = this;
    const { ts } = readers;
    const marker = markerCall(readers, node);
    const uses = this.readers.annotations.usesOf(node);
    const preset = this.readers.annotations.presetUse(node);
    if (marker) this.markers.push(marker);
    else this.#decorators.push(node);
    if (marker || this.readers.annotations.isErased(node)) this.erasures.push(idOf(node));
    if (preset) this.presetUses.push(preset);
    this.#addUses(uses);
    const [use] = uses;
    if (!use?.erased || use.call) return;
    const { args } = splitDecorator(readers, node);
    if (args.some((argument) => hasEffects(ts, argument))) this.effectfulAnnotations.push(use);
    for (const argument of args) {
      const report = (each: ts.Node): boolean => {
        if (isScoped(readers, each))
          readers.problems.report(spanOf(each), "annotationNeedsScope", each.getFirstToken()?.getText() ?? "this");
        return false;
      };
      contains(ts, argument, report, ts.isFunctionLike);
    }
  }
}
