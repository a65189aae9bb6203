// TypeScript 7's checker, in the shape of the seam.
import type ts from "typescript";
import { cached, once } from "../../model/collections.js";
import type { Compiler } from "../api.js";
import type { AskAhead, Checker, CheckerSignature } from "../checker.js";
import { writtenTypeOf } from "../syntax.js";
import { fill, learn } from "./bulk.js";
import { CheckerObjects, type NativeSignature, type NativeSymbol, type NativeType } from "./checker-objects.js";
import type { Ast, RawApi, RawChecker, Sync } from "./modules.js";

/** The seam's nodes have TypeScript 6's types. */
const remote = (node: ts.Node | undefined): never => node as never;

/** Files of one kind in one folder mean the same module by the same words. Undefined if the statement says more. */
function resolutionKeyOf(specifier: ts.StringLiteral): string | undefined {
  const { attributes, importClause } = specifier.parent as ts.ImportDeclaration;
  const { fileName } = specifier.getSourceFile();
  const place = fileName.slice(0, fileName.lastIndexOf("/")) + fileName.slice(fileName.lastIndexOf("."));
  return attributes ? undefined : `${place}\0${importClause?.phaseModifier}\0${specifier.text}`;
}

export class NativeChecker implements Checker {
  readonly #raw: RawChecker;
  readonly #objects: CheckerObjects;
  readonly #symbols = new Map<ts.Node, NativeSymbol | undefined>();
  readonly #types = new Map<ts.Node, NativeType>();
  readonly #signatures = new Map<ts.Node, NativeSignature>();
  readonly #returnTypes = new Map<ts.Node, NativeType>();

  constructor(
    private readonly ts: Compiler,
    private readonly api: RawApi,
    project: Sync.Project,
  ) {
    this.#raw = project.checker;
    this.#objects = new CheckerObjects(project);
  }

  readonly askAhead: AskAhead = {
    symbolsAt: (nodes) => {
      const { optionalSymbol, symbol } = this.#objects;
      fill(this.#symbols, nodes, (part) =>
        this.#raw.getSymbolAtLocation(part as unknown[] as Ast.Node[]).map(optionalSymbol),
      );
      const aliases = nodes
        .flatMap((node) => this.#symbols.get(node) ?? [])
        .filter(({ flags }) => flags & this.ts.SymbolFlags.Alias);
      learn(aliases, "aliased", (part) =>
        this.api.batch(...part.map(({ raw }) => this.#raw.getAliasedSymbol.gen(raw))).map(symbol),
      );
    },
    modulesAt: (specifiers) => {
      const firsts = new Map<unknown, ts.Node>();
      const asked = specifiers.map((each) => cached(firsts, resolutionKeyOf(each) ?? each, () => each));
      this.askAhead.symbolsAt([...firsts.values()]);
      specifiers.forEach((each, index) => this.#symbols.set(each, this.#symbols.get(asked[index] as ts.Node)));
    },
    typesAt: (nodes) =>
      fill(this.#types, nodes, (part) =>
        this.#raw.getTypeAtLocation(part as unknown[] as Ast.Node[]).map(this.#objects.type),
      ),
    // Types at nodes come cheaper than signatures, so a written return type is asked for as a node.
    returnTypesOf: (declarations) => {
      this.askAhead.typesAt(declarations.flatMap((each) => writtenTypeOf(this.ts, each) ?? []));
      const inferred = declarations.filter((each) => !writtenTypeOf(this.ts, each));
      fill(this.#returnTypes, inferred, (part) => {
        const signatures = this.api.batch(
          ...part.map((each) => this.#raw.getSignatureFromDeclaration.gen(remote(each))),
        );
        return this.api.batch(...signatures.map((each) => each.getReturnType.gen())).map(this.#objects.type);
      });
    },
    property: (name, types) =>
      learn(types as readonly NativeType[], `.${name}`, (part) =>
        this.api.batch(...part.map(({ raw }) => raw.getProperty.gen(name))).map(this.#objects.optionalSymbol),
      ),
  };

  getSymbolAtLocation(node: ts.Node): NativeSymbol | undefined {
    return cached(this.#symbols, node, () =>
      this.#objects.optionalSymbol(this.#raw.getSymbolAtLocation(node as unknown as Ast.Node)),
    );
  }

  getShorthandAssignmentValueSymbol(node: ts.Node): NativeSymbol | undefined {
    return this.#objects.optionalSymbol(this.#raw.getShorthandAssignmentValueSymbol(remote(node)));
  }

  resolveName(
    name: string,
    location: ts.Node | undefined,
    meaning: ts.SymbolFlags,
    excludeGlobals: boolean,
  ): NativeSymbol | undefined {
    return this.#objects.optionalSymbol(
      this.#raw.resolveName(name, meaning as number, remote(location), excludeGlobals),
    );
  }

  getAliasedSymbol(symbol: NativeSymbol): NativeSymbol {
    return symbol.remember("aliased", () => this.#objects.symbol(this.#raw.getAliasedSymbol(symbol.raw)));
  }

  getExportsOfModule(module: NativeSymbol): readonly NativeSymbol[] {
    return module.remember("exports", () => this.#raw.getExportsOfModule(module.raw).map(this.#objects.symbol));
  }

  tryGetMemberInModuleExports(name: string, module: NativeSymbol): NativeSymbol | undefined {
    return module.remember(`.${name}`, () =>
      this.#objects.optionalSymbol(this.#raw.getMemberInModuleExports(module.raw, name)),
    );
  }

  getTypeAtLocation(node: ts.Node): NativeType {
    return cached(this.#types, node, () =>
      this.#objects.type(this.#raw.getTypeAtLocation(node as unknown as Ast.Node)),
    );
  }

  getContextualType(expression: ts.Expression): NativeType | undefined {
    return this.#objects.optionalType(this.#raw.getContextualType(remote(expression)));
  }

  getTypeFromTypeNode(node: ts.TypeNode): NativeType {
    return this.#objects.type(this.#raw.getTypeFromTypeNode(remote(node)));
  }

  getTypeOfAssignmentPattern(pattern: ts.AssignmentPattern): NativeType {
    return this.#objects.optionalType(this.#raw.getTypeOfAssignmentPattern(remote(pattern))) ?? this.getAnyType();
  }

  getTypeOfSymbol(symbol: NativeSymbol): NativeType {
    return symbol.remember("type", () => this.#objects.type(this.#raw.getTypeOfSymbol(symbol.raw)));
  }

  getDeclaredTypeOfSymbol(symbol: NativeSymbol): NativeType {
    return symbol.remember("declaredType", () => this.#objects.type(this.#raw.getDeclaredTypeOfSymbol(symbol.raw)));
  }

  readonly getAnyType = once(() => this.#objects.type(this.#raw.getAnyType()));
  readonly getBooleanType = once(() => this.#objects.type(this.#raw.getBooleanType()));
  readonly getStringType = once(() => this.#objects.type(this.#raw.getStringType()));
  readonly getVoidType = once(() => this.#objects.type(this.#raw.getVoidType()));

  getApparentType(type: NativeType): NativeType {
    return type.remember("apparent", () => this.#objects.type(this.#raw.getApparentType(type.raw)));
  }

  getAwaitedType(type: NativeType): NativeType | undefined {
    return type.remember("awaited", () => this.#objects.optionalType(this.#raw.getAwaitedType(type.raw)));
  }

  getBaseConstraintOfType(type: NativeType): NativeType | undefined {
    return type.getConstraint();
  }

  getIndexInfosOfType(type: NativeType): readonly { readonly type: NativeType }[] {
    return type.remember("indexes", () =>
      this.#raw.getIndexInfosOfType(type.raw).map(({ valueType }) => ({ type: this.#objects.type(valueType) })),
    );
  }

  getTypeArguments(type: NativeType): readonly NativeType[] {
    return type.remember("arguments", () =>
      this.#raw.getTypeArguments(type.raw as Sync.TypeReference).map(this.#objects.type),
    );
  }

  isArrayLikeType(type: NativeType): boolean {
    return type.remember("isArrayLike", () => this.#raw.isArrayLikeType(type.raw));
  }

  /** That depends only on which generic type it is an instance of. */
  isArrayType({ target }: NativeType): boolean {
    const isArray = (type: NativeType): boolean =>
      !!type.getSymbol()?.name.endsWith("Array") && this.#raw.isArrayType(type.raw);
    return !!target && target.remember("isArray", () => isArray(target));
  }

  isTupleType(type: NativeType): boolean {
    return type.raw.isTupleType();
  }

  isTypeAssignableTo(source: NativeType, target: NativeType): boolean {
    return (
      source === target ||
      source.remember(`to ${target.raw.id}`, () => this.#raw.isTypeAssignableTo(source.raw, target.raw))
    );
  }

  typeToString(type: NativeType, at?: ts.Node, flags?: ts.TypeFormatFlags): string {
    const print = (): string => this.#raw.typeToString(type.raw, remote(at), flags as number | undefined);
    return at ? print() : type.remember(`text ${flags}`, print);
  }

  getResolvedSignature(call: ts.CallLikeExpression): NativeSignature {
    return cached(this.#signatures, call, () => this.#objects.signature(this.#raw.getResolvedSignature(remote(call))));
  }

  getSignatureFromDeclaration(declaration: ts.SignatureDeclaration): Pick<CheckerSignature, "getReturnType"> {
    const written = writtenTypeOf(this.ts, declaration);
    const infer = (): NativeType =>
      this.#objects.type(this.#raw.getSignatureFromDeclaration(remote(declaration)).getReturnType());
    return {
      getReturnType: () => (written ? this.getTypeAtLocation(written) : cached(this.#returnTypes, declaration, infer)),
    };
  }

  isOptionalParameter(parameter: ts.ParameterDeclaration): boolean {
    return this.#raw.isOptionalParameter(remote(parameter));
  }

  getConstantValue(member: ts.EnumMember): string | number | undefined {
    return this.#raw.getConstantValue(remote(member));
  }
}
