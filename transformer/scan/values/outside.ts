// What the program does not declare: the values of packages and of the platform.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { dottedName, isNameOrAccess, spanOf, unwrap } from "../../compiler/syntax.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { isCallable } from "../program/wrapped-function.js";
import type { Engine, Escape } from "./engine.js";
import { FOREIGN, type Primitive, UNKNOWN, type Value } from "./values.js";

type Invoked = ts.CallExpression | ts.NewExpression;

/** They neither change what they are given nor hand it back. */
const ONLY_READS =
  /^(console\.\w+|JSON\.\w+|Array\.isArray|Object\.(keys|hasOwn|getOwnPropertyNames|isFrozen)|Reflect\.(\w*[mM]etadata|has|ownKeys)|String|Boolean|Number|structuredClone)$/;

/** All that a declaration file keeps of a constant is its literal type. */
export function constantByType({ checker }: CheckedProgram, node: ts.Node): Primitive | undefined {
  const type = checker.getTypeAtLocation(node);
  if (type.isNumberLiteral()) return { kind: "primitive", value: type.value };
  if (!type.isStringLiteral()) return undefined;
  return { kind: "primitive", value: type.value, pieces: [{ text: type.value, spanAt: () => spanOf(node) }] };
}

export function calledSymbol(checked: CheckedProgram, { expression }: Invoked): CheckerSymbol | undefined {
  const { ts } = checked;
  const callee = unwrap(ts, expression);
  if (ts.isElementAccessExpression(callee)) return checked.symbolAt(callee.argumentExpression);
  return isNameOrAccess(ts, callee) ? checked.symbolAt(callee) : undefined;
}

/** A package's function gives something of its own. One such as a map's `get` gives back what the program put in. */
export function foreignResult(engine: Engine, call: Invoked): Value {
  const { checked } = engine;
  const symbol = calledSymbol(checked, call);
  const handsBack = (each: CheckerSymbol): boolean =>
    checked.homeOf(each) === "language" || !!each.declarations?.some((node) => returnsWhatItHolds(checked.ts, node));
  return symbol && engine.shared(symbol, "handsBack", () => handsBack(symbol)) ? UNKNOWN : FOREIGN;
}

/** Whether it is declared to return a type parameter, as a container's `resolve<T>(): T` is. */
function returnsWhatItHolds(ts: Compiler, declaration: ts.Node): boolean {
  const { type } = declaration as Partial<ts.PropertySignature>;
  const signature = type && ts.isFunctionLike(type) ? type : declaration;
  if (!ts.isFunctionLike(signature) || !signature.type) return false;
  const parameters = [signature, declaration.parent]
    .flatMap((each) => [...((each as Partial<ts.SignatureDeclaration>).typeParameters ?? [])])
    .map(({ name }) => name.text);
  const isParameter = (node: ts.TypeNode): boolean => {
    const { types, elementType } = node as Partial<
      Pick<ts.UnionTypeNode, "types"> & Pick<ts.ArrayTypeNode, "elementType">
    >;
    if (types) return node.kind === ts.SyntaxKind.UnionType && types.some(isParameter);
    if (elementType) return isParameter(elementType);
    if (!ts.isTypeReferenceNode(node) || !ts.isIdentifier(node.typeName)) return false;
    const { typeName, typeArguments = [] } = node;
    return parameters.includes(typeName.text) || (typeName.text === "Promise" && typeArguments.some(isParameter));
  };
  return isParameter(signature.type);
}

/** What becomes of an argument of a function that is not the program's. */
export function foreignEscape(checked: CheckedProgram, call: Invoked): Escape {
  if (ONLY_READS.test(dottedName(checked.ts, call.expression) ?? "")) return "kept";
  const symbol = calledSymbol(checked, call);
  if (symbol && ["language", "node"].includes(checked.homeOf(symbol))) return "lost";
  // What makes a decorator or a middleware only keeps its options, where `merge(options, more)` changes them.
  return isCallable(checked.checker.getTypeAtLocation(call)) ? "kept" : "package";
}
