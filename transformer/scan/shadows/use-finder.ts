// Calls, and reads and writes of fields, at the places where they are written.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import {
  accessKinds,
  type FunctionWithBody,
  isAccess,
  isAmbient,
  isAssignmentTarget,
  isConst,
  isNameOrAccess,
  isParameterProperty,
  outermost,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import { compareText, unique } from "../../model/collections.js";
import { matchesName } from "../../model/name-pattern.js";
import type { Shadow, ShadowKind, WantedUse } from "../../model/shadows.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { scanned } from "../program/declarations.js";
import { implementationOf, isExecutable, memberName } from "../program/member-syntax.js";
import type { WithMembers } from "../program/members.js";
import { HTTP_METHODS, isRouter } from "../program/wrapped-function.js";
import type { Evaluator } from "../values/evaluator.js";
import { valuesEscapingAt } from "./escaping-values.js";
import type { Executions } from "./execution-index.js";
import { Handler } from "./handler.js";
import { Use, type UseDetails } from "./place-of-use.js";
import type { ShadowTables } from "./shadow.js";
import { hiddenMembers } from "./untyped-uses.js";

/** A member that an expression refers to. */
interface Referent {
  readonly symbol: CheckerSymbol;
  readonly obstacle?: string | undefined;
}

export class UseFinder {
  readonly #found: Shadow[] = [];

  constructor(
    private readonly tables: ShadowTables & WithMembers,
    private readonly executions: Executions,
    private readonly wanted: readonly WantedUse[],
    /** With this, a use through a value that is typed `any` is found too. */
    private readonly evaluator?: Evaluator,
  ) {}

  find(root: ts.Node): readonly Shadow[] {
    const { ts } = this.tables;
    const kinds = ["call", "get", "set", "handler"] as const;
    const [calls, reads, writes, handlers] = kinds.map((kind) => this.#wants(kind, ""));
    walk(ts, root, (node) => {
      if (!this.tables.isRunningCode(node)) return false;
      if (handlers && ts.isCatchClause(node)) this.#found.push(new Handler(this.tables, this.executions, node));
      if (calls && !this.tables.isAnnotateCall(node)) {
        this.#call(node);
        for (const value of valuesEscapingAt(this.tables, node)) this.#passedOn(value);
      }
      if ((reads || writes) && isAccess(ts, node)) this.#access(node);
      if (reads) this.#destructuring(node);
      if (writes) this.#initialization(node);
      return true;
    });
    return this.#found;
  }

  /** The join points of one call: several, if a computed key may name several members. */
  callsAt(node: ts.Node): readonly Shadow[] {
    this.#call(node);
    return this.#found.splice(0);
  }

  /** The same for a function that is passed on, wherever it is then called. */
  callsThrough(value: ts.Expression): readonly Shadow[] {
    const { ts, checker } = this.tables;
    const receiver = isAccess(ts, value) ? value.expression : undefined;
    for (const { symbol } of this.#functions(value)) {
      const declaration = this.#wants("call", symbol.name) ? this.#calledDeclaration(symbol) : undefined;
      if (declaration && checker.getTypeAtLocation(value).getCallSignatures().length)
        this.#add({ kind: "call", node: value, member: this.tables.members.asCalled(declaration, value), receiver });
    }
    return this.#found.splice(0);
  }

  /** An empty name stands for any. */
  #wants(kind: ShadowKind, name: string): boolean {
    return this.wanted.some((use) => use.kind === kind && (!name || !use.name || matchesName(use.name, name)));
  }

  #add(details: UseDetails): void {
    if (this.#wants(details.kind, details.member.name))
      this.#found.push(new Use(this.tables, this.executions, details));
  }

  #call(node: ts.Node): void {
    const { ts, members } = this.tables;
    if (ts.isNewExpression(node)) return this.#construction(node);
    if (!ts.isCallExpression(node) && !ts.isTaggedTemplateExpression(node)) return;
    const callee = unwrap(ts, ts.isCallExpression(node) ? node.expression : node.tag);
    // As in AspectJ, a call through `super` is no call join point. The execution that it reaches still is one.
    if (isAccess(ts, callee) && callee.expression.kind === ts.SyntaxKind.SuperKeyword) return;

    const isSpecial = ts.isIdentifier(callee) && (callee.text === "eval" || callee.text === "require");
    const receiver = isAccess(ts, callee) ? callee.expression : undefined;
    for (const { symbol, obstacle } of this.#functions(callee)) {
      const declaration = this.#amongUnion(symbol, { receiver }) ?? this.#calledDeclaration(symbol);
      const member = declaration && members.asCalled(declaration, node);
      if (member)
        this.#add({ kind: "call", node, member, receiver, obstacle: isSpecial ? OBSTACLES.specialCall : obstacle });
    }
  }

  /**
   * A member of a union has a declaration in each of its types, in an order that is the compiler's own. This takes one
   * that has an annotation, so that no advice is missed, and among equals the first in the source.
   */
  #amongUnion(
    { declarations = [] }: CheckerSymbol,
    { receiver, receiverType }: Pick<UseDetails, "receiver" | "receiverType">,
    counts: (node: ts.Node) => boolean = () => true,
  ): ts.Node | undefined {
    const { checker, members } = this.tables;
    const holders = unique(declarations.map(({ parent }) => parent));
    const type = holders.length > 1 ? (receiverType ?? (receiver && checker.getTypeAtLocation(receiver))) : undefined;
    if (!(type?.getConstraint() ?? type)?.getNonNullableType().isUnion()) return undefined;
    const inHolder = (holder: ts.Node): ts.Declaration[] =>
      declarations.filter((each) => each.parent === holder && counts(each));
    const candidates = holders.flatMap(
      (holder) => implementationOf(this.tables, { declarations: inHolder(holder) }) ?? [],
    );
    const isPlain = (node: ts.Node): number => Number(!members.at(node).annotations.length);
    const lacksBody = (node: ts.Node): number => Number(!(node as Partial<FunctionWithBody>).body);
    const fileOf = (node: ts.Node): string => node.getSourceFile().fileName;
    return candidates.sort(
      (a, b) =>
        isPlain(a) - isPlain(b) || lacksBody(a) - lacksBody(b) || compareText(fileOf(a), fileOf(b)) || a.pos - b.pos,
    )[0];
  }

  #calledDeclaration(symbol: CheckerSymbol): ts.Node | undefined {
    const { ts, functions } = this.tables;
    const declaration = implementationOf(this.tables, symbol);
    if (!declaration || ts.isBindingElement(declaration)) return undefined;
    if (ts.isParameter(declaration)) return isParameterProperty(ts, declaration) ? declaration : undefined;
    const isLocal =
      (ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration)) &&
      ts.findAncestor(declaration.parent, ts.isFunctionLike);
    return isLocal && !(functions.areJoinPoints && functions.heldBy(declaration)) ? undefined : declaration;
  }

  /** What a callee stands for, through other names for a function: `const { random } = Math`. */
  #functions(node: ts.Expression): Referent[] {
    const { ts, checker } = this.tables;
    const [found, seen] = [[] as Referent[], new Set<CheckerSymbol>()];
    const pending = this.#referents(node, ["call"]);
    for (const referent of pending) {
      if (seen.has(referent.symbol)) continue;
      seen.add(referent.symbol);
      const declaration = implementationOf(this.tables, referent.symbol);
      const written = declaration && isConst(ts, declaration) ? declaration.initializer : undefined;
      const value = written && unwrap(ts, written);
      if (declaration && ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
        const name = memberName(this.tables, {
          name: declaration.propertyName ?? declaration.name,
        } as ts.NamedDeclaration);
        const symbol = checker.getApparentType(checker.getTypeAtLocation(declaration.parent)).getProperty(name);
        if (symbol) found.push({ symbol: this.tables.unalias(symbol) });
      } else if (value && isNameOrAccess(ts, value)) pending.push(...this.#referents(value, ["call"]));
      else found.push(referent);
    }
    return found;
  }

  #passedOn(node: ts.Expression): void {
    const { ts, members } = this.tables;
    for (const { symbol } of this.#functions(node)) {
      const declaration = implementationOf(this.tables, symbol);
      const isFunction =
        symbol.flags & ts.SymbolFlags.Method ||
        (declaration &&
          (isExecutable(this.tables, declaration) || (ts.isFunctionDeclaration(declaration) && !declaration.body)));
      if (!declaration || !isFunction || ts.isAccessor(declaration)) continue;
      // After `export default { find }`, a call through the object has the function's own name, and is seen.
      const object =
        ts.isShorthandPropertyAssignment(node.parent) && this.tables.functions.objectAt(node.parent.parent);
      if (object && object.qualifiedName === members.at(declaration).owner.qualifiedName) continue;
      const receiver = isAccess(ts, node) ? node.expression : undefined;
      this.#add({ kind: "call", node, member: members.at(declaration), receiver, obstacle: OBSTACLES.indirectCall });
    }
  }

  #construction(node: ts.NewExpression): void {
    const { ts, members, types } = this.tables;
    const made = this.#wants("call", "new") ? types.at(node) : undefined;
    if (made?.kind !== "named") return;
    const { syntax } = scanned(made.declaration);
    const own = ts.isClassLike(syntax) ? syntax.members.findLast(ts.isConstructorDeclaration) : undefined;
    this.#add({ kind: "call", node, member: members.asCalled(own ?? syntax, node) });
  }

  #access(node: ts.AccessExpression): void {
    const kinds = accessKinds(this.tables.ts, node);
    for (const { symbol, obstacle } of node.expression.kind === this.tables.ts.SyntaxKind.SuperKeyword
      ? []
      : this.#referents(node, kinds)) {
      for (const kind of kinds) this.#field(symbol, { kind, node, receiver: node.expression, obstacle });
    }
  }

  #field(symbol: CheckerSymbol | undefined, details: Omit<UseDetails, "member">): void {
    const { ts, members } = this.tables;
    const isField = (node: ts.Node): boolean =>
      ts.isPropertyDeclaration(node) ||
      ts.isPropertySignature(node) ||
      ts.isParameter(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isShorthandPropertyAssignment(node);
    const declaration = symbol && (this.#amongUnion(symbol, details, isField) ?? symbol.declarations?.find(isField));
    if (declaration) this.#add({ ...details, member: members.asField(declaration) });
  }

  #referents(node: ts.Expression, kinds: readonly ShadowKind[]): Referent[] {
    const { ts, checker } = this.tables;
    if (ts.isElementAccessExpression(node)) {
      const written = checker.getTypeAtLocation(node.expression);
      const isUntyped = !!(written.flags & ts.TypeFlags.Any);
      const held = isUntyped ? checker.getTypeAtLocation(unwrap(ts, node.expression)) : written;
      const owner = checker.getApparentType(held.getNonNullableType());
      const literals = literalKeys(ts, checker.getTypeAtLocation(node.argumentExpression));
      // `(app as any)[route.method](…)`
      const isAnyMethod = !literals.length && isUntyped && isRouter(owner);
      const symbols = isAnyMethod
        ? HTTP_METHODS.map((name) => owner.getProperty(name))
        : literals.map((key) => propertyAt(owner, key));
      const obstacle = symbols.length > 1 ? OBSTACLES.computedKey : isUntyped ? OBSTACLES.untyped : undefined;
      return symbols.flatMap((symbol) => (symbol ? [{ symbol, obstacle }] : []));
    }
    // A field's name is enough to reject it, but a function may have been imported or exported under another.
    const isCandidate = ts.isPropertyAccessExpression(node)
      ? kinds.some((kind) => kind === "call" || this.#wants(kind, node.name.text))
      : ts.isIdentifier(node);
    const symbol = isCandidate ? this.tables.valueSymbolAt(node) : undefined;
    if (symbol || !isCandidate || !ts.isPropertyAccessExpression(node)) return symbol ? [{ symbol }] : [];
    const hidden =
      this.evaluator && kinds.some((kind) => this.#wants(kind, node.name.text))
        ? hiddenMembers(this.tables, this.evaluator, node)
        : [];
    return hidden.map((each) => ({ symbol: each, obstacle: OBSTACLES.untyped }));
  }

  #destructuring(node: ts.Node): void {
    const { ts, checker } = this.tables;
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
    const names = keys.map((name) => name && memberName(this.tables, { name } as ts.NamedDeclaration));
    const receiver = destructuredExpression(this.tables, node);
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
    const { ts, members } = this.tables;
    const isInitialized = ts.isPropertyDeclaration(node)
      ? !!node.initializer
      : ts.isParameter(node) && isParameterProperty(ts, node);
    if (isInitialized && !isAmbient(ts, node)) this.#add({ kind: "set", node, member: members.asField(node) });
  }
}

function literalKeys({ TypeFlags }: Compiler, type: CheckerType): CheckerType[] {
  const keys = type.getConstraint() ?? type;
  return (keys.isUnion() ? keys.types : [keys]).filter(
    (key) => key.flags & (TypeFlags.StringOrNumberLiteral | TypeFlags.UniqueESSymbol),
  );
}

function propertyAt(owner: CheckerType, key: CheckerType): CheckerSymbol | undefined {
  if (key.isStringLiteral() || key.isNumberLiteral()) return owner.getProperty(String(key.value));
  return owner.getProperties().find(({ escapedName }) => escapedName === key.escapedName);
}

/** The `object` of `const { field } = object`, or of the statement `({ field } = object)`. */
function destructuredExpression({ ts }: CheckedProgram, { parent }: ts.Node): ts.Expression | undefined {
  if (ts.isVariableDeclaration(parent)) return parent.initializer;
  return ts.isBinaryExpression(parent) && ts.isExpressionStatement(outermost(ts, parent).parent)
    ? parent.right
    : undefined;
}
