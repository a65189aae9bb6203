// Most decorator metadata names a class or a primitive, which no inference can change. Its file need not be emitted twice.
import type ts from "typescript";
import { walk } from "../syntax.js";
import { DECORATOR, searchFor } from "../word-search.js";
import type { NativeProgram } from "./program.js";

const searchForDecorators = searchFor([DECORATOR]);

/** Those of `files` in which a decorated declaration has a type that may follow from an inferred one. */
export function withInferredMetadata(program: NativeProgram, files: readonly string[]): string[] {
  const { ts } = program.host;
  const checker = program.getTypeChecker();
  const names = files.map((file) => typeNamesIn(program, program.getSourceFile(file) as ts.SourceFile));
  checker.askAhead.symbolsAt(names.flat());
  const isSettled = (name: ts.Node): boolean => {
    const found = checker.getSymbolAtLocation(name);
    const symbol = found && found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
    if (!symbol) return false;
    if (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum)) return true;
    if (!(symbol.flags & ts.SymbolFlags.Interface)) return false;
    return !!symbol.isOnlyDeclared || !!symbol.declarations?.every(standsAlone);
  };
  const standsAlone = (node: ts.Node): boolean => ts.isInterfaceDeclaration(node) && !node.heritageClauses;
  return files.filter((_, index) => !names[index]?.every(isSettled));
}

function typeNamesIn({ host: { ts } }: NativeProgram, file: ts.SourceFile): ts.Node[] {
  const mentions = searchForDecorators(file);
  const described = new Set<ts.Node>();
  walk(ts, file, (node) => {
    if (!ts.isDecorator(node)) return mentions(node);
    const holder = ts.isParameter(node.parent) ? node.parent.parent : node.parent;
    // An accessor may have its type from the other of its pair.
    const isRelated = ts.isAccessor(holder) ? ts.isAccessor : ts.isConstructorDeclaration;
    const owner = ts.isAccessor(holder) ? holder.parent : holder;
    for (const each of ts.isClassLike(owner) ? owner.members.filter((member) => isRelated(member)) : [holder])
      described.add(each);
    return true;
  });
  const names: ts.Node[] = [];
  for (const declaration of described) {
    const { type, parameters = [] } = declaration as Partial<ts.MethodDeclaration>;
    for (const written of [type, ...parameters.map((each) => each.type)].filter((each) => !!each)) {
      walk(ts, written, (node) => {
        if (!ts.isTypeReferenceNode(node)) return true;
        names.push(ts.isIdentifier(node.typeName) ? node.typeName : node.typeName.right);
        // The type of a rest parameter is that of its elements.
        return !!(written.parent as Partial<ts.ParameterDeclaration>).dotDotDotToken;
      });
    }
  }
  return names;
}
