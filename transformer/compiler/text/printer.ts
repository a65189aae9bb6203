// Prints a woven file as TypeScript. What was parsed is copied as it was written, so syntax that Heddle has never
// heard of passes through. An updated node is its old text with the changed children put in. Only new nodes are printed.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import { isFromComment } from "../syntax.js";
import { endOfHeader, endOfBlankLines, endOfTrailing, isBlankLineAt } from "./comments.js";
import { asMade, asNode, isList, type MadeNode, type Slots, slotsOf } from "./made-node.js";
import type { Parentheses } from "./parentheses.js";
import type { Part } from "./templates.js";
import { WovenText } from "./woven-text.js";

export interface PrinterTools {
  readonly ts: Compiler;
  readonly templates: ReadonlyMap<ts.SyntaxKind, readonly Part[]>;
  readonly parentheses: Parentheses;
  skipTrivia(text: string, position: number): number;
}

/** Gives what goes after a file's last statement. */
export type Epilogue = (printed: WovenText) => string;

export function printFile(
  tools: PrinterTools,
  source: ts.SourceFile,
  woven: ts.SourceFile,
  epilogue: Epilogue,
): WovenText {
  return new Printer(tools, source).print(woven, epilogue);
}

class Printer {
  readonly #ts: Compiler;
  readonly #text: string;
  readonly #out: WovenText;
  readonly #headerEnd: number;
  readonly #isJavaScript: boolean;
  /** The positions of nodes whose leading comments have been written. */
  readonly #commented = new Set<number>();

  constructor(
    private readonly tools: PrinterTools,
    source: ts.SourceFile,
  ) {
    this.#ts = tools.ts;
    this.#text = source.text;
    this.#out = new WovenText(this.#text);
    this.#headerEnd = endOfHeader(this.#text);
    this.#isJavaScript = !!(source.flags & tools.ts.NodeFlags.JavaScriptFile);
  }

  print({ statements }: ts.SourceFile, epilogue: Epilogue): WovenText {
    this.#out.copy(0, this.#headerEnd);
    if (this.#headerEnd) this.#out.write("\n");
    this.#lines(statements);
    // Ahead of the last comments, which would be erased along with a type after them.
    const ending = epilogue(this.#out);
    if (ending) this.#out.write(`${ending}\n`);
    const rest = Math.max(this.#headerEnd, endOfTrailing(this.#text, statements.end));
    this.#out.copy(endOfBlankLines(this.#text, rest), this.#text.length);
    return this.#out;
  }

  #startOf({ pos }: ts.ReadonlyTextRange): number {
    return this.tools.skipTrivia(this.#text, pos);
  }

  /** In JavaScript, TypeScript 7 makes nodes of what JSDoc says. They are in the text only as comments. */
  #isWritten(node: ts.Node): boolean {
    return !this.#isJavaScript || !isFromComment(this.#ts, node);
  }

  #child(parent: ts.Node, slot: string, child: ts.Node): void {
    if (child.kind === this.#ts.SyntaxKind.Identifier) return this.#node(child);
    const { parentheses } = this.tools;
    const isAmbiguous = parentheses.mayPassForCall(parent, slot, child);
    if (!isAmbiguous && !parentheses.areNeeded(parent, slot, child)) return this.#node(child);
    this.#out.write(isAmbiguous ? "[(" : "(");
    this.#node(child);
    this.#out.write(isAmbiguous ? ")][0]" : ")");
  }

  #node(node: ts.Node): void {
    const out = this.#out;
    const made = asMade(node);
    if (!made) return out.copy(this.#startOf(node), node.end);
    if (made.comment) out.write(`/*${made.comment}*/ `);
    const range = made.mapRange ?? made;
    if (made.isUnmapped) out.unmapped++;
    if (range.pos >= 0) out.markStart(this.#startOf(range));
    if (made.parsed && this.#continuesOperation(made)) this.#operations(made);
    else if (made.parsed && this.#canSplice(made, made.parsed.slots))
      this.#splice(made, made.parsed.node, made.parsed.slots);
    else this.#fresh(made);
    if (range.pos >= 0) out.markEnd(range.end);
    if (made.isUnmapped) out.unmapped--;
  }

  /** An updated `a + b + c`, whose left side is the updated `a + b` and no more. */
  #continuesOperation(made: MadeNode): boolean {
    const node = asNode(made);
    if (!this.#ts.isBinaryExpression(node)) return false;
    const { parsed, comment, mapRange, isUnmapped } = asMade(node.left) ?? {};
    const isInPlace = !!parsed && parsed.node === made.parsed?.slots.left && this.#ts.isBinaryExpression(parsed.node);
    return (
      isInPlace && !comment && !mapRange && !isUnmapped && !this.tools.parentheses.areNeeded(node, "left", node.left)
    );
  }

  /** Without recursion down the left sides, which generated code makes thousands long. */
  #operations(outermost: MadeNode): void {
    const outer: MadeNode[] = [];
    let first = outermost;
    for (; this.#continuesOperation(first); first = slotsOf(first).left as unknown as MadeNode) outer.push(first);
    this.#node(asNode(first));
    for (const made of outer.reverse()) {
      const { node, slots } = made.parsed as NonNullable<MadeNode["parsed"]>;
      this.#splice(made, node, { ...slots, left: slotsOf(made).left }, (slots.left as ts.Node).end);
    }
  }

  /** Each child that has changed must have an old one whose place it can take. */
  #canSplice(made: MadeNode, before: Slots): boolean {
    return made.slotNames.every((name) => {
      const [was, is] = [before[name], slotsOf(made)[name]];
      return was === is || (!!was && (isList(was) || (!!is && this.#isWritten(was))));
    });
  }

  #splice(made: MadeNode, parsed: ts.Node, before: Slots, from = this.#startOf(parsed)): void {
    const out = this.#out;
    const parent = asNode(made);
    let position = from;
    const replace = (slot: string, was: ts.Node, is: ts.Node): void => {
      out.copy(position, this.#startOf(was));
      this.#commented.add(was.pos);
      this.#child(parent, slot, is);
      position = was.end;
    };
    for (const slot of made.slotNames) {
      const [was, is = []] = [before[slot], slotsOf(made)[slot]];
      if (!was || was === is) continue;
      if (!isList(was)) {
        replace(slot, was, is as ts.Node);
        continue;
      }
      const [olds, items] = [was, is as readonly ts.Node[]].map((list) =>
        [...list].filter((each) => this.#isWritten(each)),
      ) as [ts.Node[], ts.Node[]];
      const { pos, end } = was as ts.NodeArray<ts.Node>;
      if (this.#holdsLines(parent, slot)) {
        out.copy(position, endOfTrailing(this.#text, pos));
        this.#lines(items);
        position = endOfBlankLines(this.#text, endOfTrailing(this.#text, end));
      } else if (olds.length === items.length) {
        for (const [index, old] of olds.entries())
          if (old !== items[index]) replace(slot, old, items[index] as ts.Node);
      } else {
        out.copy(position, olds[0] ? this.#startOf(olds[0]) : pos);
        this.#list(parent, slot, items, slot === "modifiers" ? " " : ", ");
        position = Math.max(position, end);
      }
    }
    out.copy(position, parsed.end);
  }

  #holdsLines(parent: ts.Node, slot: string): boolean {
    return slot === "statements" || (slot === "members" && this.#ts.isClassLike(parent));
  }

  #list(parent: ts.Node, slot: string, items: readonly ts.Node[], separator: string): void {
    let isFirst = true;
    for (const item of items) {
      if (!this.#isWritten(item)) continue;
      if (!isFirst) this.#out.write(separator);
      isFirst = false;
      this.#child(parent, slot, item);
    }
    if (items.length && this.#ts.isOmittedExpression(items.at(-1) as ts.Node)) this.#out.write(",");
  }

  /** Statements or a class's members, each with its comments, and each ended so that the next cannot continue it. */
  #lines(items: readonly ts.Node[]): void {
    const out = this.#out;
    out.markLayout("open");
    for (const item of items) {
      if (!this.#isWritten(item) || item.kind === this.#ts.SyntaxKind.NotEmittedStatement) continue;
      const { pos, end } = item;
      const hasComments = pos >= 0 && !this.#commented.has(pos);
      const after = pos > 0 ? endOfTrailing(this.#text, pos) : this.#headerEnd;
      if (out.text) out.write(hasComments && pos && isBlankLineAt(this.#text, after) ? "\n\n" : "\n");
      out.markLayout("item");
      if (hasComments) {
        this.#commented.add(pos);
        out.copy(endOfBlankLines(this.#text, after), this.#startOf(item));
      }
      this.#node(item);
      if (this.#lacksSemicolon(item)) out.write(";");
      if (hasComments) out.copy(end, endOfTrailing(this.#text, end));
    }
    out.write("\n");
    out.markLayout("close");
  }

  #lacksSemicolon(item: ts.Node): boolean {
    const ts = this.#ts;
    const made = asMade(item);
    const { elseStatement, thenStatement, statement, body } = slotsOf(item);
    const last = item.kind === ts.SyntaxKind.DoStatement ? undefined : (elseStatement ?? thenStatement ?? statement);
    if (last) return this.#lacksSemicolon(last as ts.Node);
    if ((made && !made.parsed) || this.#text[item.end - 1] === ";") return false;
    if (made?.parsed && !this.#canSplice(made, made.parsed.slots)) return false;
    const endsInBlock =
      body ??
      (ts.isBlock(item) ||
        ts.isClassLike(item) ||
        ts.isTryStatement(item) ||
        ts.isSwitchStatement(item) ||
        ts.isEnumDeclaration(item) ||
        ts.isInterfaceDeclaration(item));
    return !endsInBlock;
  }

  #fresh(made: MadeNode): void {
    const ts = this.#ts;
    const { kind, text } = made;
    if (text !== undefined) return this.#out.write(kind === ts.SyntaxKind.StringLiteral ? quoted(text) : text);
    const template = this.tools.templates.get(kind);
    if (template) return this.#fill(made, template);
    const word = ts.tokenToString(kind);
    if (word === undefined) throw new Error(`a ${ts.SyntaxKind[kind]} cannot be printed`);
    this.#out.write(word);
  }

  #fill(made: MadeNode, template: readonly Part[]): void {
    const out = this.#out;
    const parent = asNode(made);
    for (const part of template) {
      if (typeof part === "string") {
        if (part === "}" && made.closeBraceRange) out.markStart(made.closeBraceRange.pos);
        else if (part === "}" && made.pos >= 0) out.markStart(made.end - 1);
        out.write(part);
      } else if ("optional" in part) {
        if (part.optional.some((each) => this.#isFilled(made, each))) this.#fill(made, part.optional);
      } else {
        const { slot, separator } = part;
        const child = this.#wordFor(parent, slot) ?? slotsOf(made)[slot];
        if (!child) continue;
        if (typeof child === "string") out.write(child);
        else if (!isList(child)) this.#child(parent, slot, child);
        else if (this.#holdsLines(parent, slot)) this.#linesOfBlock(made, child);
        else this.#list(parent, slot, child, separator);
      }
    }
  }

  /** With the comments that belong to no statement, if the list stands for one that was parsed. */
  #linesOfBlock({ end: blockEnd }: MadeNode, items: readonly ts.Node[]): void {
    const { pos = -1, end = -1 } = items as Partial<ts.NodeArray<ts.Node>>;
    if (pos >= 0) this.#out.copy(pos, endOfTrailing(this.#text, pos));
    this.#lines(items);
    if (end < 0 || blockEnd <= end) return;
    this.#out.copy(endOfBlankLines(this.#text, endOfTrailing(this.#text, end)), blockEnd - 1);
  }

  #isFilled(made: MadeNode, part: Part): boolean {
    const child = typeof part === "object" && "slot" in part ? slotsOf(made)[part.slot] : undefined;
    return !!child && (isList(child) ? child.some((each) => this.#isWritten(each)) : this.#isWritten(child));
  }

  /** For the parts of a template that are no nodes. */
  #wordFor(node: ts.Node, slot: string): string | undefined {
    const { NodeFlags, tokenToString } = this.#ts;
    if (slot === "dot") return slotsOf(node).questionDotToken ? "?." : ".";
    if (slot === "operator") return tokenToString((node as ts.PrefixUnaryExpression).operator);
    if (slot !== "keyword") return undefined;
    return node.flags & NodeFlags.Const ? "const" : node.flags & NodeFlags.Let ? "let" : "var";
  }
}

function quoted(text: string): string {
  if (/^[ !#-[\]-~]*$/.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (line) => `\\u${line.charCodeAt(0).toString(16)}`);
}
