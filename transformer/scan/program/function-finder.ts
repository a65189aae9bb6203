// Follows each declaration of a file or a class to the functions that it gives a name:
//
//   const users = { find() {}, admin: { ban: () => {} } }     users.find, users.admin.ban
//   function createOrders() { return { place } }              createOrders.place
//   const GET = wrap(async () => {})                          GET
//   const api = router({ list: query(() => {}) })             api.list
//   exports.f = function () {}    C.prototype.m = …           f, C.m
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerType } from "../../compiler/checker.js";
import { isTopLevel, lookUp } from "../../compiler/scopes.js";
import {
  accessedName,
  decoratorsOf,
  dottedName,
  type FunctionWithBody,
  hasModifier,
  isAccess,
  isFunctionValue,
  returnedBy,
  unwrap,
} from "../../compiler/syntax.js";
import { cached, DepthFirst, once } from "../../model/collections.js";
import type { FunctionChoice } from "../../model/options.js";
import type { Member, Modifier, TypeDeclaration } from "../../model/types.js";
import { type Assignment, assignmentsIn } from "./assignments.js";
import type { DeclarationSources } from "./declarations.js";
import { functionOf, isExecutable, memberName } from "./member-syntax.js";
import { ObjectDeclaration } from "./objects.js";
import {
  type Claims,
  claimsOfMember,
  claimsOfResult,
  NO_CLAIMS,
  type PossibleValue,
  possibleValues,
} from "./possible-values.js";
import { isWrapperCall, wrappedArguments, wrappedFunction } from "./wrapped-function.js";

export interface NamedFunction {
  readonly code: FunctionWithBody;
  /** The function itself, or the variable, property or assignment that holds it. */
  readonly declaration: ts.Node;
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly kind: Member["kind"];
  /** For where its declaration cannot say. */
  readonly modifiers?: readonly Modifier[] | undefined;
  /** The literal that it is a member of. */
  readonly object?: ts.ObjectLiteralExpression | undefined;
  readonly isWrapped?: boolean;
}

export type Listing = Pick<NamedFunction, "name" | "owner">;

/** A name that a value is given. */
interface Slot extends Omit<NamedFunction, "code" | "owner"> {
  /** Asked for only once a function is found, so that data makes no objects. */
  readonly owner: () => TypeDeclaration;
  readonly claims: Claims;
}

/** Where the members of an object literal go. */
type Holder = () => ObjectDeclaration;

export class FunctionFinder {
  readonly functions = new Map<ts.Node, NamedFunction>();
  readonly byDeclaration = new Map<ts.Node, NamedFunction[]>();
  readonly objectsByLiteral = new Map<ts.Node, ObjectDeclaration>();
  /** By declaration, the further names that objects give a function, as `{ find, remove: removeUser }` does. */
  readonly listings = new Map<ts.Node, Listing[]>();
  /** The local variables and functions that have been given a name. */
  readonly #followed = new Set<ts.Node>();
  /** The types that a file gives to its top-level objects where it uses them, as in `const orders: Orders = stub`. */
  readonly #laterClaims: [ts.ObjectLiteralExpression, Claims][] = [];
  readonly #steps = new DepthFirst();
  readonly #objects = new Map<TypeDeclaration, Map<string, ObjectDeclaration>>();

  constructor(
    private readonly tables: DeclarationSources,
    private readonly choice: FunctionChoice,
    private readonly root: ts.SourceFile | ts.ClassLikeDeclaration,
  ) {}

  run(): void {
    const { ts, declarations } = this.tables;
    const { root } = this;
    if (ts.isSourceFile(root)) return this.#file(root);
    for (const node of root.members.filter(({ name }) => name)) {
      const slot = this.#slotOf(node, memberName(this.tables, node), () => declarations.at(root), "method");
      if (ts.isMethodDeclaration(node) && node.body) this.#function(node as FunctionWithBody, slot);
      else if (ts.isPropertyDeclaration(node) && node.initializer) this.#value(node.initializer, slot);
    }
  }

  #file(file: ts.SourceFile): void {
    this.#statements(file);
    for (const [literal, claims] of this.#laterClaims) this.objectsByLiteral.get(literal)?.add(literal, claims);
  }

  #claim(use: ts.Identifier, { initializer }: ts.VariableDeclaration, claims: Claims): void {
    const { ts, reliance } = this.tables;
    const literal = initializer && unwrap(ts, initializer);
    if (!literal || !ts.isObjectLiteralExpression(literal) || !ts.isSourceFile(this.root)) return;
    reliance.found.push(use);
    this.#laterClaims.push([literal, claims]);
  }

  #slotOf(declaration: ts.Node, name: string, owner: Slot["owner"], kind: Slot["kind"]): Slot {
    const { ts, checker } = this.tables;
    const isTyped = ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration);
    const claims = isTyped ? (): CheckerType[] => [checker.getTypeAtLocation(declaration)] : NO_CLAIMS;
    return { declaration, name, owner, kind, claims };
  }

  #topLevelSlot(declaration: ts.Node, name = memberName(this.tables, declaration)): Slot {
    return this.#slotOf(declaration, name, () => this.tables.declarations.around(declaration), "function");
  }

  #statements(container: ts.SourceFile | ts.ModuleBlock): void {
    const { ts } = this.tables;
    for (const node of container.statements) {
      if (hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword)) continue;
      let body = ts.isModuleDeclaration(node) ? node.body : undefined;
      while (body && ts.isModuleDeclaration(body)) body = body.body;
      if (body && ts.isModuleBlock(body)) this.#statements(body);
      else if (ts.isExportAssignment(node)) this.#value(node.expression, this.#topLevelSlot(node));
      else if (ts.isFunctionDeclaration(node)) this.#declared(node, this.#topLevelSlot(node));
      else if (ts.isVariableStatement(node)) {
        for (const each of node.declarationList.declarations)
          if (ts.isIdentifier(each.name)) this.#declared(each, this.#topLevelSlot(each));
      } else for (const each of assignmentsIn(ts, node)) this.#topLevelAssignment(each);
    }
  }

  /** A variable, or a function declaration. */
  #declared(node: ts.Node, slot: Slot, holder?: Holder): void {
    const { ts } = this.tables;
    if (ts.isFunctionDeclaration(node) && node.body) this.#function(node as FunctionWithBody, slot);
    else if (ts.isVariableDeclaration(node) && node.initializer) this.#value(node.initializer, slot, holder);
  }

  #topLevelAssignment(assignment: Assignment): void {
    const { ts, declarations } = this.tables;
    const { node, value, start, path } = assignment;
    const [first, ...members] = start || path[0] !== "module" ? path : path.slice(1);
    if (!start && first === "exports") {
      const { name: own } = unwrap(ts, value) as Partial<ts.FunctionExpression>;
      const isNamed = own && ts.isFunctionExpression(own.parent);
      const slot = this.#topLevelSlot(node, members.shift() ?? (isNamed ? own.text : "default"));
      this.#assigned(assignment, { ...slot, modifiers: ["public"] }, members);
    } else if (start && first && isTopLevel(ts, start.scope)) {
      const { declaration } = start;
      const owner = ts.isClassLike(declaration) ? (): TypeDeclaration => declarations.at(declaration) : undefined;
      this.#assigned(assignment, this.#topLevelSlot(declaration, first), members, owner);
    }
  }

  /** `start.a.b = value`, where `members` are a and b. */
  #assigned(assignment: Assignment, start: Slot, members: readonly string[], holder?: Slot["owner"]): void {
    const { ts } = this.tables;
    const { node, value } = assignment;
    const [name, ...rest] = members;
    if (name === undefined) return this.#value(value, start);
    const owner = holder ?? this.#holderOf(start);
    if (name === "prototype" && !rest.length) return this.#value(value, start, this.#holderOf(start));
    const isStatic =
      name !== "prototype" && (ts.isClassLike(start.declaration) || ts.isFunctionLike(start.declaration));
    const [member = "", ...deeper] = name === "prototype" ? rest : members;
    const slot = this.#slotOf(node, member, owner, "method");
    this.#assigned(assignment, { ...slot, modifiers: isStatic ? ["public", "static"] : ["public"] }, deeper);
  }

  /** The object that goes by the slot's name. A default export goes by its module's. */
  #holderOf({ declaration, name, owner, kind }: Slot): Holder {
    return once(() => {
      const container = owner();
      const own = kind === "function" && name === "default" ? container.name : name;
      const siblings = cached(this.#objects, container, () => new Map());
      return cached(siblings, own, () => new ObjectDeclaration(this.tables, declaration, own, container));
    });
  }

  #value(written: ts.Expression, slot: Slot, holder: Holder = this.#holderOf(slot)): void {
    const { ts } = this.tables;
    for (const { node, claims } of possibleValues(this.tables, written, slot.claims))
      this.#steps.take(() => {
        if (isFunctionValue(ts, node)) this.#function(node, { ...slot, claims });
        else if (ts.isObjectLiteralExpression(node)) this.#object(node, holder, claims);
        else if (ts.isIdentifier(node)) this.#reference(node, { ...slot, claims }, holder);
        else if (ts.isCallExpression(node)) this.#call(node, { ...slot, claims }, holder);
      });
  }

  #function(code: FunctionWithBody, slot: Slot): void {
    if (this.functions.has(code)) return;
    this.tables.reliance.found.push(code);
    const { claims, ...place } = slot;
    const named = { ...place, code, owner: slot.owner() };
    this.functions.set(code, named);
    cached(this.byDeclaration, slot.declaration, () => []).push(named);
    if (!this.tables.ts.isAccessor(code)) this.#products(code, this.#holderOf(slot), claims);
  }

  #object(
    literal: ts.ObjectLiteralExpression,
    holder: Holder,
    claims: Claims,
    isMember?: (name: string) => boolean,
  ): void {
    const { ts } = this.tables;
    const owner = once(() => {
      this.tables.reliance.found.push(literal);
      const object = holder();
      object.add(literal, claims);
      this.objectsByLiteral.set(literal, object);
      return object;
    });
    for (const node of literal.properties) {
      if (ts.isSpreadAssignment(node)) {
        this.#product(node.expression, owner, claims);
        continue;
      }
      const value = ts.isPropertyAssignment(node)
        ? node.initializer
        : ts.isShorthandPropertyAssignment(node)
          ? node.name
          : undefined;
      if (value && ts.isLiteralExpression(value)) continue;
      const name = memberName(this.tables, node);
      if (isMember && ((value && !this.#mayHoldFunction(value)) || !isMember(name))) continue;
      const slot: Slot = {
        declaration: node,
        name,
        owner,
        kind: ts.isGetAccessor(node) ? "getter" : ts.isSetAccessor(node) ? "setter" : "method",
        modifiers: ["public"],
        object: literal,
        claims: claimsOfMember(this.tables, claims, name),
      };
      if (value) this.#value(value, slot);
      else if ((node as Partial<FunctionWithBody>).body) this.#function(node as FunctionWithBody, slot);
    }
  }

  /** By syntax, to spare the checker a question. */
  #mayHoldFunction(written: ts.Expression): boolean {
    const { ts } = this.tables;
    return possibleValues(this.tables, written).some(({ node }) => {
      if (ts.isObjectLiteralExpression(node))
        return node.properties.some(
          (each) => !ts.isPropertyAssignment(each) || this.#mayHoldFunction(each.initializer),
        );
      const declaration = ts.isIdentifier(node) && lookUp(ts, node)?.declaration;
      if (declaration) return ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration);
      return isFunctionValue(ts, node) || ts.isCallExpression(node);
    });
  }

  /** A local variable or function takes the first name that it is given. Any other keeps its own. */
  #reference(name: ts.Identifier, slot: Slot, holder: Holder): void {
    const { ts } = this.tables;
    const { declaration, scope } = lookUp(ts, name) ?? {};
    if (!declaration || !scope || !(ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration)))
      return;
    if (this.#isLocal(declaration, scope) && !this.#followed.has(declaration)) {
      this.#followed.add(declaration);
      const own = this.#slotOf(declaration, slot.name, slot.owner, slot.kind);
      const claims = (): CheckerType[] => [...slot.claims(), ...own.claims()];
      this.#declared(declaration, { ...slot, declaration, claims }, holder);
      this.#steps.take(() => {
        for (const named of this.byDeclaration.get(declaration) ?? [])
          cached(this.byDeclaration, slot.declaration, () => []).push(named);
        this.#membersAddedTo(declaration, scope, holder, claims);
      });
    } else if (slot.object && this.#holdsFunction(declaration)) {
      cached(this.listings, declaration, () => []).push({ name: slot.name, owner: slot.owner() });
    } else if (ts.isVariableDeclaration(declaration)) this.#claim(name, declaration, slot.claims);
  }

  #isLocal(declaration: ts.VariableDeclaration | ts.FunctionDeclaration, scope: ts.Node): boolean {
    const { ts } = this.tables;
    const root = ts.findAncestor(declaration, (node) => ts.isClassLike(node) || ts.isSourceFile(node));
    return root === this.root && !isTopLevel(ts, scope) && !!declaration.name && ts.isIdentifier(declaration.name);
  }

  /** A function declaration may come after the object that lists it. */
  #holdsFunction(declaration: ts.Node): boolean {
    return this.byDeclaration.has(declaration) || isExecutable(this.tables, declaration);
  }

  /** `const api = {}; api.find = () => {}; return api;` */
  #membersAddedTo(declaration: ts.Node, scope: ts.Node, holder: Holder, claims: Claims): void {
    const { ts } = this.tables;
    if (!ts.isVariableDeclaration(declaration) || this.byDeclaration.has(declaration)) return;
    for (const each of assignmentsIn(ts, (scope as Partial<FunctionWithBody>).body ?? scope)) {
      if (each.start?.declaration !== declaration) continue;
      if (each.path.length === 1) this.#product(each.value, holder, claims);
      else this.#assigned(each, this.#slotOf(declaration, "", holder, "method"), each.path.slice(1), holder);
    }
  }

  #call(call: ts.CallExpression, slot: Slot, holder: Holder): void {
    const { tables } = this;
    const { ts } = tables;
    const { declaration } = slot;
    const callee = unwrap(ts, call.expression);
    if (isFunctionValue(ts, callee)) {
      if (!callee.asteriskToken) for (const each of returnedBy(ts, callee.body)) this.#value(each, slot, holder);
      return;
    }
    const isField = ts.isPropertyDeclaration(declaration);
    const literal = wrappedFunction(tables, call, {
      holder: isField || ts.isVariableDeclaration(declaration) ? declaration : call,
      isWary: isField && (this.choice === "declared" || decoratorsOf(ts, declaration).length > 0),
    });
    if (literal) this.#function(literal, { ...slot, isWrapped: true });
    // `Object.assign(() => {}, { cancel() {} })` has members too.
    if (literal && !keepsItsObjects(ts, call)) return;
    const name = slot.object && this.#nameWrappedBy(call);
    if (name) return this.#reference(name, { ...slot, isWrapped: true }, holder);
    if (keepsItsObjects(ts, call)) for (const each of call.arguments) this.#value(each, slot, holder);
    else for (const each of this.#objectsGivenTo(call)) this.#object(each, holder, slot.claims);
  }

  /** The `find` of `retry(find)` and of `find.bind(null)`. */
  #nameWrappedBy(call: ts.CallExpression): ts.Identifier | undefined {
    const { tables } = this;
    const { ts } = tables;
    const callee = unwrap(ts, call.expression);
    const isLocalFunction = (written: ts.Expression): boolean => {
      const node = unwrap(ts, written);
      const declaration = ts.isIdentifier(node) && lookUp(ts, node)?.declaration;
      return !!declaration && !!functionOf(tables, declaration);
    };
    const isBound = isAccess(ts, callee) && accessedName(ts, callee) === "bind";
    const mayWrap = !isBound && call.arguments.some(isLocalFunction) && isWrapperCall(tables, call);
    const [only, ...others] = isBound ? [callee.expression] : mayWrap ? wrappedArguments(tables, call) : [];
    return only && !others.length && isLocalFunction(only) ? (unwrap(ts, only) as ts.Identifier) : undefined;
  }

  #objectsGivenTo(call: ts.CallExpression): ts.ObjectLiteralExpression[] {
    const { ts } = this.tables;
    return call.arguments.flatMap((argument) => {
      const given = this.tables.bare(argument);
      if (ts.isCallExpression(given)) return this.#objectsGivenTo(given);
      return ts.isObjectLiteralExpression(given) ? [given] : [];
    });
  }

  /** The objects that a function returns, at once or from a function that it returns. That one has no name. */
  #products(code: FunctionWithBody, holder: Holder, claimed: Claims): void {
    const { ts } = this.tables;
    const claims = claimsOfResult(this.tables, claimed, code);
    if (!code.asteriskToken) for (const each of returnedBy(ts, code.body)) this.#product(each, holder, claims);
  }

  #product(written: ts.Expression, holder: Holder, outer: Claims): void {
    for (const each of possibleValues(this.tables, written, outer))
      this.#steps.take(() => this.#oneProduct(each, holder));
  }

  #oneProduct({ node, claims }: PossibleValue, holder: Holder): void {
    const { ts, checker } = this.tables;
    if (ts.isObjectLiteralExpression(node)) this.#object(node, holder, claims);
    else if (isFunctionValue(ts, node)) this.#products(node, holder, claims);
    else if (ts.isCallExpression(node) && keepsItsObjects(ts, node))
      for (const each of node.arguments) this.#product(each, holder, claims);
    else if (ts.isCallExpression(node)) {
      // `return observed({ find() {} })` makes a product, and `return fetchAll({ onPage() {} })` does not.
      const result = once(() => checker.getAwaitedType(checker.getTypeAtLocation(node)));
      for (const each of this.#objectsGivenTo(node))
        this.#object(each, holder, claims, (name) => !!result()?.getProperty(name));
    } else if (ts.isIdentifier(node)) {
      const { declaration, scope } = lookUp(ts, node) ?? {};
      if (!declaration || !scope || !ts.isVariableDeclaration(declaration)) return;
      if (!this.#isLocal(declaration, scope)) return this.#claim(node, declaration, claims);
      const isCaptured = ts.findAncestor(node, ts.isFunctionLike) !== ts.findAncestor(declaration, ts.isFunctionLike);
      if (isCaptured) this.tables.reliance.found.push(node);
      if (this.#followed.has(declaration)) return;
      this.#followed.add(declaration);
      const all = (): CheckerType[] => [...claims(), checker.getTypeAtLocation(declaration)];
      if (declaration.initializer) this.#product(declaration.initializer, holder, all);
      this.#steps.take(() => this.#membersAddedTo(declaration, scope, holder, all));
    }
  }
}

function keepsItsObjects(ts: Compiler, call: ts.CallExpression): boolean {
  return /^Object\.(assign|freeze|seal)$/.test(dottedName(ts, call.expression) ?? "");
}
