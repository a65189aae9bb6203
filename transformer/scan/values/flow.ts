// Follows an object, a list or a function forwards from where it is made, to each place that changes or calls it.
import type ts from "typescript";
import { holderOfThis } from "../../compiler/scopes.js";
import {
  accessedName,
  contains,
  decoratorsOf,
  dottedName,
  type FunctionWithBody,
  hasModifier,
  isAccess,
  isAssignmentTarget,
  isParameterProperty,
  isPlainAssignment,
  isStatic,
  isStoringAssignment,
  isWrapper,
  outermost,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { invocationOf } from "./calls.js";
import { classOf, constructorOf, whenRelated } from "./classes.js";
import type { CallSite, Engine, Escape, Write } from "./engine.js";
import { callMethod, pass } from "./flow-into-calls.js";
import { followImports } from "./flow-into-modules.js";
import { eachKey, writtenKey } from "./reading.js";
import { accessOf } from "./references.js";
import type { Reader, Traveller } from "./traveller.js";
import { isOpaque, type Value } from "./values.js";
import { assignedTo, declarationOf, isWritten } from "./variables.js";
import { type Key, KeyedStream, Stream } from "./work-list.js";

export class TracedFlow implements Traveller {
  readonly writes: KeyedStream<Write>;
  readonly calls: Stream<CallSite>;
  readonly escapes: Stream<Escape>;
  readonly readers: KeyedStream<Reader>;
  readonly results: Stream<Reader>;
  readonly #arrivals: Stream<ts.Node>;
  readonly #holders = new Map<object, Set<Key>>();
  #isAbandoned = false;

  constructor(
    readonly engine: Engine,
    readonly origin: ts.Node,
  ) {
    const { work } = engine;
    this.writes = new KeyedStream(work);
    this.readers = new KeyedStream(work);
    this.calls = new Stream(work);
    this.escapes = new Stream(work);
    this.results = new Stream(work);
    this.#arrivals = new Stream(work);
    this.#arrivals.each((node) => this.#isAbandoned || this.#step(node));
    work.add(() => this.#isAbandoned || this.#start());
    work.begin(this);
  }

  abandon(): void {
    this.escapes.add("lost");
    this.#isAbandoned = true;
  }

  of(origin: ts.Node): Traveller {
    return this.engine.flowOf(origin) as TracedFlow;
  }

  arrive(node: ts.Node): void {
    this.#arrivals.add(node);
  }

  heldIn(origin: ts.Node, key: Key): void {
    const holder = this.of(origin);
    if (!this.#isNew(holder, key)) return;
    holder.readers.each(key, (reader) => reader(this, key));
    holder.escapes.each((each) => this.escapes.add(each));
  }

  storedIn(holder: Value, key: Key): void {
    if (holder.kind === "instance") this.#inField(holder.node, key);
    else if (holder.kind === "object" || holder.kind === "function" || holder.kind === "class")
      this.heldIn(holder.node, key);
    else if (holder.kind === "list") this.heldIn(holder.node, undefined);
    else if (holder.kind !== "primitive") this.escapes.add("lost");
  }

  becomesThisOf(code: ts.Node): void {
    const { ts, reliance } = this.engine.checked;
    reliance.read.push(code);
    walk(ts, code, (node) => {
      if (node.kind === ts.SyntaxKind.ThisKeyword && holderOfThis(ts, node) === code) this.arrive(node);
      return true;
    });
  }

  #isNew(holder: object, key: Key): boolean {
    const keys = this.#holders.get(holder) ?? new Set();
    this.#holders.set(holder, keys);
    return keys.size < keys.add(key).size;
  }

  #start(): void {
    const { ts } = this.engine.checked;
    const { origin } = this;
    const { name } = origin as ts.NamedDeclaration;
    if (ts.isSourceFile(origin)) return followImports(this, origin);
    // The callee of `entries()` stands for its pairs.
    if (isAccess(ts, origin) && accessedName(ts, origin) === "entries" && ts.isCallExpression(origin.parent))
      return this.heldIn(origin.parent, undefined);
    this.arrive(origin);
    if ((ts.isFunctionExpression(origin) || ts.isClassExpression(origin)) && name)
      this.#variable(name as ts.Identifier);
    if (ts.isClassLike(origin)) {
      if (decoratorsOf(ts, origin).length) this.escapes.add("kept");
      for (const member of origin.members) if (isStatic(ts, member)) this.becomesThisOf(member);
    } else if (ts.isObjectLiteralExpression(origin)) {
      const usesThis = (code: ts.Node): boolean => contains(ts, code, ({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
      for (const member of origin.properties)
        if (ts.isFunctionLike(member) && usesThis(member)) this.becomesThisOf(member);
    }
  }

  #step(node: ts.Node): void {
    const { ts, reliance } = this.engine.checked;
    reliance.found.push(node);
    if (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)) this.#bind(node);
    else if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) this.#declare(node, node.name);
    else if (ts.isClassElement(node) || ts.isObjectLiteralElement(node)) this.#asMember(node);
    else if (ts.isSpreadElement(node)) this.#asElement(node);
    else this.#use(node as ts.Expression);
  }

  #variable(name: ts.Identifier): void {
    const { ts } = this.engine.checked;
    for (const each of this.engine.references.to(name)) {
      const { parent } = outermost(ts, each);
      // `a ??= b` may have the value of `a`.
      if (!isWritten(ts, each)) this.arrive(each);
      else if (isStoringAssignment(ts, parent) && !isPlainAssignment(ts, parent)) this.arrive(parent);
    }
  }

  #declare(declaration: ts.Node, name: ts.Identifier | undefined): void {
    const { ts } = this.engine.checked;
    if (name) this.#variable(name);
    const root = ts.findAncestor(declaration, (node) => ts.isStatement(node) || ts.isParameter(node)) as ts.Node;
    if (!hasModifier(ts, root, ts.SyntaxKind.ExportKeyword) || !ts.isSourceFile(root.parent)) return;
    this.heldIn(root.parent, hasModifier(ts, root, ts.SyntaxKind.DefaultKeyword) ? "default" : name?.text);
  }

  #bind(node: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement): void {
    const { ts } = this.engine.checked;
    const { name } = node;
    if (ts.isParameter(node) && isParameterProperty(ts, node)) this.#asMember(node);
    if (ts.isIdentifier(name)) return this.#declare(node, name);
    for (const element of [...name.elements].filter(ts.isBindingElement)) {
      const isList = ts.isArrayBindingPattern(name);
      if (element.dotDotDotToken) this.readers.add(undefined, (member, key) => member.heldIn(element, key));
      else {
        const key = isList ? undefined : writtenKey(ts, element.propertyName ?? element.name);
        this.readers.add(key, (member) => member.arrive(element));
      }
    }
  }

  /** It is the value of a member, or what a getter returns. */
  #asMember(member: ts.Node): void {
    const { ts } = this.engine.checked;
    const { name } = member as ts.NamedDeclaration;
    const key = name && writtenKey(ts, name);
    const owner = classOf(ts, member);
    if (owner && !isStatic(ts, member)) this.#inField(owner, key);
    else this.heldIn(member.parent, key);
    if (ts.isFunctionLike(member) && decoratorsOf(ts, member).length) this.escapes.add("kept");
  }

  /** Each member of that name may be it, unless its type says that it belongs to something else. */
  #inField(owner: ts.ClassLikeDeclaration, key: Key): void {
    const { engine } = this;
    const { ts, checker } = engine.checked;
    if (key === undefined) return void this.escapes.add("lost");
    if (!this.#isNew(owner, key)) return;
    for (const name of engine.references.named(key)) {
      const { parent } = name;
      const isTaken = ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name;
      const use = isTaken && ts.isObjectBindingPattern(parent.parent) ? parent : accessOf(ts, name);
      if (!use || (isAccess(ts, use) && isAssignmentTarget(ts, use))) continue;
      const symbol = isTaken
        ? checker.getTypeAtLocation(parent.parent).getProperty(key)
        : engine.checked.symbolAt(name);
      if (!symbol) this.arrive(use);
      else if (engine.checked.homeOf(symbol) === "program")
        for (const declaration of symbol.declarations ?? []) {
          const other = classOf(ts, declaration);
          if (other) whenRelated(engine, owner, other, () => this.arrive(use));
          else if (!ts.isSourceFile(declaration) && !ts.isObjectLiteralExpression(declaration.parent)) this.arrive(use);
        }
    }
  }

  #asElement(element: ts.Expression): void {
    const { ts } = this.engine.checked;
    const { parent } = element;
    if (ts.isArrayLiteralExpression(parent)) this.heldIn(parent, undefined);
    else if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) pass(this, parent, element);
  }

  #use(node: ts.Expression): void {
    const { engine } = this;
    const { ts } = engine.checked;
    const { parent } = node;
    const eachMember = (reader: Reader): void => this.readers.add(undefined, reader);
    if (ts.isHeritageClause(parent)) this.#extended(parent.parent as ts.ClassLikeDeclaration);
    else if (isWrapper(ts, parent) || ts.isAwaitExpression(parent)) this.arrive(parent);
    else if (ts.isConditionalExpression(parent)) {
      if (node !== parent.condition) this.arrive(parent);
    } else if (ts.isBinaryExpression(parent)) this.#operand(node, parent);
    else if (isAccess(ts, parent)) {
      if (node === parent.expression) this.#accessed(node, parent);
    } else if ((ts.isCallExpression(parent) || ts.isNewExpression(parent)) && node === parent.expression) {
      this.calls.add({ node: parent, invocation: invocationOf(engine, parent, engine.top) });
      this.results.add((result) => result.arrive(parent));
    } else if (ts.isCallExpression(parent) || ts.isNewExpression(parent) || ts.isArrayLiteralExpression(parent))
      this.#asElement(node);
    else if (ts.isSpreadElement(parent)) eachMember((item) => item.arrive(parent));
    else if (ts.isSpreadAssignment(parent)) eachMember((member, key) => member.heldIn(parent.parent, key));
    else if (ts.isForOfStatement(parent)) {
      const { initializer } = parent;
      const variable = ts.isVariableDeclarationList(initializer) && initializer.declarations[0];
      eachMember((item) =>
        variable ? item.arrive(variable) : (item as TracedFlow).#assign(initializer as ts.Expression),
      );
    } else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      this.#returned(ts.findAncestor(parent, ts.isFunctionLike) as FunctionWithBody | undefined);
    else if (ts.isExportAssignment(parent) && parent.isExportEquals) followImports(this, node.getSourceFile(), true);
    else if (ts.isExportAssignment(parent)) this.heldIn(parent.parent, "default");
    else if (parent.kind === ts.SyntaxKind.ExportSpecifier)
      this.heldIn(node.getSourceFile(), (parent as ts.ExportSpecifier).name.text);
    else if (ts.isShorthandPropertyAssignment(parent) && parent.name !== node) this.#assign(parent.name);
    else if (
      ts.isShorthandPropertyAssignment(parent) ||
      (!ts.isStatement(parent) && (parent as ts.VariableDeclaration).initializer === node)
    )
      this.arrive(parent);
    else if (!onlyLooksAt(engine, parent)) this.escapes.add(ts.isDecorator(parent) ? "kept" : "lost");
  }

  #operand(node: ts.Expression, parent: ts.BinaryExpression): void {
    const { ts } = this.engine.checked;
    const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
    const { left, operatorToken } = parent;
    const isStored = isStoringAssignment(ts, parent as ts.Node);
    if (isStored && node !== left) this.#assign(left);
    const passes = [AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken].includes(
      operatorToken.kind,
    );
    if ((isStored && !isAssignmentTarget(ts, parent)) || passes) this.arrive(parent);
  }

  #assign(written: ts.Expression): void {
    const { engine } = this;
    const { checked, top } = engine;
    const { ts } = checked;
    const target = unwrap(ts, written);
    const exported = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(ts, target) ?? "");
    if (exported?.[1]) this.heldIn(target.getSourceFile(), exported[1]);
    else if (exported) followImports(this, target.getSourceFile(), true);
    else if (ts.isIdentifier(target)) {
      const declaration = declarationOf(checked, target);
      if (declaration) this.arrive(declaration);
      else this.escapes.add("lost");
    } else if (!isAccess(ts, target)) this.escapes.add("lost");
    else {
      const declarations = (accessedName(ts, target) && checked.codeSymbolAt(target)?.declarations) || [];
      const owners = declarations.flatMap((each) => classOf(ts, each) ?? []);
      if (declarations.some(ts.isSetAccessor)) this.escapes.add("lost");
      eachKey(engine, target, top, (key) =>
        engine.at(target.expression).each((holder) => {
          if (isOpaque(holder) && owners.length) for (const owner of owners) this.#inField(owner, key);
          else this.storedIn(holder, key);
        }),
      );
    }
  }

  #accessed(holder: ts.Expression, access: ts.AccessExpression): void {
    const { engine } = this;
    const { ts } = engine.checked;
    const outer = outermost(ts, access);
    const { parent } = outer;
    if (ts.isCallExpression(parent) && parent.expression === outer) callMethod(this, parent, access);
    const isRead = !isAssignmentTarget(ts, access);
    const write =
      isWritten(ts, access) && ({ holder, value: (_key, scope) => assignedTo(engine, access, scope) } satisfies Write);
    eachKey(engine, access, engine.top, (key) => {
      if (write) this.writes.add(key, write);
      if (isRead) this.readers.add(key, (member) => member.arrive(access));
    });
  }

  #returned(code: FunctionWithBody | undefined): void {
    const { ts } = this.engine.checked;
    if (code && ts.isGetAccessor(code)) return this.#asMember(code);
    if (!code || code.asteriskToken || ts.isConstructorDeclaration(code)) return void this.escapes.add("lost");
    const { results, escapes } = this.of(code);
    if (!this.#isNew(results, undefined)) return;
    results.each((reader) => reader(this, undefined));
    escapes.each((each) => this.escapes.add(each));
  }

  /** A subclass has its static members, and calls its constructor. */
  #extended(subclass: ts.ClassLikeDeclaration): void {
    const { engine } = this;
    const { ts, reliance } = engine.checked;
    const heir = this.of(subclass);
    heir.readers.all.each(([key, reader]) => this.readers.add(key, reader));
    const constructor = constructorOf(ts, subclass);
    if (!constructor) {
      heir.calls.each((each) => this.calls.add(each));
      return heir.escapes.each((each) => this.escapes.add(each));
    }
    reliance.read.push(constructor);
    walk(ts, constructor, (node) => {
      if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword)
        this.calls.add({ node, invocation: invocationOf(engine, node, engine.top) });
      return !ts.isClassLike(node);
    });
  }
}

/** It tests the value or turns it into text. */
function onlyLooksAt({ checked: { ts } }: Engine, node: ts.Node): boolean {
  const { TemplateSpan, TypeOfExpression, CaseClause } = ts.SyntaxKind;
  if (node.kind === TemplateSpan) return !ts.isTaggedTemplateExpression(node.parent.parent);
  if (ts.isStatement(node)) return !ts.isThrowStatement(node);
  const isOperator = ts.isPrefixUnaryExpression(node) || ts.isVoidExpression(node) || ts.isDeleteExpression(node);
  return isOperator || ts.isComputedPropertyName(node) || node.kind === TypeOfExpression || node.kind === CaseClause;
}
