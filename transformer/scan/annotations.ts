// Any decorator that is not one of Heddle's markers is an annotation.
import type ts from "typescript";
import { decoratorsOf, idOf, spanOf, unwrap } from "../compiler/syntax.js";
import { cached } from "../model/collections.js";
import type { Constant, Span } from "../model/source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/types.js";
import type { ScannedDeclaration } from "./declarations.js";
import { markerCall, markerOf, splitDecorator } from "./markers.js";
import type { Scan } from "./scan.js";

export class Annotations {
  readonly #uses = new Map<ts.Decorator, readonly AnnotationUse[]>();

  constructor(private readonly scan: Scan) {}

  /** Those on `node`, then the inherited ones of the nearest parent that has them, unless `node` has its own. */
  on(
    node: ts.Node,
    parents: () => readonly { readonly annotations: readonly AnnotationUse[] }[] = () => [],
  ): AnnotationUse[] {
    const uses = decoratorsOf(this.scan.ts, node).flatMap((decorator) => this.#usesOf(decorator));
    uses.push(...this.scan.imported.annotationsOn(node));
    for (const parent of parents()) {
      const present = new Set(uses.map(({ decorator }) => decorator));
      uses.push(...parent.annotations.filter(({ inherited, decorator }) => inherited && !present.has(decorator)));
    }
    return uses;
  }

  /** Where a decorator counts as two, the one that it was made from. */
  use(node: ts.Decorator): AnnotationUse | undefined {
    return this.#usesOf(node).at(-1);
  }

  /** Those met so far, each with its place. */
  written(): [Span, AnnotationUse][] {
    return [...this.#uses].flatMap(([node, uses]) => uses.map((use): [Span, AnnotationUse] => [spanOf(node), use]));
  }

  /** After `const Admin = Role("admin")`, `@Admin` is both itself and `@Role("admin")`. */
  #usesOf(node: ts.Decorator): readonly AnnotationUse[] {
    return cached(this.#uses, node, () => {
      const { scan } = this;
      const { ts } = scan;
      if (markerCall(scan, node)) return [];
      const { callee, args, isCalled } = splitDecorator(scan, node);
      const own = this.#read(node, callee, args);
      const held = own && !isCalled ? scan.declarations.scanned(own.decorator).syntax : undefined;
      const made = held && scan.isConst(held) && held.initializer ? unwrap(ts, held.initializer) : undefined;
      const isPreset = made && ts.isCallExpression(made) && !own?.erased;
      const preset = isPreset ? this.#read(node, unwrap(ts, made.expression), made.arguments) : undefined;
      return [...(own ? [own] : []), ...(preset ? [{ ...preset, isPreset: true }] : [])];
    });
  }

  #read(node: ts.Decorator, callee: ts.Expression, args: readonly ts.Expression[]): AnnotationUse | undefined {
    const { scan } = this;
    const { ts, declarations } = scan;
    const symbol = scan.symbolAt(callee);
    const decorator = symbol && declarations.of(symbol);
    const hostNode = ts.findAncestor(node, ts.isClassLike);
    const isUntraced = !decorator || ts.isParameter(decorator.syntax) || ts.isPropertySignature(decorator.syntax);
    if (
      isUntraced &&
      /^(inheritedA|a)nnotation$/.test(markerOf(scan, callee) ?? "") &&
      !(decorator && scan.isAmbient(decorator.syntax))
    ) {
      scan.problems.report(spanOf(callee), "untracedAnnotation");
    }
    if (!decorator || !hostNode) return undefined;

    const host: TypeDeclaration = declarations.at(hostNode);
    const constants = args.map((argument) => literalValue(scan, argument));
    const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    const options = scan.imported.annotationKinds.get(decorator) ?? this.optionsOf(decorator, callee);
    return {
      decorator,
      id: `${host.id}@${decorator.name}:${placeOf(scan, node) ?? `${line + 1}:${character + 1}`}`,
      host,
      node: idOf(node),
      erased: !!options,
      inherited: !!options?.inherited,
      constants: constants.every((constant) => constant !== undefined) ? constants : undefined,
    };
  }

  /** Undefined unless `annotation()` made the decorator. From another package, only its type can tell. */
  optionsOf({ syntax }: ScannedDeclaration, callee: ts.Expression): { inherited: boolean } | undefined {
    const { scan } = this;
    const { ts, constants } = scan;
    const made = ts.isVariableDeclaration(syntax) && syntax.initializer ? unwrap(ts, syntax.initializer) : undefined;
    if (made && ts.isCallExpression(made) && markerOf(scan, made.expression) === "annotationMaker") {
      const inherited =
        made.arguments[0] && constants.property(made.arguments[0], "inherited", "An annotation's options");
      return { inherited: !!inherited && !!constants.boolean(inherited, "'inherited'") };
    }
    const marker = markerOf(scan, callee);
    return marker === "annotation" || marker === "inheritedAnnotation"
      ? { inherited: marker !== "annotation" }
      : undefined;
  }
}

/** Tells a decorator from the others in its class, in a way that edits elsewhere in the file do not change. */
function placeOf(scan: Scan, decorator: ts.Decorator): string | undefined {
  const { ts } = scan;
  const { parent } = decorator;
  const index = decoratorsOf(ts, parent).indexOf(decorator);
  if (ts.isClassLike(parent)) return String(index);
  if (!ts.isClassElement(parent)) return undefined;
  const { kind, name, modifiers } = scan.members.at(parent);
  return `${modifiers.includes("static") ? "static " : ""}${kind} ${name}:${index}`;
}

function literalValue({ ts }: Scan, expression: ts.Expression): Constant | undefined {
  const node = unwrap(ts, expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node) && Number.isFinite(Number(node.text))) return Number(node.text);
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  return node.kind === ts.SyntaxKind.TrueKeyword ? true : node.kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}
