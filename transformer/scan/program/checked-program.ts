import type ts from "typescript";
import type { Compiler, Program } from "../../compiler/api.js";
import type { Checker, CheckerSymbol } from "../../compiler/checker.js";
import {
  accessedName,
  isAccess,
  isAssignedToExports,
  isFunctionValue,
  isTypeOnly,
  unwrap,
} from "../../compiler/syntax.js";
import type { Problems } from "../../diagnostics/problems.js";
import { cached, once } from "../../model/collections.js";
import { inferLongChains } from "./long-chains.js";
import { callsNamed } from "./named-calls.js";
import { Project } from "./project.js";
import { Reliance } from "./reliance.js";

const LANGUAGE_LIBRARY = /\/lib\.[\w.]*d\.ts$/;

/** A program with its checker, and the place to report what is wrong in it. */
export class CheckedProgram {
  readonly options: ts.CompilerOptions;
  readonly #symbols = new Map<ts.Node, CheckerSymbol | undefined>();
  readonly #homes = new Map<CheckerSymbol, ReturnType<CheckedProgram["homeOf"]>>();

  readonly annotateCalls = once((): ReadonlySet<ts.CallExpression> => {
    const calls = callsNamed(this, this.project.sources, ["annotate", ...this.reliance.calledNames]);
    return new Set(calls.filter(({ expression }) => this.markerOf(unwrap(this.ts, expression)) === "annotate"));
  });

  constructor(
    readonly ts: Compiler,
    readonly program: Program,
    readonly checker: Checker,
    readonly problems: Problems,
    readonly project: Project = new Project(ts, program),
    readonly reliance: Reliance = new Reliance(),
  ) {
    this.options = program.getCompilerOptions();
    if (!checker.askAhead) for (const source of project.sources) inferLongChains(ts, checker, source);
  }

  /** "Before", "annotation", … for an expression that refers to one of those in runtime/markers.ts, under any name. */
  markerOf(expression: ts.Expression): string | undefined {
    const property = this.checker.getTypeAtLocation(expression).getProperty("heddleMarker");
    const name = property && this.checker.getTypeOfSymbol(property).getNonNullableType();
    return name?.isStringLiteral() ? name.value : undefined;
  }

  /** "12:5", for the id of something that has no name of its own. */
  lineAndColumnOf(node: ts.Node): string {
    this.reliance.placed.push(node);
    const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    return `${line + 1}:${character + 1}`;
  }

  isAnnotateCall(node: ts.Node): boolean {
    return this.annotateCalls().has(node as ts.CallExpression);
  }

  /** Whether it is the first argument of `annotate()`, which is erased as a decorator is. */
  isGivenAnnotation(node: ts.Node): boolean {
    const { parent } = node;
    return !!parent && this.ts.isCallExpression(parent) && parent.arguments[0] === node && this.isAnnotateCall(parent);
  }

  /** Decorators run as a class is defined, outside any method, and ours do not run at all. */
  isRunningCode(node: ts.Node): boolean {
    const { ts } = this;
    const isAnnotation = ts.isDecorator(node) || this.isGivenAnnotation(node);
    return !isAnnotation && !isTypeOnly(ts, node) && !ts.isImportEqualsDeclaration(node);
  }

  /** What is left of an expression once types and `annotate()` are erased. */
  erased(expression: ts.Expression): ts.Expression {
    const node = unwrap(this.ts, expression);
    const annotated = this.ts.isCallExpression(node) && this.isAnnotateCall(node) && node.arguments[1];
    return annotated ? this.erased(annotated) : node;
  }

  /** The same, and without a `bind` on a function literal. */
  bare(expression: ts.Expression): ts.Expression {
    const { ts } = this;
    const node = this.erased(expression);
    if (!ts.isCallExpression(node)) return node;
    const callee = unwrap(ts, node.expression);
    const bound = isAccess(ts, callee) && accessedName(ts, callee) === "bind" && unwrap(ts, callee.expression);
    return bound && isFunctionValue(ts, bound) ? bound : node;
  }

  /** What a name refers to, through imports and re-exports. */
  symbolAt(node: ts.Node): CheckerSymbol | undefined {
    return cached(this.#symbols, node, () => {
      const symbol = this.checker.getSymbolAtLocation(node);
      return symbol && this.unalias(symbol);
    });
  }

  /** The same, where the `a` of `{ a }` is the variable and not the property. */
  valueSymbolAt(name: ts.Node): CheckerSymbol | undefined {
    if (!this.ts.isShorthandPropertyAssignment(name.parent) || name.parent.name !== name) return this.symbolAt(name);
    const symbol = this.checker.getShorthandAssignmentValueSymbol(name.parent);
    return symbol && this.unalias(symbol);
  }

  /** As `symbolAt`, for a caller that cares only for the program's own code. */
  codeSymbolAt(node: ts.Node): CheckerSymbol | undefined {
    const symbol = this.symbolAt(node);
    return symbol?.isOnlyDeclared ? undefined : symbol;
  }

  /** Who declares it: the program, a package, Node, or the language and its host. */
  homeOf(symbol: CheckerSymbol): "program" | "package" | "node" | "language" {
    return cached(this.#homes, symbol, () => {
      const files = (symbol.declarations ?? []).map((node) => node.getSourceFile());
      // A member of a mapped type may have no declaration.
      if (!files.length || files.some((file) => this.project.isOwn(file)))
        return files.length || symbol.flags & this.ts.SymbolFlags.Property ? "program" : "language";
      if (files.some(({ fileName }) => LANGUAGE_LIBRARY.test(fileName))) return "language";
      return ["node", "undici-types"].includes(this.packageOf(symbol) ?? "") ? "node" : "package";
    });
  }

  packageOf({ declarations }: CheckerSymbol): string | undefined {
    return declarations?.[0] && this.project.packageOf(declarations[0].getSourceFile()).name;
  }

  unalias(symbol: CheckerSymbol): CheckerSymbol {
    const meant = symbol.flags & this.ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return (this.options.allowJs && this.#exportedByShorthand(meant)) || meant;
  }

  /** TypeScript 6 takes the `a` of `module.exports = { a, b }` for an alias, and 7 for a property. */
  #exportedByShorthand(symbol: CheckerSymbol): CheckerSymbol | undefined {
    const { ts } = this;
    const node = symbol.flags & ts.SymbolFlags.Property && !symbol.isOnlyDeclared && symbol.valueDeclaration;
    if (!node || !ts.isShorthandPropertyAssignment(node) || !(node.flags & ts.NodeFlags.JavaScriptFile))
      return undefined;
    const value =
      isAssignedToExports(ts, node.parent) &&
      node.parent.properties.every(ts.isShorthandPropertyAssignment) &&
      this.checker.getShorthandAssignmentValueSymbol(node);
    return value ? this.unalias(value) : undefined;
  }
}
