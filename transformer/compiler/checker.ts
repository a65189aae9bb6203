// The seam to TypeScript's checker: all that Heddle asks of it. There is one object for each symbol, type and
// signature, so `===` compares them.
import type ts from "typescript";

/**
 * A question to TypeScript 7 is a message to another process, and a thousand in one message cost a fifth as much each.
 * These say what is about to be asked. They change no answer.
 */
export interface AskAhead {
  /** With the symbols that any of them are aliases of. */
  symbolsAt(nodes: readonly ts.Node[]): void;
  /** The same for the specifiers of import and export statements. */
  modulesAt(specifiers: readonly ts.StringLiteral[]): void;
  typesAt(nodes: readonly ts.Node[]): void;
  returnTypesOf(declarations: readonly ts.SignatureDeclaration[]): void;
  property(name: string, types: readonly CheckerType[]): void;
}

export interface Checker {
  readonly askAhead?: AskAhead;

  getSymbolAtLocation(node: ts.Node): CheckerSymbol | undefined;
  getShorthandAssignmentValueSymbol(node: ts.Node): CheckerSymbol | undefined;
  resolveName(
    name: string,
    location: ts.Node | undefined,
    meaning: ts.SymbolFlags,
    excludeGlobals: boolean,
  ): CheckerSymbol | undefined;
  getAliasedSymbol(symbol: CheckerSymbol): CheckerSymbol;
  getExportsOfModule(module: CheckerSymbol): readonly CheckerSymbol[];
  tryGetMemberInModuleExports(name: string, module: CheckerSymbol): CheckerSymbol | undefined;

  getTypeAtLocation(node: ts.Node): CheckerType;
  getContextualType(expression: ts.Expression): CheckerType | undefined;
  getTypeFromTypeNode(node: ts.TypeNode): CheckerType;
  getTypeOfAssignmentPattern(pattern: ts.AssignmentPattern): CheckerType;
  getTypeOfSymbol(symbol: CheckerSymbol): CheckerType;
  getDeclaredTypeOfSymbol(symbol: CheckerSymbol): CheckerType;
  getAnyType(): CheckerType;
  getBooleanType(): CheckerType;
  getStringType(): CheckerType;
  getVoidType(): CheckerType;

  getApparentType(type: CheckerType): CheckerType;
  getAwaitedType(type: CheckerType): CheckerType | undefined;
  getBaseConstraintOfType(type: CheckerType): CheckerType | undefined;
  getIndexInfosOfType(type: CheckerType): readonly { readonly type: CheckerType }[];
  getTypeArguments(type: CheckerType): readonly CheckerType[];
  isArrayLikeType(type: CheckerType): boolean;
  isArrayType(type: CheckerType): boolean;
  isTupleType(type: CheckerType): boolean;
  isTypeAssignableTo(source: CheckerType, target: CheckerType): boolean;
  typeToString(type: CheckerType, at?: ts.Node, flags?: ts.TypeFormatFlags): string;

  getResolvedSignature(call: ts.CallLikeExpression): CheckerSignature | undefined;
  getSignatureFromDeclaration(
    declaration: ts.SignatureDeclaration,
  ): Pick<CheckerSignature, "getReturnType"> | undefined;
  isOptionalParameter(parameter: ts.ParameterDeclaration): boolean;
  getConstantValue(member: ts.EnumMember): string | number | undefined;
}

export interface CheckerSymbol {
  readonly name: string;
  readonly escapedName: ts.__String;
  readonly flags: ts.SymbolFlags;
  /** Only TypeScript 7 says this: it is all in declaration files. Their syntax is large, and `declarations` fetches it. */
  readonly isOnlyDeclared?: boolean;
  readonly declarations?: readonly ts.Declaration[] | undefined;
  readonly valueDeclaration?: ts.Declaration | undefined;
  readonly exports?: { get(name: ts.__String): CheckerSymbol | undefined } | undefined;
}

export interface CheckerType {
  readonly flags: ts.TypeFlags;
  readonly aliasSymbol?: CheckerSymbol | undefined;
  readonly aliasTypeArguments?: readonly CheckerType[] | undefined;
  /** For an instance of a generic type, that type. */
  readonly target?: CheckerType | undefined;
  /** Of a class or an interface. */
  readonly typeParameters?: readonly CheckerType[] | undefined;
  /** Of a unique symbol, as a property that it keys is named. */
  readonly escapedName?: ts.__String | undefined;
  /** Of a literal type: the form of it that widens when it is given to a `let`. */
  readonly freshType?: CheckerType | undefined;
  getSymbol(): CheckerSymbol | undefined;
  getProperty(name: string): CheckerSymbol | undefined;
  getProperties(): readonly CheckerSymbol[];
  getCallSignatures(): readonly CheckerSignature[];
  getConstructSignatures(): readonly CheckerSignature[];
  getNumberIndexType(): CheckerType | undefined;
  getNonNullableType(): CheckerType;
  getConstraint(): CheckerType | undefined;
  getDefault(): CheckerType | undefined;
  isClassOrInterface(): boolean;
  isUnion(): this is CheckerType & { readonly types: readonly CheckerType[] };
  isIntersection(): this is CheckerType & { readonly types: readonly CheckerType[] };
  isStringLiteral(): this is CheckerType & { readonly value: string };
  isNumberLiteral(): this is CheckerType & { readonly value: number };
}

export interface CheckerSignature {
  readonly declaration?: ts.Declaration | undefined;
  readonly parameters: readonly CheckerSymbol[];
  readonly typeParameters?: readonly CheckerType[] | undefined;
  getReturnType(): CheckerType;
  getTypeParameterAtPosition(position: number): CheckerType;
}
