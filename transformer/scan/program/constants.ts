// Evaluates the arguments of markers: literals, constants from any file, `+` and templates.
import type ts from "typescript";
import { dottedName, hasModifier, isAccess, isConst, spanOf, unwrap } from "../../compiler/syntax.js";
import type { Constant, LocatedText } from "../../model/source.js";
import { literalPiece, locate, type Piece } from "./located-text.js";
import type { Tables } from "./tables.js";

type Value = number | boolean | readonly Piece[];

/** A constant that doubles itself a few dozen times would otherwise fill the memory. */
const MOST_PIECES = 50_000;

export class Constants {
  readonly #values = new Map<ts.Node, Value | undefined>();

  constructor(private readonly tables: Tables) {}

  // Each of these reports an expression that is not constant. `what` starts the message.

  text(expression: ts.Expression, what: string): LocatedText | undefined {
    const value = this.#evaluate(expression);
    return typeof value === "object" ? locate(value, spanOf(expression)) : this.#refuse(expression, what, "string");
  }

  number(expression: ts.Expression, what: string): number | undefined {
    const value = this.#evaluate(expression);
    return typeof value === "number" && !Number.isNaN(value) ? value : this.#refuse(expression, what, "number");
  }

  boolean(expression: ts.Expression, what: string): boolean | undefined {
    const value = this.#evaluate(expression);
    return typeof value === "boolean" ? value : this.#refuse(expression, what, "boolean");
  }

  /** The expression for one key of an object literal. */
  property(expression: ts.Expression, key: string, what: string): ts.Expression | undefined {
    const { ts } = this.tables;
    const object = this.source(expression);
    if (!ts.isObjectLiteralExpression(object)) return this.#refuse(expression, what, "object");
    for (const property of object.properties.toReversed()) {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.property(property.expression, key, what);
        if (spread) return spread;
      } else if (this.tables.members.nameOf(property) === key) {
        if (ts.isShorthandPropertyAssignment(property)) return property.name;
        return ts.isPropertyAssignment(property) ? property.initializer : this.#refuse(property, what, "object");
      }
    }
    return undefined;
  }

  /** The value of a string, number or boolean that is constant. Reports nothing. */
  primitive(expression: ts.Expression): Constant | undefined {
    const value = this.#evaluate(expression);
    return typeof value === "object" ? value.map(({ text }) => text).join("") : value;
  }

  isObject(expression: ts.Expression): boolean {
    return this.tables.ts.isObjectLiteralExpression(this.source(expression));
  }

  #refuse(node: ts.Node, what: string, type: string): undefined {
    this.tables.problems.report(spanOf(node), "notConstant", what, type);
    return undefined;
  }

  /** Follows names that cannot be reassigned to the expression behind them. */
  source(expression: ts.Expression, depth = 0): ts.Expression {
    const { ts, checker } = this.tables;
    const node = unwrap(ts, expression);
    if (depth > 100 || !(ts.isIdentifier(node) || isAccess(ts, node))) return node;
    const named = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(ts.isElementAccessExpression(node) ? node.argumentExpression : node);
    const declaration = named && this.tables.unalias(named).valueDeclaration;
    if (declaration) this.tables.reliance.found.push(declaration);
    const initializer = declaration && this.#fixedInitializer(declaration, node);
    return initializer ? this.source(initializer, depth + 1) : node;
  }

  #fixedInitializer(declaration: ts.Declaration, reference: ts.Expression): ts.Expression | undefined {
    const { ts, checker } = this.tables;
    if (isConst(ts, declaration) || ts.isEnumMember(declaration)) return declaration.initializer;
    if (ts.isExportAssignment(declaration)) return declaration.expression;
    if (ts.isPropertyDeclaration(declaration)) {
      return hasModifier(ts, declaration, ts.SyntaxKind.ReadonlyKeyword) ? declaration.initializer : undefined;
    }
    const isLiteralMember = ts.isPropertyAssignment(declaration) || ts.isShorthandPropertyAssignment(declaration);
    if (!isLiteralMember || !isAccess(ts, reference)) return undefined;
    // A member of a `const` object counts, so long as the access really is on that object.
    const isFixed =
      this.source(reference.expression) === declaration.parent ||
      checker.getTypeAtLocation(reference).flags & (ts.TypeFlags.StringOrNumberLiteral | ts.TypeFlags.BigIntLiteral);
    return isFixed ? (ts.isPropertyAssignment(declaration) ? declaration.initializer : declaration.name) : undefined;
  }

  #evaluate(expression: ts.Expression): Value | undefined {
    const node = this.source(expression);
    if (this.#values.has(node)) return this.#values.get(node);
    // Set first, for a constant that refers to itself.
    this.#values.set(node, undefined);
    const value = this.#compute(node);
    this.#values.set(node, value);
    return value;
  }

  #compute(node: ts.Expression): Value | undefined {
    const { ts, checker } = this.tables;
    if (ts.isStringLiteralLike(node)) return [literalPiece(node, node.getSourceFile())];
    if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
      return node.kind === ts.SyntaxKind.TrueKeyword;
    if (ts.isTemplateExpression(node)) {
      const piece = (literal: ts.TemplateLiteralLikeNode): Piece[] => [literalPiece(literal, node.getSourceFile())];
      const spans = node.templateSpans.flatMap((span) => [this.#pieces(span.expression), piece(span.literal)]);
      return concatenate([piece(node.head), ...spans]);
    }
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
      const operand = this.#evaluate(node.operand);
      return typeof operand === "number" ? -operand : undefined;
    }
    if (ts.isBinaryExpression(node)) return this.#binary(node);
    const named = NAMED_NUMBERS.get(dottedName(ts, node) ?? "");
    if (named !== undefined) return named;
    // All that a declaration file keeps of a constant is its literal type.
    const type =
      ts.isNumericLiteral(node) || ts.isIdentifier(node) || isAccess(ts, node)
        ? checker.getTypeAtLocation(node)
        : undefined;
    if (type?.isStringLiteral()) return [{ text: type.value, spanAt: () => spanOf(node) }];
    return type?.isNumberLiteral() ? type.value : undefined;
  }

  #binary({ left, operatorToken: { kind }, right }: ts.BinaryExpression): Value | undefined {
    const { SyntaxKind } = this.tables.ts;
    const [first, second] = [this.#evaluate(left), this.#evaluate(right)];
    if (typeof first !== "number" || typeof second !== "number") {
      return kind === SyntaxKind.PlusToken ? concatenate([this.#pieces(left), this.#pieces(right)]) : undefined;
    }
    if (kind === SyntaxKind.PlusToken) return first + second;
    return kind === SyntaxKind.MinusToken
      ? first - second
      : kind === SyntaxKind.AsteriskToken
        ? first * second
        : undefined;
  }

  #pieces(expression: ts.Expression): readonly Piece[] | undefined {
    const value = this.#evaluate(expression);
    return value === undefined || typeof value === "object"
      ? value
      : [{ text: String(value), spanAt: () => spanOf(expression) }];
  }
}

const NAMED_NUMBERS: ReadonlyMap<string, number> = new Map([
  ["Infinity", Infinity],
  ["Number.MAX_SAFE_INTEGER", Number.MAX_SAFE_INTEGER],
  ["Number.MIN_SAFE_INTEGER", Number.MIN_SAFE_INTEGER],
]);

function concatenate(parts: readonly (readonly Piece[] | undefined)[]): readonly Piece[] | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  return parts.flatMap((part) => part.filter(({ text }) => text)).slice(0, MOST_PIECES);
}
