// The decorators that code names, directly or through the functions and constants that it uses.
import type ts from "typescript";
import { isAccess, isTypeOnly, outermost, unwrap, walk } from "../../../compiler/syntax.js";
import { cached, reachable } from "../../../model/collections.js";
import type { PossiblePart } from "../../../model/presets.js";
import type { Libraries } from "../../libraries.js";
import type { ScannedDeclaration, WithDeclarations } from "../../program/declarations.js";
import type { Evaluator } from "../../values/evaluator.js";
import type { AnnotationKinds } from "../annotation-kinds.js";
import { codeBehind, declarationNamed } from "./names.js";

export interface Mention extends PossiblePart {
  /** The name that it is written as. Absent for a part of a library's preset. */
  readonly reference?: ts.Expression;
}

interface Written extends Mention {
  readonly decorator: ScannedDeclaration;
  readonly reference: ts.Expression;
}

export class Mentions {
  readonly #direct = new Map<ts.Node, readonly Written[]>();

  constructor(
    private readonly tables: WithDeclarations,
    private readonly evaluator: Evaluator,
    private readonly kinds: AnnotationKinds,
    private readonly libraries: Libraries,
  ) {}

  /** What the names in `regions` lead to, but for those that are `followed`. */
  in(regions: ReadonlySet<ts.Node>, followed: ReadonlySet<ts.Node>): Mention[] {
    const { ts } = this.tables;
    // What a region declares has been seen where it is written, but each call of it may apply more.
    const isLocal = ({ decorator, reference }: Written): boolean =>
      !this.#callOf(reference) && !!ts.findAncestor(decorator.syntax, (node) => regions.has(node));
    const loose = [...regions]
      .flatMap((region) => this.#directlyIn(region))
      .filter((mention) => !followed.has(mention.reference) && !isLocal(mention));
    const all = reachable(loose, ({ reference, erased }) =>
      erased
        ? []
        : codeBehind(this.tables, this.evaluator.evaluate(reference)).flatMap((code) => this.#directlyIn(code)),
    );
    return [...all].flatMap((mention) => [
      mention,
      ...this.libraries
        .presetsOf(mention.decorator)
        .flatMap(({ parts, doubts }) => [...parts.filter((part) => "decorator" in part), ...doubts]),
    ]);
  }

  #directlyIn(region: ts.Node): readonly Written[] {
    return cached(this.#direct, region, () => {
      const { ts } = this.tables;
      this.tables.reliance.read.push(region);
      const found: Written[] = [];
      const erasedCalls = new Set<ts.Node>();
      walk(ts, region, (node) => {
        const isValue = (ts.isIdentifier(node) && !this.#isLabel(node)) || isAccess(ts, node);
        // An erased annotation keeps its arguments as data.
        if (isTypeOnly(ts, node) || ts.isClassLike(node) || erasedCalls.has(node.parent)) return false;
        if (!isValue) return true;
        const call = this.#callOf(node);
        const mention = this.#mention(node, !!call);
        if (mention) found.push(mention);
        if (mention?.erased && call) erasedCalls.add(call);
        if (!ts.isPropertyAccessExpression(node)) return !mention;
        // `list.map(…)` uses the list, while `Presets.admin` and `Public.KEY` use only a member.
        const receiver = unwrap(ts, node.expression);
        // Of a member that only a type declares, the code is somewhere in the object.
        return ts.isCallExpression(receiver) || !mention || this.#isOnlyDeclared(mention.decorator);
      });
      return found;
    });
  }

  #mention(reference: ts.Identifier | ts.AccessExpression, isCalled: boolean): Written | undefined {
    const { tables } = this;
    const { ts } = tables;
    const decorator = declarationNamed(tables, this.evaluator, reference);
    if (decorator?.kind !== "value" || decorator.origin === "global" || this.#isGiven(decorator.syntax))
      return undefined;
    // A decorator often names itself, or a factory, as the key of its metadata.
    if (!isCalled && (ts.findAncestor(reference, (node) => node === decorator.syntax) || this.#isKey(reference)))
      return undefined;
    return { decorator, reference, erased: isCalled && !!this.kinds.of(decorator, reference) };
  }

  /** A parameter, or what a function takes out of a list. Its values are mentioned where they are written. */
  #isGiven(declaration: ts.Node): boolean {
    const { ts } = this.tables;
    const isTaken =
      ts.isBindingElement(declaration) ||
      (ts.isVariableDeclaration(declaration) && ts.isForOfStatement(declaration.parent.parent));
    return ts.isParameter(declaration) || (isTaken && !!ts.findAncestor(declaration, ts.isFunctionLike));
  }

  #isOnlyDeclared({ syntax, origin }: ScannedDeclaration): boolean {
    const { SyntaxKind } = this.tables.ts;
    return origin === "program" && [SyntaxKind.PropertySignature, SyntaxKind.MethodSignature].includes(syntax.kind);
  }

  /** A factory that is handed to a method, as in `reflector.get(Roles, handler)`. */
  #isKey(reference: ts.Expression): boolean {
    const { ts, checker } = this.tables;
    const { parent } = outermost(ts, reference);
    const callee = ts.isCallExpression(parent) ? unwrap(ts, parent.expression) : undefined;
    if (!callee || !ts.isPropertyAccessExpression(callee) || /^(map|flatMap)$/.test(callee.name.text)) return false;
    const signatures = checker.getTypeAtLocation(reference).getCallSignatures();
    return signatures.some((each) => each.parameters.length < 2 && each.getReturnType().getCallSignatures().length);
  }

  #callOf(callee: ts.Node): ts.Node | undefined {
    const { ts } = this.tables;
    const outer = outermost(ts, callee);
    return ts.isCallExpression(outer.parent) && outer.parent.expression === outer ? outer.parent : undefined;
  }

  /** The name of a declaration or a member, which refers to nothing. */
  #isLabel(node: ts.Identifier): boolean {
    const { name, propertyName } = node.parent as ts.BindingElement;
    return (name === node || propertyName === node) && !this.tables.ts.isShorthandPropertyAssignment(node.parent);
  }
}
