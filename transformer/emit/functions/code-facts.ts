// What a function's code depends on, which decides how far it can be moved. Each answer errs towards "yes".
// Few words are ever asked about, so only the syntax around those is visited.
import type ts from "typescript";
import {
  boundNames,
  isAccess,
  isAssignmentOperator,
  isIncrement,
  isTypeOnly,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { type Mentions, searchIn } from "../../compiler/word-search.js";
import type { NameSet } from "../../model/collections.js";
import type { FileContext } from "../file/file-context.js";

const ANYWHERE: Mentions = () => true;

export class Facts {
  readonly #mentioned = new Set<string>();
  readonly #declared = new Set<string>();
  readonly #vars = new Set<string>();
  readonly #assigned = new Set<string>();
  /** Of `this`, `super`, `try`, `#` and the `target` of `new.target`, those that have been met. */
  readonly #keywords = new Set<string>();
  /** The words whose every place has been visited. */
  readonly #exhausted = new Set<string>();
  /** Undefined where the text may not show all of the code: weaving or another transformer may have added to it. */
  readonly #search: ((word: string) => Mentions | undefined) | undefined;

  readonly mentioned = this.#lazily(this.#mentioned);
  /** Variables, functions and classes, at any depth. */
  readonly declared = this.#lazily(this.#declared);
  readonly vars = this.#lazily(this.#vars);
  readonly assigned = this.#lazily(this.#assigned);

  constructor(
    private readonly file: FileContext,
    private readonly roots: readonly ts.Node[],
  ) {
    const { ts, source, context } = file;
    const isAsParsed = (node: ts.Node): boolean => ts.getOriginalNode(node) === node && !!node.parent;
    const range = { pos: Math.min(...roots.map(({ pos }) => pos)), end: Math.max(...roots.map(({ end }) => end)) };
    this.#search = context.isOnlyTransformer && roots.every(isAsParsed) ? searchIn(source, range) : undefined;
    if (!this.#search) this.#visitWhere(ANYWHERE);
  }

  get usesThis(): boolean {
    return this.#has(this.#keywords, "this");
  }

  /** `super`, `#private`, `new.target`, `arguments` or `eval`: it means the same only inside its own function. */
  get isTied(): boolean {
    return (
      ["super", "#", "target"].some((word) => this.#has(this.#keywords, word)) ||
      this.mentioned.has("arguments") ||
      this.mentioned.has("eval")
    );
  }

  get hasTry(): boolean {
    return this.#has(this.#keywords, "try");
  }

  /** False of a part of the code that has no `return`. */
  mayReturn(): Mentions {
    const mentions = this.#search ? this.#search("return") : ANYWHERE;
    return (node) => node.pos < 0 || !!mentions?.(node);
  }

  /** For one that weaving declares. */
  addVar(name: string): void {
    this.#vars.add(name);
  }

  #lazily(known: ReadonlySet<string>): NameSet {
    return { has: (name) => this.#has(known, name) };
  }

  #has(known: ReadonlySet<string>, word: string): boolean {
    if (known.has(word) || !this.#search || this.#exhausted.has(word)) return known.has(word);
    const mentions = this.#search(word);
    if (mentions) this.#visitWhere((node) => mentions(node) && !known.has(word));
    if (!known.has(word)) this.#exhausted.add(word);
    return known.has(word);
  }

  #visitWhere(isWanted: Mentions): void {
    for (const root of this.roots) walk(this.file.ts, root, (node) => isWanted(node) && this.#visit(node));
  }

  #visit(node: ts.Node): boolean {
    const { ts } = this.file;
    const { SyntaxKind } = ts;
    const { kind } = node;
    // Most nodes are of these kinds.
    if (kind === SyntaxKind.PropertyAccessExpression || kind === SyntaxKind.CallExpression) return true;
    if (kind === SyntaxKind.Identifier) return !this.#mentioned.add((node as ts.Identifier).text);
    if (kind === SyntaxKind.ThisKeyword) this.#keywords.add("this");
    else if (kind === SyntaxKind.SuperKeyword) this.#keywords.add("super");
    else if (kind === SyntaxKind.PrivateIdentifier) this.#keywords.add("#");
    else if (kind === SyntaxKind.TryStatement) this.#keywords.add("try");
    else if (ts.isMetaProperty(node) && node.keywordToken === SyntaxKind.NewKeyword) this.#keywords.add("target");
    else if (ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind)) this.#assign(node.left);
    else if (isIncrement(ts, node)) this.#assign(node.operand);
    else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) this.#assign(node.initializer);
    else if (ts.isVariableDeclarationList(node)) this.#declare(node);
    else if ((ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)) && node.name)
      this.#declared.add(node.name.text);
    return !isTypeOnly(ts, node);
  }

  #assign(target: ts.Node): void {
    const { ts } = this.file;
    if (!ts.isExpression(target) || isAccess(ts, unwrap(ts, target))) return;
    walk(ts, target, (node) => !ts.isIdentifier(node) || !this.#assigned.add(node.text));
  }

  #declare(list: ts.VariableDeclarationList): void {
    const { ts } = this.file;
    for (const { name: pattern } of list.declarations) {
      for (const name of boundNames(ts, pattern)) {
        this.#declared.add(name);
        if (!(list.flags & ts.NodeFlags.BlockScoped)) this.#vars.add(name);
      }
    }
  }
}
