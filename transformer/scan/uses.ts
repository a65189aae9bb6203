// Calls, and reads and writes of fields, at the places where they are written.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import {
  accessKinds,
  isAccess,
  isAssignmentTarget,
  isParameterProperty,
  isTypeOnly,
  outermost,
  unwrap,
  walk,
} from "../compiler/syntax.js";
import { OBSTACLES } from "../diagnostics/catalogue.js";
import type { Shadow, ShadowKind } from "../model/shadows.js";
import { isExecutable } from "./executions.js";
import { handedOverBy } from "./handed-over.js";
import type { Scan } from "./scan.js";
import { Use, type UseDetails } from "./use.js";

/** A member that an expression refers to. */
interface Referent {
  readonly symbol: ts.Symbol;
  readonly obstacle?: string | undefined;
}

export class UseFinder {
  readonly #found: Shadow[] = [];

  constructor(
    private readonly scan: Scan,
    private readonly path: string,
    private readonly wanted: (kind: ShadowKind, name: string) => boolean,
  ) {}

  find(file: ts.SourceFile): readonly Shadow[] {
    const { ts } = this.scan;
    const [calls, reads, writes] = (["call", "get", "set"] as const).map((kind) => this.wanted(kind, ""));
    walk(ts, file, (node) => {
      // Decorators run as a class is defined, outside any method, and ours do not run at all.
      if (isTypeOnly(ts, node) || ts.isDecorator(node) || ts.isImportEqualsDeclaration(node)) return false;
      if (calls) {
        this.#call(node);
        for (const value of handedOverBy(this.scan, node)) this.#passedOn(value);
      }
      if ((reads || writes) && isAccess(ts, node)) this.#access(node);
      if (reads) this.#destructuring(node);
      if (writes) this.#initialization(node);
      return true;
    });
    return this.#found;
  }

  #add(details: UseDetails): void {
    if (this.wanted(details.kind, details.member.name)) this.#found.push(new Use(this.scan, this.path, details));
  }

  #call(node: ts.Node): void {
    const { ts, members } = this.scan;
    if (ts.isNewExpression(node)) return this.#construction(node);
    if (!ts.isCallExpression(node) && !ts.isTaggedTemplateExpression(node)) return;
    const callee = unwrap(ts, ts.isCallExpression(node) ? node.expression : node.tag);
    // As in AspectJ, a call through `super` is no call join point. The execution that it reaches still is one.
    if (isAccess(ts, callee) && callee.expression.kind === ts.SyntaxKind.SuperKeyword) return;

    const isSpecial = ts.isIdentifier(callee) && (callee.text === "eval" || callee.text === "require");
    const receiver = isAccess(ts, callee) ? callee.expression : undefined;
    for (const { symbol, obstacle } of this.#functions(callee)) {
      const declaration = this.#calledDeclaration(symbol);
      const member = declaration && members.asCalled(declaration, node);
      if (member)
        this.#add({ kind: "call", node, member, receiver, obstacle: isSpecial ? OBSTACLES.specialCall : obstacle });
    }
  }

  #calledDeclaration(symbol: ts.Symbol): ts.Node | undefined {
    const { ts, members } = this.scan;
    const declaration = members.implementationOf(symbol);
    if (!declaration || ts.isBindingElement(declaration)) return undefined;
    if (ts.isParameter(declaration)) return isParameterProperty(ts, declaration) ? declaration : undefined;
    const isLocal =
      (ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration)) &&
      ts.findAncestor(declaration.parent, ts.isFunctionLike);
    return isLocal ? undefined : declaration;
  }

  /** What a callee stands for, through other names for a function: `const { random } = Math`. */
  #functions(node: ts.Expression, seen = new Set<ts.Symbol>()): Referent[] {
    const { ts, checker, members } = this.scan;
    return this.#referents(node, ["call"]).flatMap((referent) => {
      if (seen.has(referent.symbol)) return [];
      seen.add(referent.symbol);
      const declaration = members.implementationOf(referent.symbol);
      if (declaration && ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
        const name = members.nameOf({ name: declaration.propertyName ?? declaration.name } as ts.NamedDeclaration);
        const symbol = checker.getApparentType(checker.getTypeAtLocation(declaration.parent)).getProperty(name);
        return symbol ? [{ symbol: this.scan.unalias(symbol) }] : [];
      }
      const written = declaration && this.scan.isConst(declaration) ? declaration.initializer : undefined;
      const value = written && unwrap(ts, written);
      return value && (ts.isIdentifier(value) || isAccess(ts, value)) ? this.#functions(value, seen) : [referent];
    });
  }

  #passedOn(node: ts.Expression): void {
    const { ts, members } = this.scan;
    for (const { symbol } of this.#functions(node)) {
      const declaration = members.implementationOf(symbol);
      const isFunction =
        symbol.flags & ts.SymbolFlags.Method ||
        (declaration &&
          (isExecutable(this.scan, declaration) || (ts.isFunctionDeclaration(declaration) && !declaration.body)));
      if (!declaration || !isFunction || ts.isAccessor(declaration)) continue;
      const receiver = isAccess(ts, node) ? node.expression : undefined;
      this.#add({ kind: "call", node, member: members.at(declaration), receiver, obstacle: OBSTACLES.indirectCall });
    }
  }

  #construction(node: ts.NewExpression): void {
    const { ts, declarations, members, types } = this.scan;
    const made = this.wanted("call", "new") ? types.at(node) : undefined;
    if (made?.kind !== "named") return;
    const { syntax } = declarations.scanned(made.declaration);
    const own = ts.isClassLike(syntax) ? syntax.members.findLast(ts.isConstructorDeclaration) : undefined;
    this.#add({ kind: "call", node, member: members.asCalled(own ?? syntax, node) });
  }

  #access(node: ts.AccessExpression): void {
    const kinds = accessKinds(this.scan.ts, node);
    for (const { symbol, obstacle } of node.expression.kind === this.scan.ts.SyntaxKind.SuperKeyword
      ? []
      : this.#referents(node, kinds)) {
      for (const kind of kinds) this.#field(symbol, { kind, node, receiver: node.expression, obstacle });
    }
  }

  #field(symbol: ts.Symbol | undefined, details: Omit<UseDetails, "member">): void {
    const { ts, members } = this.scan;
    const isField = (node: ts.Node): boolean =>
      ts.isPropertyDeclaration(node) ||
      ts.isPropertySignature(node) ||
      ts.isParameter(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isShorthandPropertyAssignment(node);
    const declaration = symbol?.declarations?.find(isField);
    if (declaration) this.#add({ ...details, member: members.asField(declaration) });
  }

  #referents(node: ts.Expression, kinds: readonly ShadowKind[]): Referent[] {
    const { ts, checker } = this.scan;
    if (ts.isElementAccessExpression(node)) {
      const keys = literalKeys(ts, checker.getTypeAtLocation(node.argumentExpression));
      const owner = checker.getApparentType(checker.getTypeAtLocation(node.expression).getNonNullableType());
      const obstacle = keys.length > 1 ? OBSTACLES.computedKey : undefined;
      return keys.flatMap((key) => propertyAt(owner, key) ?? []).map((symbol) => ({ symbol, obstacle }));
    }
    if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) {
      const symbol = checker.getShorthandAssignmentValueSymbol(node.parent);
      return symbol ? [{ symbol: this.scan.unalias(symbol) }] : [];
    }
    // A field's name is enough to reject it, but a function may have been imported or exported under another.
    const isCandidate = ts.isPropertyAccessExpression(node)
      ? kinds.some((kind) => kind === "call" || this.wanted(kind, node.name.text))
      : ts.isIdentifier(node);
    const symbol = isCandidate ? this.scan.symbolAt(node) : undefined;
    return symbol ? [{ symbol }] : [];
  }

  #destructuring(node: ts.Node): void {
    const { ts, checker, members } = this.scan;
    if (ts.isSpreadAssignment(node) && !isAssignmentTarget(ts, node.parent)) {
      for (const symbol of checker.getTypeAtLocation(node.expression).getNonNullableType().getProperties()) {
        this.#field(symbol, { kind: "get", node, receiver: node.expression, obstacle: OBSTACLES.copied });
      }
    }
    const isBinding = ts.isObjectBindingPattern(node);
    if (!isBinding && !(ts.isObjectLiteralExpression(node) && isAssignmentTarget(ts, node))) return;

    const elements: readonly (ts.BindingElement | ts.ObjectLiteralElementLike)[] = isBinding
      ? node.elements
      : node.properties;
    const keys = elements.map((element) => {
      if (ts.isSpreadAssignment(element) || (ts.isBindingElement(element) && element.dotDotDotToken)) return undefined;
      return (ts.isBindingElement(element) && element.propertyName) || element.name;
    });
    const names = keys.map((name) => name && members.nameOf({ name } as ts.NamedDeclaration));
    const receiver = destructuredExpression(this.scan, node);
    const isPlain =
      receiver && keys.every((key) => key && !ts.isComputedPropertyName(key)) && new Set(names).size === names.length;
    const type = isBinding ? checker.getTypeAtLocation(node) : checker.getTypeOfAssignmentPattern(node);
    const owner = checker.getApparentType(type.getNonNullableType());
    elements.forEach((element, index) => {
      const name = names[index];
      const symbols =
        name === undefined
          ? owner.getProperties().filter((each) => !names.includes(each.name))
          : [owner.getProperty(name)];
      const obstacle = name === undefined ? OBSTACLES.copied : isPlain ? undefined : OBSTACLES.pattern;
      for (const symbol of symbols) this.#field(symbol, { kind: "get", node: element, receiverType: type, obstacle });
    });
  }

  /** As in AspectJ, giving a field its first value is a write. */
  #initialization(node: ts.Node): void {
    const { ts, members } = this.scan;
    const isInitialized = ts.isPropertyDeclaration(node)
      ? !!node.initializer
      : ts.isParameter(node) && isParameterProperty(ts, node);
    if (isInitialized && !this.scan.isAmbient(node)) this.#add({ kind: "set", node, member: members.asField(node) });
  }
}

type Key = ts.StringLiteralType | ts.NumberLiteralType | ts.UniqueESSymbolType;

function literalKeys({ TypeFlags }: Compiler, type: ts.Type): Key[] {
  const keys = type.getConstraint() ?? type;
  return (keys.isUnion() ? keys.types : [keys]).filter(
    (key): key is Key => !!(key.flags & (TypeFlags.StringOrNumberLiteral | TypeFlags.UniqueESSymbol)),
  );
}

function propertyAt(owner: ts.Type, key: Key): ts.Symbol | undefined {
  if ("value" in key) return owner.getProperty(String(key.value));
  return owner.getProperties().find(({ escapedName }) => escapedName === key.escapedName);
}

/** The `object` of `const { field } = object`, or of the statement `({ field } = object)`. */
function destructuredExpression({ ts }: Scan, { parent }: ts.Node): ts.Expression | undefined {
  if (ts.isVariableDeclaration(parent)) return parent.initializer;
  return ts.isBinaryExpression(parent) && ts.isExpressionStatement(outermost(ts, parent).parent)
    ? parent.right
    : undefined;
}
