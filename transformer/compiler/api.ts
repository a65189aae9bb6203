// The seam to TypeScript: all that scan and emit use of a compiler, besides its checker (checker.ts). To use more, list
// it here, and see that native/ has it. Syntax nodes keep TypeScript's own types.
import { posix } from "node:path";
import type ts from "typescript";

// prettier-ignore
const ENUMERATIONS = [
  "EmitFlags", "InternalSymbolName", "JsxEmit", "ModifierFlags", "ModuleKind", "NodeFlags", "ScriptTarget",
  "SymbolFlags", "SyntaxKind", "TypeFlags", "TypeFormatFlags",
] as const;

// prettier-ignore
const TESTED_NODES = [
  "Accessor", "ArrayBindingPattern", "ArrayLiteralExpression", "ArrowFunction", "AssertionExpression",
  "AwaitExpression", "BinaryExpression", "BindingElement", "BindingName", "Block",
  "BreakOrContinueStatement", "BreakStatement", "CallExpression", "CatchClause", "ClassDeclaration", "ClassElement",
  "ClassExpression", "ClassLike", "ClassStaticBlockDeclaration", "ComputedPropertyName", "ConditionalExpression",
  "ConditionalTypeNode", "ConstructSignatureDeclaration", "ConstructorDeclaration", "Decorator", "DeleteExpression",
  "ElementAccessExpression", "EnumDeclaration", "EnumMember", "ExportAssignment", "ExportDeclaration", "Expression",
  "ExpressionStatement", "ExpressionWithTypeArguments", "ExternalModule", "ExternalModuleReference", "ForInStatement",
  "ForOfStatement", "ForStatement", "FunctionDeclaration", "FunctionExpression", "FunctionLike", "GetAccessor",
  "HeritageClause", "Identifier", "IfStatement", "ImportDeclaration", "ImportEqualsDeclaration",
  "InterfaceDeclaration", "IterationStatement", "JSDoc", "JSDocSignature", "JsxExpression", "JsxOpeningLikeElement",
  "LiteralExpression", "MappedTypeNode", "MetaProperty", "MethodDeclaration", "ModuleBlock", "ModuleDeclaration",
  "NamedExports", "NamedImports", "NewExpression", "NonNullExpression", "NumericLiteral", "ObjectBindingPattern",
  "ObjectLiteralElement", "ObjectLiteralExpression", "OmittedExpression", "OptionalChain", "Parameter",
  "ParenthesizedExpression", "PostfixUnaryExpression", "PrefixUnaryExpression", "PrivateIdentifier",
  "PropertyAccessExpression", "PropertyAssignment", "PropertyDeclaration", "PropertySignature", "ReturnStatement",
  "SatisfiesExpression", "SetAccessor", "ShorthandPropertyAssignment", "SourceFile", "SpreadAssignment",
  "SpreadElement", "Statement", "StringLiteral", "StringLiteralLike", "SwitchStatement", "TaggedTemplateExpression",
  "TemplateExpression", "TemplateHead", "TemplateMiddle", "TemplateMiddleOrTemplateTail", "ThrowStatement", "Token",
  "TryStatement", "TypeAliasDeclaration", "TypeLiteralNode", "TypeOnlyImportDeclaration",
  "TypeOnlyImportOrExportDeclaration", "TypeParameterDeclaration", "TypeQueryNode", "TypeReferenceNode",
  "VariableDeclaration", "VariableDeclarationList", "VariableStatement", "VoidExpression", "YieldExpression",
] as const;

export type NodeTest = `is${(typeof TESTED_NODES)[number]}`;

// prettier-ignore
const SYNTAX_QUESTIONS = [
  "canHaveDecorators", "canHaveModifiers", "findAncestor", "forEachChild", "getCombinedModifierFlags",
  "getDecorators", "getModifiers", "getNameOfDeclaration", "identifierToKeywordKind", "tokenToString",
] as const;

export const SYNTAX_API = [...ENUMERATIONS, ...TESTED_NODES.map((name): NodeTest => `is${name}`), ...SYNTAX_QUESTIONS];

/** What ties a new node to the source: its comments, and its place in the source map. */
// prettier-ignore
export type NodeOrigin =
  | "addSyntheticLeadingComment" | "getOriginalNode" | "getSourceMapRange" | "setEmitFlags" | "setOriginalNode"
  | "setSourceMapRange" | "setTextRange" | "setTokenSourceMapRange";

export interface Compiler extends Pick<typeof ts, (typeof SYNTAX_API)[number] | NodeOrigin | "readJsonConfigFile"> {
  readonly versionMajorMinor: string;
  readonly factory: Pick<Factory, "createIdentifier">;
  readonly sys: Pick<ts.System, "readFile" | "directoryExists">;
  /** In place of a file's `impliedNodeFormat`, which TypeScript 7 does not have. */
  impliedFormatOf?(fileName: string): ts.ResolutionMode;
  visitEachChild<T extends ts.Node>(node: T, visitor: ts.Visitor, context: EmitContext | undefined): T;
}

// prettier-ignore
type Created =
  | "ArrayBindingPattern" | "ArrayLiteralExpression" | "ArrowFunction" | "AwaitExpression" | "BinaryExpression"
  | "BindingElement" | "Block" | "BreakStatement" | "CallChain" | "CallExpression" | "CatchClause"
  | "ClassStaticBlockDeclaration" | "Comma" | "CommaListExpression" | "ComputedPropertyName" | "ConditionalExpression"
  | "ConstructorDeclaration" | "Decorator" | "DeleteExpression" | "ElementAccessChain" | "ElementAccessExpression"
  | "ExpressionStatement" | "False" | "FunctionDeclaration" | "FunctionExpression" | "Identifier" | "IfStatement"
  | "ImportClause" | "ImportDeclaration" | "ImportSpecifier" | "LabeledStatement" | "LogicalAnd" | "LogicalNot"
  | "MetaProperty" | "MethodDeclaration" | "Modifier" | "NamedImports" | "NamespaceImport" | "NewExpression"
  | "NodeArray" | "NotEmittedStatement" | "Null" | "NumericLiteral" | "ObjectBindingPattern"
  | "ObjectLiteralExpression" | "OmittedExpression" | "ParameterDeclaration" | "ParenthesizedExpression"
  | "PostfixUnaryExpression" | "PrefixMinus" | "PrefixUnaryExpression" | "PrivateIdentifier" | "PropertyAccessChain"
  | "PropertyAccessExpression" | "PropertyAssignment" | "PropertyDeclaration" | "ReturnStatement" | "SpreadElement"
  | "StrictEquality" | "StrictInequality" | "StringLiteral" | "Super" | "TaggedTemplateExpression" | "TempVariable"
  | "This" | "ThrowStatement" | "Token" | "True" | "TryStatement" | "TypeOfExpression" | "VariableDeclaration"
  | "VariableDeclarationList" | "VariableStatement" | "VoidExpression" | "VoidZero" | "YieldExpression";

// prettier-ignore
type Updated =
  | "ArrowFunction" | "BinaryExpression" | "Block" | "CallExpression" | "ClassDeclaration" | "ClassExpression"
  | "ConstructorDeclaration" | "Decorator" | "FunctionDeclaration" | "FunctionExpression" | "GetAccessorDeclaration"
  | "MethodDeclaration" | "ParameterDeclaration" | "PropertyDeclaration" | "ReturnStatement"
  | "SetAccessorDeclaration" | "SourceFile" | "TaggedTemplateExpression" | "VariableDeclaration";

export type Factory = Pick<ts.NodeFactory, `create${Created}` | `update${Updated}` | "getGeneratedNameForNode">;

export interface EmitContext extends Pick<ts.TransformationContext, "getCompilerOptions" | "hoistVariableDeclaration"> {
  readonly factory: Factory;
  /** No other transformer can have changed a parsed node, so its text shows all that it holds. */
  readonly isOnlyTransformer?: boolean;
}

export interface Program extends Pick<ts.Program, "getCompilerOptions" | "getCurrentDirectory" | "getSourceFile"> {
  /** TypeScript 7 has the names alone, since each file's syntax must be fetched. Use `fileNamesOf`. */
  getSourceFiles?(): readonly ts.SourceFile[];
  getSourceFileNames?(): readonly string[];
  ownFileNames?(): string[];
}

export function fileNamesOf(program: Program): readonly string[] {
  return program.getSourceFileNames?.() ?? program.getSourceFiles?.().map(({ fileName }) => fileName) ?? [];
}

/** Of the files that the compiler emits. */
export function emittedNamesOf(program: Program): string[] {
  if (program.ownFileNames) return program.ownFileNames();
  const { getSourceFiles, isSourceFileFromExternalLibrary: isInstalled } = program as ts.Program;
  return getSourceFiles().flatMap((file) => (file.isDeclarationFile || isInstalled(file) ? [] : file.fileName));
}

/** An editor's program answers for a referenced project's declaration file with its source. */
export function sameFile(program: Program, name: string): ts.SourceFile | undefined {
  const file = program.getSourceFile(name);
  return file && posix.basename(file.fileName) === posix.basename(name) ? file : undefined;
}
