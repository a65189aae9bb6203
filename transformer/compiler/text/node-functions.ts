// The functions of the seam that look into a node or change one, for trees that hold made nodes beside parsed ones.
import type ts from "typescript";
import type { Compiler, NodeOrigin } from "../api.js";
import { itemsOf } from "../syntax.js";
import type { TextContext } from "./emit-context.js";
import { createFactory, type SharedFactory } from "./factory.js";
import { asMade, MadeNode } from "./made-node.js";

export interface NodeFunctions extends Pick<
  Compiler,
  NodeOrigin | "forEachChild" | "getDecorators" | "getModifiers" | "visitEachChild"
> {
  readonly factory: SharedFactory;
}

export function nodeFunctions(theirs: Pick<Compiler, "SyntaxKind" | "NodeFlags" | "isDecorator">): NodeFunctions {
  const modifiersOf = (node: ts.Node): readonly ts.ModifierLike[] => itemsOf((node as ts.HasModifiers).modifiers);
  const unlessEmpty = <T>(items: T[]): T[] | undefined => (items.length ? items : undefined);
  /** A parsed node cannot change, and has its own place already. */
  const change = <T extends object>(node: T, changes: Partial<MadeNode>): T =>
    node instanceof MadeNode ? Object.assign(node, changes) : node;
  const getOriginalNode = (node: ts.Node): ts.Node => {
    let found = node;
    while (found instanceof MadeNode && found.original) found = found.original;
    return found;
  };

  return {
    factory: createFactory(theirs),
    forEachChild: (node, visit) => node.forEachChild(visit),
    getDecorators: (node) => unlessEmpty(modifiersOf(node).filter(theirs.isDecorator)),
    getModifiers: (node) =>
      unlessEmpty(modifiersOf(node).filter((each): each is ts.Modifier => !theirs.isDecorator(each))),
    visitEachChild: (node, visitor, context) => (context as TextContext).visitEachChild(node, visitor),

    getOriginalNode: getOriginalNode as Compiler["getOriginalNode"],
    setOriginalNode: (node, original) => change(node, { original }),
    setTextRange: (target, range) => {
      const place = range && { pos: range.pos, end: range.end };
      return Array.isArray(target) ? Object.assign(target, place) : change(target, place ?? {});
    },
    getSourceMapRange: (node) => asMade(node)?.mapRange ?? node,
    setSourceMapRange: (node, mapRange) => change(node, { mapRange }),
    // Emit maps no token but a block's last, sets no flag but NoNestedSourceMaps, and adds only block comments.
    setTokenSourceMapRange: (node, _token, closeBraceRange) => change(node, { closeBraceRange }),
    setEmitFlags: (node) => change(node, { isUnmapped: true }),
    addSyntheticLeadingComment: (node, _kind, comment) => change(node, { comment }),
  };
}
