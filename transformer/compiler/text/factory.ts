// A node factory for woven text. Each function takes its arguments in the order that TypeScript 6's does.
import type ts from "typescript";
import type { Compiler, Factory } from "../api.js";
import { asNode, type Child, MadeNode, type Slots, slotsOf, updated } from "./made-node.js";

type Kind = keyof typeof ts.SyntaxKind;
type Builder = (...args: never[]) => unknown;

/** An argument that has no slot, or whose slot is to stay as it was. */
const _ = "";
const NO_SLOTS: readonly string[] = [];

/** All but the two that depend on the file. */
export type SharedFactory = Omit<Factory, "createTempVariable" | "getGeneratedNameForNode">;

export function createFactory({ SyntaxKind, NodeFlags }: Pick<Compiler, "SyntaxKind" | "NodeFlags">): SharedFactory {
  function leaf(kind: ts.SyntaxKind, text?: string): ts.Node {
    const made = new MadeNode(kind, NO_SLOTS);
    made.text = text;
    return asNode(made);
  }
  function text(name: Kind): (value: string | number) => ts.Node {
    const kind = SyntaxKind[name];
    return (value) => leaf(kind, String(value));
  }
  const token = (kind: Kind) => () => leaf(SyntaxKind[kind]);
  const identifier = text("Identifier");

  /** A name may be given as text. */
  function fill(slots: Slots, names: readonly string[], args: readonly unknown[]): Slots {
    for (let index = 0; index < names.length; index++) {
      const name = names[index];
      const value = args[index];
      if (name) slots[name] = typeof value === "string" ? identifier(value) : (value as Child);
    }
    return slots;
  }
  function create(kindName: Kind, ...names: string[]): (...args: unknown[]) => ts.Node {
    const kind = SyntaxKind[kindName];
    const children = names.filter((name) => name && !["operator", "flags", "keywordToken"].includes(name));
    return (...args) => fill(slotsOf(new MadeNode(kind, children)), names, args) as unknown as ts.Node;
  }
  function update(...names: string[]): Builder {
    return (node: ts.Node, ...args: unknown[]) => updated(node, fill({}, names, args));
  }
  function chain(make: (...args: unknown[]) => ts.Node): Builder {
    return (...args: unknown[]) => Object.assign(make(...args), { flags: NodeFlags.OptionalChain });
  }

  const operation = create("BinaryExpression", "left", "operatorToken", "right");
  const binary = (left: ts.Node, operator: ts.SyntaxKind, right: ts.Node): ts.Node =>
    operation(left, leaf(operator), right);
  const by = (operator: Kind) => (left: ts.Node, right: ts.Node) => binary(left, SyntaxKind[operator], right);
  const prefix = create("PrefixUnaryExpression", "operator", "operand");
  const element = create("ElementAccessExpression", "expression", "questionDotToken", "argumentExpression");
  const keyOf = (key: unknown): unknown => (typeof key === "number" ? text("NumericLiteral")(key) : key);
  const variable = create("VariableDeclaration", "name", _, "type", "initializer");
  const voided = create("VoidExpression", "expression");
  const catchClause = create("CatchClause", "variableDeclaration", "block");
  const signature = ["modifiers", "asteriskToken", "name", _, "parameters", _, "body"];
  const method = ["modifiers", "asteriskToken", "name", _, _, "parameters", _, "body"];
  const parameter = ["modifiers", "dotDotDotToken", "name", "questionToken", "type", "initializer"];
  const arrow = ["modifiers", _, "parameters", _, _, "body"];
  const classLike = ["modifiers", "name", _, _, "members"];

  const factory: Record<keyof SharedFactory, Builder> = {
    createArrayBindingPattern: create("ArrayBindingPattern", "elements"),
    createArrayLiteralExpression: create("ArrayLiteralExpression", "elements"),
    createArrowFunction: create("ArrowFunction", ...arrow),
    createAwaitExpression: create("AwaitExpression", "expression"),
    createBinaryExpression: binary,
    createBindingElement: create("BindingElement", "dotDotDotToken", "propertyName", "name", "initializer"),
    createBlock: create("Block", "statements"),
    createBreakStatement: create("BreakStatement", "label"),
    createCallChain: chain(create("CallExpression", "expression", "questionDotToken", _, "arguments")),
    createCallExpression: create("CallExpression", "expression", _, "arguments"),
    createCatchClause: (caught: string | ts.Node, block: ts.Node) =>
      catchClause(typeof caught === "string" ? variable(caught) : caught, block),
    createClassStaticBlockDeclaration: create("ClassStaticBlockDeclaration", "body"),
    createComma: by("CommaToken"),
    createCommaListExpression: (parts: readonly ts.Node[]) => parts.reduce(by("CommaToken")),
    createComputedPropertyName: create("ComputedPropertyName", "expression"),
    createConditionalExpression: create("ConditionalExpression", "condition", _, "whenTrue", _, "whenFalse"),
    createConstructorDeclaration: create("Constructor", "modifiers", "parameters", "body"),
    createDecorator: create("Decorator", "expression"),
    createDeleteExpression: create("DeleteExpression", "expression"),
    createElementAccessChain: chain((object, dot, key) => element(object, dot, keyOf(key))),
    createElementAccessExpression: (object: ts.Node, key: unknown) => element(object, undefined, keyOf(key)),
    createExpressionStatement: create("ExpressionStatement", "expression"),
    createFalse: token("FalseKeyword"),
    createFunctionDeclaration: create("FunctionDeclaration", ...signature),
    createFunctionExpression: create("FunctionExpression", ...signature),
    createIdentifier: identifier,
    createIfStatement: create("IfStatement", "expression", "thenStatement"),
    createImportClause: create("ImportClause", _, _, "namedBindings"),
    createImportDeclaration: create("ImportDeclaration", _, "importClause", "moduleSpecifier"),
    createImportSpecifier: create("ImportSpecifier", _, "propertyName", "name"),
    createLabeledStatement: create("LabeledStatement", "label", "statement"),
    createLogicalAnd: by("AmpersandAmpersandToken"),
    createLogicalNot: (operand: ts.Node) => prefix(SyntaxKind.ExclamationToken, operand),
    createMetaProperty: create("MetaProperty", "keywordToken", "name"),
    createMethodDeclaration: create("MethodDeclaration", ...method),
    createModifier: (kind: ts.SyntaxKind) => leaf(kind),
    createNamedImports: create("NamedImports", "elements"),
    createNamespaceImport: create("NamespaceImport", "name"),
    createNewExpression: create("NewExpression", "expression", _, "arguments"),
    createNodeArray: (nodes: readonly ts.Node[]) => Object.assign([...nodes], { pos: -1, end: -1 }),
    createNotEmittedStatement: token("NotEmittedStatement"),
    createNull: token("NullKeyword"),
    createNumericLiteral: text("NumericLiteral"),
    createObjectBindingPattern: create("ObjectBindingPattern", "elements"),
    createObjectLiteralExpression: create("ObjectLiteralExpression", "properties"),
    createOmittedExpression: token("OmittedExpression"),
    createParameterDeclaration: create("Parameter", ...parameter),
    createParenthesizedExpression: create("ParenthesizedExpression", "expression"),
    createPostfixUnaryExpression: create("PostfixUnaryExpression", "operand", "operator"),
    createPrefixMinus: (operand: ts.Node) => prefix(SyntaxKind.MinusToken, operand),
    createPrefixUnaryExpression: prefix,
    createPrivateIdentifier: text("PrivateIdentifier"),
    createPropertyAccessChain: chain(create("PropertyAccessExpression", "expression", "questionDotToken", "name")),
    createPropertyAccessExpression: create("PropertyAccessExpression", "expression", "name"),
    createPropertyAssignment: create("PropertyAssignment", "name", "initializer"),
    createPropertyDeclaration: create("PropertyDeclaration", "modifiers", "name", _, "type", "initializer"),
    createReturnStatement: create("ReturnStatement", "expression"),
    createSpreadElement: create("SpreadElement", "expression"),
    createStrictEquality: by("EqualsEqualsEqualsToken"),
    createStrictInequality: by("ExclamationEqualsEqualsToken"),
    createStringLiteral: text("StringLiteral"),
    createSuper: token("SuperKeyword"),
    createTaggedTemplateExpression: create("TaggedTemplateExpression", "tag", _, "template"),
    createThis: token("ThisKeyword"),
    createThrowStatement: create("ThrowStatement", "expression"),
    createToken: (kind: ts.SyntaxKind) => leaf(kind),
    createTrue: token("TrueKeyword"),
    createTryStatement: create("TryStatement", "tryBlock", "catchClause", "finallyBlock"),
    createTypeOfExpression: create("TypeOfExpression", "expression"),
    createVariableDeclaration: variable,
    createVariableDeclarationList: create("VariableDeclarationList", "declarations", "flags"),
    createVariableStatement: create("VariableStatement", "modifiers", "declarationList"),
    createVoidExpression: voided,
    createVoidZero: () => voided(text("NumericLiteral")(0)),
    createYieldExpression: create("YieldExpression", "asteriskToken", "expression"),
    updateArrowFunction: update(...arrow),
    updateBinaryExpression: update("left", "operatorToken", "right"),
    updateBlock: update("statements"),
    updateCallExpression: update("expression", _, "arguments"),
    updateClassDeclaration: update(...classLike),
    updateClassExpression: update(...classLike),
    updateConstructorDeclaration: update("modifiers", "parameters", "body"),
    updateDecorator: update("expression"),
    updateFunctionDeclaration: update(...signature),
    updateFunctionExpression: update(...signature),
    updateGetAccessorDeclaration: update("modifiers", "name", "parameters", _, "body"),
    updateMethodDeclaration: update(...method),
    updateParameterDeclaration: update(...parameter),
    updatePropertyDeclaration: update("modifiers", "name", _, "type", "initializer"),
    updateReturnStatement: update("expression"),
    updateSetAccessorDeclaration: update("modifiers", "name", "parameters", "body"),
    updateSourceFile: update("statements"),
    updateTaggedTemplateExpression: update("tag", _, "template"),
    updateVariableDeclaration: update("name", _, "type", "initializer"),
  };
  return factory as unknown as Factory;
}
