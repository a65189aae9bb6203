// The nodes that weaving makes beside parsed ones, which stay as they are: TypeScript 7's are views of its memory.
import type ts from "typescript";
import { cached } from "../../model/collections.js";

export type Child = ts.Node | readonly ts.Node[];
export type Slots = Record<string, Child | undefined>;

/** Every name under which a node of emitted syntax holds a child. */
// prettier-ignore
const SLOT_NAMES = [
  "expression", "name", "modifiers", "statements", "body", "initializer", "left", "right", "operatorToken", "arguments",
  "parameters", "type", "typeParameters", "typeArguments", "members", "heritageClauses", "declarationList", "declarations",
  "elements", "properties", "operand", "condition", "whenTrue", "whenFalse", "thenStatement", "elseStatement", "statement",
  "argumentExpression", "questionDotToken", "asteriskToken", "dotDotDotToken", "questionToken", "postfixToken", "colonToken",
  "exclamationToken", "equalsGreaterThanToken", "propertyName", "tag", "template", "templateSpans", "head", "literal",
  "tryBlock", "catchClause", "finallyBlock", "block", "variableDeclaration", "caseBlock", "clauses", "incrementor",
  "awaitModifier", "label", "types", "objectAssignmentInitializer", "equalsToken", "children", "attributes", "tagName",
  "openingElement", "closingElement", "openingFragment", "closingFragment", "endOfFileToken",
];

/** What a node has besides children, that weaving or printing reads. */
const SCALARS = ["operator", "token", "keywordToken", "isExportEquals"];

const namesByKind = new Map<number, string[]>();

export const isList = (child: Child): child is readonly ts.Node[] => Array.isArray(child);

export class MadeNode {
  pos = -1;
  end = -1;
  flags = 0;
  /** For an updated copy of a parsed node, that node and its children. Their text is copied, but for what changed. */
  parsed: { readonly node: ts.Node; readonly slots: Slots } | undefined;
  original: ts.Node | undefined;
  mapRange: ts.TextRange | undefined;
  closeBraceRange: ts.TextRange | undefined;
  /** Nothing inside it goes into the source map. */
  isUnmapped = false;
  comment: string | undefined;
  /** Of a name or a literal. */
  text: string | undefined;

  constructor(
    readonly kind: ts.SyntaxKind,
    /** The names of its children, in order. */
    public slotNames: readonly string[],
  ) {}

  forEachChild<T>(visit: (child: ts.Node) => T, visitList?: (list: readonly ts.Node[]) => T): T | undefined {
    for (const name of this.slotNames) {
      const child = slotsOf(this)[name];
      if (!child) continue;
      if (isList(child) && !visitList) {
        for (const each of child) {
          const result = visit(each);
          if (result) return result;
        }
      } else {
        const result = isList(child) ? visitList?.(child) : visit(child);
        if (result) return result;
      }
    }
    return undefined;
  }
}

export const slotsOf = (node: ts.Node | MadeNode): Slots => node as unknown as Slots;
export const asNode = <T extends ts.Node = ts.Node>(made: MadeNode): T => made as unknown as T;
export const asMade = (node: object): MadeNode | undefined => (node instanceof MadeNode ? node : undefined);

/** In order, with each list as one. */
export function childrenOf(node: ts.Node): Child[] {
  const children: Child[] = [];
  const add = (child: Child): void => void children.push(child);
  node.forEachChild(add, add);
  return children;
}

/** A copy of `node` to change. */
export function copyOf(node: ts.Node): MadeNode {
  const made = asMade(node);
  if (made) return Object.assign(new MadeNode(made.kind, made.slotNames), made, { original: node });
  const children = childrenOf(node);
  const names = children.map((child, index) => slotNameOf(node, child) ?? `child${index}`);
  const copy = new MadeNode(node.kind, names);
  const slots: Slots = {};
  names.forEach((name, index) => (slotsOf(copy)[name] = slots[name] = children[index]));
  for (const name of SCALARS) slotsOf(copy)[name] = slotsOf(node)[name];
  copy.pos = node.pos;
  copy.end = node.end;
  copy.flags = node.flags;
  copy.parsed = { node, slots };
  copy.original = node;
  return copy;
}

/** Undefined for a part of syntax that is newer than the list. Weaving never asks for that by name. */
function slotNameOf(node: ts.Node, child: Child): string | undefined {
  const holds = (name: string): boolean => slotsOf(node)[name] === child;
  const usual = cached(namesByKind, node.kind, () => []);
  const known = usual.find(holds);
  const found = known ?? SLOT_NAMES.find(holds);
  if (found && !known) usual.push(found);
  return found;
}

/** `node` itself if `changes` are none. */
export function updated<T extends ts.Node>(node: T, changes: Slots): T {
  const isEmpty = (child: Child | undefined): boolean => !child || (isList(child) && !child.length);
  let copy: MadeNode | undefined;
  for (const name in changes) {
    const was = slotsOf(node)[name];
    const is = changes[name];
    if (is === was || (isEmpty(is) && isEmpty(was))) continue;
    copy ??= copyOf(node);
    slotsOf(copy)[name] = is;
    if (!copy.slotNames.includes(name)) copy.slotNames = [...copy.slotNames, name];
  }
  return copy ? asNode(copy) : node;
}
