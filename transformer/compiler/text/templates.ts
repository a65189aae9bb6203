// How each kind of node that weaving makes is written. A word in braces is a child, and a list's has its separator after a
// colon. A part in ⟦ ⟧ is left out unless it has a child that is there.
import type ts from "typescript";
import type { Compiler } from "../api.js";

export type Part =
  string | { readonly slot: string; readonly separator: string } | { readonly optional: readonly Part[] };

const MODIFIERS = "⟦{modifiers: } ⟧";
const SIGNATURE = "({parameters:, }) {body}";
const VALUE = "⟦: {type}⟧⟦ = {initializer}⟧";
const CLASS = `${MODIFIERS}class⟦ {name}⟧⟦<{typeParameters:, }>⟧⟦ {heritageClauses: }⟧ {{members}}`;

const TEMPLATES: Partial<Record<keyof typeof ts.SyntaxKind, string>> = {
  ArrayBindingPattern: "[{elements:, }]",
  ArrayLiteralExpression: "[{elements:, }]",
  ArrowFunction: `${MODIFIERS}({parameters:, }) => {body}`,
  AwaitExpression: "await {expression}",
  BinaryExpression: "{left} {operatorToken} {right}",
  BindingElement: "{dotDotDotToken}⟦{propertyName}: ⟧{name}⟦ = {initializer}⟧",
  Block: "{{statements}}",
  BreakStatement: "break⟦ {label}⟧;",
  CallExpression: "{expression}{questionDotToken}({arguments:, })",
  CatchClause: "catch ({variableDeclaration}) {block}",
  ClassDeclaration: CLASS,
  ClassExpression: CLASS,
  ClassStaticBlockDeclaration: "static {body}",
  ComputedPropertyName: "[{expression}]",
  ConditionalExpression: "{condition} ? {whenTrue} : {whenFalse}",
  Constructor: `${MODIFIERS}constructor${SIGNATURE}`,
  Decorator: "@{expression}",
  DeleteExpression: "delete {expression}",
  ElementAccessExpression: "{expression}{questionDotToken}[{argumentExpression}]",
  ExpressionStatement: "{expression};",
  FunctionDeclaration: `${MODIFIERS}function{asteriskToken} {name}${SIGNATURE}`,
  FunctionExpression: `${MODIFIERS}function{asteriskToken} {name}${SIGNATURE}`,
  IfStatement: "if ({expression}) {thenStatement}",
  ImportClause: "{namedBindings}",
  ImportDeclaration: "import ⟦{importClause} from ⟧{moduleSpecifier};",
  ImportSpecifier: "⟦{propertyName} as ⟧{name}",
  JsxExpression: "{ {expression} }",
  LabeledStatement: "{label}: {statement}",
  MetaProperty: "new.{name}",
  MethodDeclaration: `${MODIFIERS}{asteriskToken}{name}${SIGNATURE}`,
  NamedImports: "{ {elements:, } }",
  NamespaceImport: "* as {name}",
  NewExpression: "new {expression}({arguments:, })",
  NotEmittedStatement: ";",
  ObjectBindingPattern: "{ {elements:, } }",
  ObjectLiteralExpression: "{ {properties:, } }",
  OmittedExpression: "",
  Parameter: `${MODIFIERS}{dotDotDotToken}{name}{questionToken}${VALUE}`,
  ParenthesizedExpression: "({expression})",
  PostfixUnaryExpression: "{operand}{operator}",
  PrefixUnaryExpression: "{operator}{operand}",
  PropertyAccessExpression: "{expression}{dot}{name}",
  PropertyAssignment: "{name}: {initializer}",
  PropertyDeclaration: `${MODIFIERS}{name}{postfixToken}{questionToken}${VALUE};`,
  ReturnStatement: "return⟦ {expression}⟧;",
  SpreadElement: "...{expression}",
  TaggedTemplateExpression: "{tag}{template}",
  ThrowStatement: "throw {expression};",
  TryStatement: "try {tryBlock}⟦ {catchClause}⟧⟦ finally {finallyBlock}⟧",
  TypeOfExpression: "typeof {expression}",
  VariableDeclaration: `{name}${VALUE}`,
  VariableDeclarationList: "{keyword} {declarations:, }",
  VariableStatement: `${MODIFIERS}{declarationList};`,
  VoidExpression: "void {expression}",
  YieldExpression: "yield{asteriskToken} {expression}",
};

function parse(template: string): Part[] {
  return [...template.matchAll(/⟦(.*?)⟧|\{(\w+)(?::(.*?))?\}|(?:(?!\{\w)[^⟦])+/g)].map(
    ([text, optional, slot, separator = ""]) =>
      optional ? { optional: parse(optional) } : slot ? { slot, separator } : text,
  );
}

export function templatesFor({ SyntaxKind }: Compiler): ReadonlyMap<ts.SyntaxKind, readonly Part[]> {
  return new Map(
    Object.entries(TEMPLATES).map(([kind, text]) => [SyntaxKind[kind as keyof typeof SyntaxKind], parse(text)]),
  );
}
