// Where an expression in a new place needs parentheses. TypeScript 6's factory adds them itself.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import { isAccess, isWrapper } from "../syntax.js";

/** Loosest first. Every assignment counts as `=`. */
// prettier-ignore
const OPERATORS = [
  ",", "=", "?:", "??", "||", "&&", "|", "^", "&", "== != === !==", "< > <= >= instanceof in as", "<< >> >>>", "+ -",
  "* / %", "**", "unary", "postfix", "member",
];
const LEVELS = new Map(OPERATORS.flatMap((line, level) => line.split(" ").map((operator) => [operator, level])));
const levelOf = (operator: string | undefined): number => LEVELS.get(operator ?? "=") ?? levelOf("=");
const [ASSIGNMENT, CONDITIONAL, UNARY, MEMBER] = ["=", "?:", "unary", "member"].map(levelOf) as [
  number,
  number,
  number,
  number,
];

export class Parentheses {
  constructor(private readonly ts: Compiler) {}

  /** Whether `child` needs them as the `slot` of `parent`. */
  areNeeded(parent: ts.Node, slot: string, child: ts.Node): boolean {
    const { ts } = this;
    const { SyntaxKind } = ts;
    const level = this.#levelOf(child);
    switch (parent.kind) {
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.ReturnStatement:
        return false;
      case SyntaxKind.NewExpression:
        if (slot !== "expression") break;
        return level < MEMBER || this.#startsWith(child, ts.isCallExpression) || ts.isOptionalChain(child);
      case SyntaxKind.PropertyAccessExpression:
      case SyntaxKind.ElementAccessExpression:
      case SyntaxKind.CallExpression:
      case SyntaxKind.TaggedTemplateExpression:
      case SyntaxKind.NonNullExpression:
      case SyntaxKind.ExpressionWithTypeArguments:
        if (slot !== "expression" && slot !== "tag") break;
        return (
          level < MEMBER || ts.isNumericLiteral(child) || (ts.isOptionalChain(child) && !ts.isOptionalChain(parent))
        );
      case SyntaxKind.Decorator:
        return (
          !ts.isParenthesizedExpression(child) && !this.#isPath(ts.isCallExpression(child) ? child.expression : child)
        );
      case SyntaxKind.BinaryExpression:
        return this.#areNeededBeside(parent as ts.BinaryExpression, slot, child);
      case SyntaxKind.ConditionalExpression:
        if (slot === "condition") return level <= CONDITIONAL;
        break;
      case SyntaxKind.AsExpression:
      case SyntaxKind.SatisfiesExpression:
        return level < levelOf("as");
      case SyntaxKind.PostfixUnaryExpression:
        return level < MEMBER;
      case SyntaxKind.PrefixUnaryExpression:
        return level <= UNARY;
      case SyntaxKind.AwaitExpression:
      case SyntaxKind.DeleteExpression:
      case SyntaxKind.TypeOfExpression:
      case SyntaxKind.VoidExpression:
      case SyntaxKind.TypeAssertionExpression:
        return level < UNARY;
      case SyntaxKind.ExpressionStatement:
        return this.#startsWith(child, this.#passesForStatement);
      case SyntaxKind.ArrowFunction:
        if (slot === "body" && this.#startsWith(child, ts.isObjectLiteralExpression)) return true;
        break;
      case SyntaxKind.ExportAssignment:
        if (!this.#passesForStatement(child) && this.#startsWith(child, this.#passesForStatement)) return true;
        break;
      default:
    }
    return level < ASSIGNMENT;
  }

  /** Whether `parent` would now read `b > (c)` after an `a <`, which TypeScript takes for a call with type arguments. */
  mayPassForCall(parent: ts.Node, slot: string, child: ts.Node): boolean {
    const { ts } = this;
    if (slot !== "right" || !/^>+$/.test(ts.tokenToString((parent as ts.BinaryExpression).operatorToken.kind) ?? ""))
      return false;
    const written = ts.getOriginalNode(parent);
    const statement = ts.findAncestor(written, ts.isStatement);
    if (!statement?.getSourceFile().text.slice(statement.pos, written.end).includes("<")) return false;
    return this.#startsWith(
      child,
      (each) => ts.isParenthesizedExpression(each) || this.#levelOf(each) <= levelOf(">>"),
    );
  }

  readonly #passesForStatement = (node: ts.Node): boolean =>
    this.ts.isObjectLiteralExpression(node) || this.ts.isFunctionExpression(node) || this.ts.isClassExpression(node);

  #areNeededBeside({ operatorToken }: ts.BinaryExpression, slot: string, child: ts.Node): boolean {
    const operator = this.ts.tokenToString(operatorToken.kind);
    const [own, level] = [levelOf(operator), this.#levelOf(child)];
    if (own === ASSIGNMENT) return level < (slot === "left" ? MEMBER : ASSIGNMENT);
    if (operator === "**") return slot === "left" ? level <= UNARY : level < own;
    const logical = [levelOf("||"), levelOf("&&")];
    if (operator === "??" && logical.includes(level)) return true;
    return slot === "left" ? level < own : level <= own;
  }

  #levelOf(node: ts.Node): number {
    const { SyntaxKind } = this.ts;
    switch (node.kind) {
      case SyntaxKind.BinaryExpression:
        return levelOf(this.ts.tokenToString((node as ts.BinaryExpression).operatorToken.kind));
      case SyntaxKind.ArrowFunction:
      case SyntaxKind.YieldExpression:
        return ASSIGNMENT;
      case SyntaxKind.ConditionalExpression:
        return CONDITIONAL;
      case SyntaxKind.AsExpression:
      case SyntaxKind.SatisfiesExpression:
        // In JavaScript these stand for a comment, and have no text of their own.
        return Math.min(levelOf("as"), this.#levelOf((node as ts.AsExpression).expression));
      case SyntaxKind.PrefixUnaryExpression:
      case SyntaxKind.AwaitExpression:
      case SyntaxKind.DeleteExpression:
      case SyntaxKind.TypeOfExpression:
      case SyntaxKind.VoidExpression:
      case SyntaxKind.TypeAssertionExpression:
        return UNARY;
      case SyntaxKind.PostfixUnaryExpression:
        return levelOf("postfix");
      case SyntaxKind.NewExpression:
        return (node as ts.NewExpression).arguments ? MEMBER : levelOf("postfix");
      default:
        return MEMBER;
    }
  }

  #isPath(node: ts.Node): boolean {
    const { ts } = this;
    return ts.isPropertyAccessExpression(node)
      ? !node.questionDotToken && this.#isPath(node.expression)
      : ts.isIdentifier(node);
  }

  /** Whether `root`, or what it begins with at any depth, passes the test. */
  #startsWith(root: ts.Node, test: (node: ts.Node) => boolean): boolean {
    for (let node: ts.Node | undefined = root; node; node = this.#firstPartOf(node)) if (test(node)) return true;
    return false;
  }

  #firstPartOf(node: ts.Node): ts.Node | undefined {
    const { ts } = this;
    if (ts.isBinaryExpression(node)) return node.left;
    if (ts.isConditionalExpression(node)) return node.condition;
    if (ts.isTaggedTemplateExpression(node)) return node.tag;
    if (ts.isPostfixUnaryExpression(node)) return node.operand;
    const isOpen = isWrapper(ts, node) && !ts.isParenthesizedExpression(node);
    return isOpen || isAccess(ts, node) || ts.isCallExpression(node)
      ? (node as ts.CallExpression).expression
      : undefined;
  }
}
