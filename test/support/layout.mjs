// Lays a source out again at random, with comments, line breaks and parentheses that leave its meaning alone.
import fc from "fast-check";
import { ts } from "./compiler.mjs";
import { sample } from "./seeded.mjs";

const ON_ONE_LINE = [" /* remark */ ", "/**/"];
const WITH_A_BREAK = ["\n", "\r\n", " // remark\n", "\n// remark\n", " /* one\n two */ ", "\n/** About. */\n"];

/** The language allows no line break after these tokens, or before those. */
const NO_BREAK_AFTER = new Set(
  `return throw yield break continue async await using type interface namespace module declare abstract asserts
   accessor static readonly public private protected override get set export default import ++ --`.split(/\s+/),
);
const NO_BREAK_BEFORE = new Set("=> ++ -- ! as satisfies is extends with [ < ?".split(" "));

const parse = (name, text) => ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);

function tokensOf(node) {
  if (ts.isJSDoc(node)) return [];
  return ts.isToken(node) ? [node] : node.getChildren().flatMap(tokensOf);
}

function isTarget(node) {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && parent.operatorToken.getText() === "=";
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const holds = ts.isArrayLiteralExpression(parent) || ts.isObjectLiteralExpression(parent);
  const isPart = ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent) || ts.isPropertyAssignment(parent);
  return (holds || isPart) && isTarget(parent);
}

function takesParentheses(node) {
  const { parent } = node;
  const { SyntaxKind: Kind } = ts;
  const isOperand = ["expression", "left", "right", "operand", "initializer", "body", "tag", "argumentExpression"]
    .concat("condition", "whenTrue", "whenFalse")
    .some((key) => parent[key] === node);
  const isListed =
    parent.arguments?.includes(node) || (ts.isArrayLiteralExpression(parent) && !ts.isSpreadElement(node));
  const isBare = [Kind.SuperKeyword, Kind.ImportKeyword, Kind.PrivateIdentifier, Kind.OmittedExpression];
  if (!(isOperand || isListed) || !ts.isExpression(node) || ts.isSpreadElement(node) || isBare.includes(node.kind))
    return false;
  // Each of these is syntax of its own only while it is bare.
  const isPattern = isTarget(node) && !ts.isPropertyAccessExpression(node);
  const isDirective = ts.isExpressionStatement(parent) && ts.isStringLiteral(node);
  const isType = ts.findAncestor(parent, (each) => ts.isTypeNode(each) && each.parent.token !== Kind.ExtendsKeyword);
  const isSpecifier =
    ts.isExternalModuleReference(parent) ||
    parent.expression?.kind === Kind.ImportKeyword ||
    parent.expression?.text === "require";
  const inInterface = ts.findAncestor(parent, ts.isInterfaceDeclaration);
  const inChain = ts.isOptionalChain(parent) && parent.expression === node;
  const inDecorator = ts.findAncestor(parent, (each) => (ts.isDecorator(each) ? true : !each.expression && "quit"));
  const isCalledBare = inDecorator && !ts.isDecorator(parent) && parent.expression === node;
  // The checker infers less through parentheses.
  const isInferred = ts.findAncestor(parent, ts.isComputedPropertyName) || /^(\[\]|Symbol)$/.test(node.getText());
  // Node finds the names in `module.exports = {…}` by its text.
  if (parent.left?.getText() === "module.exports" && node.getText().includes(":")) return false;
  // `f.member = …` at the top of a file declares a member of a function.
  const statement = ts.findAncestor(parent, ts.isStatement);
  const assigned = statement?.parent.kind === Kind.SourceFile && statement.expression?.left;
  if (assigned && ts.isPropertyAccessExpression(assigned) && node.pos === statement.pos) return false;
  return !(isInferred || isPattern || isDirective || isType || isSpecifier || inInterface || inChain || isCalledBare);
}

/** The tree without its parentheses. */
function shapeOf(node, shape = []) {
  if (!ts.isParenthesizedExpression(node)) shape.push(node);
  ts.forEachChild(node, (child) => void shapeOf(child, shape));
  return shape;
}

/**
 * `salt` picks the layout. About one gap in five gets a comment or a break. One expression in six gets parentheses,
 * often with no space beside them.
 */
export function layOut(name, text, salt, { keepLines = false } = {}) {
  const source = parse(name, text);
  const tokens = tokensOf(source);
  const dice = sample(fc.noBias(fc.nat(1 << 20)), tokens.length * 5, salt).values();
  const roll = (sides) => dice.next().value % sides;

  const [opened, closed] = [new Map(), new Map()];
  const add = (map, position) => map.set(position, (map.get(position) ?? 0) + 1);
  (function visit(node) {
    if (node.parent && takesParentheses(node) && !roll(6)) {
      add(opened, node.getStart());
      add(closed, node.end);
    }
    ts.forEachChild(node, visit);
  })(source);

  const trivia = (mayBreak) => {
    const choices = mayBreak && !keepLines ? [...ON_ONE_LINE, ...WITH_A_BREAK] : ON_ONE_LINE;
    return ` ${choices[roll(choices.length)]}`;
  };
  const pieces = tokens.map((token, index) => {
    const [start, word] = [token.getStart(), token.getText()];
    const [before, after] = [-1, 1].map((step) => tokens[index + step]?.getText() ?? "");
    // After `a.` and a break, the compiler takes two words for a declaration.
    const mayBreak =
      !NO_BREAK_AFTER.has(before) && !NO_BREAK_BEFORE.has(word) && !(before === "." && /^\w/.test(after));
    const inside = opened.has(start) ? "(".repeat(opened.get(start)) + (roll(2) ? trivia(true) : "") : "";
    const between = index && !roll(5) ? trivia(mayBreak) : "";
    const gap = text.slice(token.pos, start);
    const isTight = gap === " " && (inside || closed.has(token.pos)) && !roll(2);
    return (isTight ? "" : gap) + between + inside + word + ")".repeat(closed.get(token.end) ?? 0);
  });
  const result = pieces.join("");
  const shape = shapeOf(source);
  const changed = shapeOf(parse(name, result)).find(({ kind }, index) => kind !== shape[index]?.kind);
  if (changed) throw new Error(`The new layout of ${name} is another program, at:\n${changed.parent.getText()}`);
  return result;
}
