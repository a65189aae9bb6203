// Where things are declared. The model has no places for members, so this looks at syntax.
import type ts from "typescript";
import { spanOf, walk } from "../../compiler/syntax.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import type { Span } from "../../model/source.js";
import type { ScannedDeclaration } from "../../scan/program/declarations.js";
import type { ScannedMember } from "../../scan/program/members.js";
import type { WeaveResult } from "../../weaver/weave.js";
import type { Referent } from "./pointcut-names.js";

const nameOf = (node: ts.Node): ts.Node => (node as ts.NamedDeclaration).name ?? node;

export function declarationOf(ts: Toolchain, referent: Referent): Span {
  switch (referent.kind) {
    case "type":
      return referent.declaration.span;
    case "parameter":
      return referent.span;
    case "member":
      return spanOf(nameOf((referent.member as ScannedMember).syntax));
    case "pointcut": {
      const { syntax, span } = referent.owner as ScannedDeclaration;
      const names = ts.isClassLike(syntax) ? syntax.members.map(nameOf) : [];
      const name = names.find((each) => (each as ts.Identifier).text === referent.name);
      return name ? spanOf(name) : span;
    }
  }
}

/** Of what the name at `offset` means, as a shadow's span marks it: its name, or a whole constructor. */
export function declarationsAt({ ts, program }: WeaveResult, source: ts.SourceFile, offset: number): Span[] {
  let name: ts.Node | undefined;
  walk(ts, source, (node) => {
    const isAround = node.pos <= offset && offset < node.end;
    if (isAround && ts.isMemberName(node)) name = node;
    return isAround;
  });
  if (!name) return [];
  const checker = program.getTypeChecker();
  const found = checker.getSymbolAtLocation(name);
  const symbol = found && found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
  const nodes = (symbol?.declarations ?? []).flatMap((declaration) => [
    nameOf(declaration),
    ...(ts.isClassLike(declaration) ? declaration.members.filter(ts.isConstructorDeclaration) : []),
  ]);
  return nodes.map(spanOf);
}
