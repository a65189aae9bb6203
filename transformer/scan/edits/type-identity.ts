// Tells whether two versions of a program mean the same type. Its text is not enough: two modules may each keep a
// `Result` to themselves, and both print alike. So do the types of `"a"` and `"a" as const`.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import type { CheckedProgram } from "../program/checked-program.js";

/** A larger type is not worth the questions, and one that holds itself has no end. */
const MOST_PARTS = 500;

/** Where each named type inside `root` is declared, and which literals widen. Undefined if some part is closed. */
export function identityOf(checked: CheckedProgram, root: CheckerType): string | undefined {
  const parts = [root];
  const places: string[] = [];
  for (const type of parts) {
    const inner = partsOf(checked, type);
    if (!inner || parts.push(...inner) > MOST_PARTS) return undefined;
    places.push(`${placeOf(checked, nameOf(checked, type))}/${inner.length}/${type.freshType === type}`);
  }
  return places.join();
}

function nameOf({ ts }: CheckedProgram, type: CheckerType): CheckerSymbol | undefined {
  const { Class, Interface, Enum, EnumMember, TypeParameter } = ts.SymbolFlags;
  const symbol = type.getSymbol();
  const isNamed = symbol && symbol.flags & (Class | Interface | Enum | EnumMember | TypeParameter);
  return type.aliasSymbol ?? (isNamed ? symbol : undefined);
}

function partsOf(checked: CheckedProgram, type: CheckerType): readonly CheckerType[] | undefined {
  const { ts, checker } = checked;
  if (type.aliasSymbol) return type.aliasTypeArguments ?? [];
  if (type.target && type.flags & ts.TypeFlags.Object) {
    if (nameOf(checked, type) || checker.isTupleType(type)) return checker.getTypeArguments(type);
  }
  if (nameOf(checked, type)) return [];
  if (type.isUnion() || type.isIntersection()) return type.types;
  if (type.flags & ts.TypeFlags.Instantiable) return undefined;
  if (!(type.flags & ts.TypeFlags.Object)) return [];
  const indexed = checker.getIndexInfosOfType(type).map((index) => index.type);
  return [...type.getProperties().map((each) => checker.getTypeOfSymbol(each)), ...indexed];
}

/** By counting nodes, since an edit above a declaration moves it. */
function placeOf({ ts }: CheckedProgram, symbol: CheckerSymbol | undefined): string {
  const declaration = symbol?.declarations?.[0];
  if (!declaration) return "";
  const { fileName, isDeclarationFile } = declaration.getSourceFile();
  if (isDeclarationFile) return `${fileName}:${declaration.pos}`;
  const steps: number[] = [];
  for (let node: ts.Node = declaration; !ts.isSourceFile(node); node = node.parent) {
    let earlier = 0;
    ts.forEachChild(node.parent, (sibling) => sibling === node || void earlier++);
    steps.push(earlier);
  }
  return `${fileName}:${steps.join(".")}`;
}
