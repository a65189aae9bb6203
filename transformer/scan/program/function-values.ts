// The functions of the program that an argument stands for: written in it, inside its wrappers, or behind its names.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { accessedName, type FunctionWithBody, hasBody, isAccess, unwrap } from "../../compiler/syntax.js";
import { Origins } from "./origins.js";
import { storeIndexOf } from "./store-index.js";
import { ANY_MEMBER } from "./stores.js";
import type { Tables } from "./tables.js";
import { isArrayMethodCall, isCallable, isWrapperCall, wrappedArguments } from "./wrapped-function.js";

export interface FoundFunction {
  readonly code: FunctionWithBody;
  /** The number of wrappers around a literal, or Infinity for a function that was reached through a name. */
  readonly distance: number;
  /** Its key in an object of options. */
  readonly key?: string | undefined;
}

interface Trail extends Omit<FoundFunction, "code"> {
  readonly argument: ts.Expression;
  /** Whether the members of an object count, as they do in a call's options. */
  readonly opensObjects: boolean;
}

export class FunctionValues {
  readonly functions: FoundFunction[] = [];
  /** The arguments, or parts of them, that may hold functions which cannot be followed, such as parameters. */
  readonly untraced = new Set<ts.Node>();
  /** Some wrapper is given several functions, any of which may be the one that it wraps. */
  isAmbiguous = false;
  readonly #origins: Origins;
  readonly #seen = new Set<ts.Node>();

  constructor(private readonly tables: Tables) {
    this.#origins = new Origins(tables, storeIndexOf(tables));
  }

  /** The methods that were read from an object, where a subtype may have another. */
  get methods(): ts.AccessExpression[] {
    return this.#origins.methods.filter((each) => isCallable(this.tables.checker.getTypeAtLocation(each)));
  }

  add(argument: ts.Expression, opensObjects: boolean): this {
    this.#value(argument, { argument, distance: 0, opensObjects });
    return this;
  }

  #value(written: ts.Expression, trail: Trail): void {
    const value = this.tables.ts.isSpreadElement(written) ? written.expression : written;
    for (const origin of this.#origins.of(value)) this.#origin(origin, value, trail);
  }

  #origin(node: ts.Node, written: ts.Expression, trail: Trail): void {
    const { ts } = this.tables;
    if (ts.isIdentifier(node) || isAccess(ts, node)) return this.#lost(node, written, trail);
    if (this.#seen.has(node)) return;
    this.#seen.add(node);
    const items = this.#origins.itemsOf(node);
    if (items) for (const item of items) this.#origin(item, written, trail);
    else if (hasBody(ts, node)) this.#found(node, trail);
    else if (ts.isObjectLiteralExpression(node)) this.#object(node, written, trail);
    else if (ts.isCallExpression(node)) this.#call(node, written, trail);
    else if (trail.opensObjects) this.#module(node, written, trail);
  }

  #found(code: FunctionWithBody, { argument, distance, key }: Trail): void {
    this.functions.push({ code, distance: isWithin(code, argument) ? distance : Infinity, key });
  }

  #lost(name: ts.Node, written: ts.Expression, { argument, opensObjects }: Trail): void {
    const { ts, checker } = this.tables;
    const place = isWithin(name, argument) ? name : isWithin(written, argument) ? written : argument;
    const holdsFunction = (type: CheckerType): boolean => isCallable(type.getNumberIndexType() ?? type);
    const isHandler = ({ flags }: CheckerSymbol): boolean =>
      !(flags & (ts.SymbolFlags.Optional | ts.SymbolFlags.Method));
    const type = checker.getTypeAtLocation(written);
    const isOptions =
      opensObjects && !((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) && !!(type.flags & ts.TypeFlags.Object);
    const options = isOptions ? type.getProperties().filter(isHandler) : [];
    if (holdsFunction(type) || options.some((each) => isCallable(checker.getTypeOfSymbol(each))))
      this.untraced.add(place);
  }

  #object(literal: ts.ObjectLiteralExpression, written: ts.Expression, outer: Trail): void {
    const { ts, members } = this.tables;
    if (!outer.opensObjects) return;
    for (const origin of this.#origins.storedIn(literal, ANY_MEMBER)) this.#origin(origin, written, outer);
    for (const node of literal.properties) {
      const trail = { ...outer, key: node.name && members.nameOf(node) };
      if (ts.isSpreadAssignment(node)) this.#value(node.expression, outer);
      else if (ts.isPropertyAssignment(node)) this.#value(node.initializer, trail);
      else if (ts.isShorthandPropertyAssignment(node)) this.#value(node.name, trail);
      else if (ts.isMethodDeclaration(node) && node.body) this.#found(node as FunctionWithBody, trail);
    }
  }

  #module(node: ts.Node, written: ts.Expression, outer: Trail): void {
    for (const [key, origins] of this.#origins.exportsOf(node) ?? [])
      for (const origin of origins) this.#origin(origin, written, { ...outer, key });
  }

  #call(call: ts.CallExpression, written: ts.Expression, outer: Trail): void {
    const { tables } = this;
    const { ts, checker } = tables;
    const trail = { ...outer, distance: outer.distance + 1, opensObjects: false };
    const callee = unwrap(ts, call.expression);
    if (isAccess(ts, callee) && accessedName(ts, callee) === "bind") return this.#value(callee.expression, trail);
    const item = checker.getTypeAtLocation(call).getNumberIndexType();
    const givesSeveral = !!item && isCallable(item) && !isArrayMethodCall(tables, call);
    const wrapped = givesSeveral || isWrapperCall(tables, call) ? wrappedArguments(tables, call) : [];
    this.isAmbiguous ||= wrapped.length > 1;
    for (const argument of wrapped) this.#value(argument, trail);
    if (wrapped.length) return;
    const products = this.#origins.productsOf(call);
    for (const product of products ?? []) this.#origin(product, written, outer);
    if (!products && this.#isBuiltIn(callee)) this.#lost(call, written, outer);
  }

  /** What a library's function gives is its own. One such as `handlers.get(name)` gives back what the program put in. */
  #isBuiltIn(callee: ts.Expression): boolean {
    const { tables } = this;
    const [declaration] = (isAccess(tables.ts, callee) && tables.symbolAt(callee)?.declarations) || [];
    return !!declaration && tables.declarations.ownerOf(declaration).origin === "global";
  }
}

function isWithin(node: ts.Node, outer: ts.Node): boolean {
  return node.pos >= outer.pos && node.end <= outer.end && node.getSourceFile() === outer.getSourceFile();
}
