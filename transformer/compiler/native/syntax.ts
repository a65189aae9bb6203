// TypeScript 7's syntax API, in the shape of the seam.
import type ts from "typescript";
import type { Compiler, NodeTest } from "../api.js";
import { type NodeFunctions, nodeFunctions } from "../text/node-functions.js";
import type { NativeModules } from "./modules.js";

type Kind = keyof typeof ts.SyntaxKind;

/** What 7 has under another name, or not at all. */
const KIND_TESTS: Partial<Record<NodeTest, readonly Kind[]>> = {
  isAccessor: ["GetAccessor", "SetAccessor"],
  isClassLike: ["ClassDeclaration", "ClassExpression"],
  isGetAccessor: ["GetAccessor"],
  isParameter: ["Parameter"],
  isPropertySignature: ["PropertySignature"],
  isSetAccessor: ["SetAccessor"],
  isStringLiteralLike: ["StringLiteral", "NoSubstitutionTemplateLiteral"],
};

export type NativeSyntax = Omit<Compiler, "sys" | "readJsonConfigFile"> & NodeFunctions;

export function nativeSyntax({ ast, sync, version }: NativeModules): NativeSyntax {
  // Its node tests come after those of `sync`, which has tests of types by the same names.
  const theirs = { ...sync, ...ast } as unknown as Compiler;
  const { SyntaxKind } = theirs;
  const tests = Object.entries(KIND_TESTS).map(([name, kinds]) => {
    const [first, second = first] = kinds.map((kind) => SyntaxKind[kind]);
    return [name, ({ kind }: ts.Node) => kind === first || kind === second];
  });
  const isHole = (node: ts.Node): boolean =>
    node.kind === SyntaxKind.BindingElement && !(node as ts.BindingElement).name;

  return {
    ...theirs,
    ...(Object.fromEntries(tests) as Pick<Compiler, "isAccessor">),
    ...nodeFunctions(theirs),
    versionMajorMinor: version.split(".", 2).join("."),
    isBindingElement: (node): node is ts.BindingElement => node.kind === SyntaxKind.BindingElement && !isHole(node),
    isOmittedExpression: (node): node is ts.OmittedExpression =>
      node.kind === SyntaxKind.OmittedExpression || isHole(node),
  };
}
