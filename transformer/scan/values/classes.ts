// The members of classes. Containers make objects out of sight, so an instance's member goes by its name and its class.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { holderOfThis } from "../../compiler/scopes.js";
import {
  baseOf,
  contains,
  decoratorsOf,
  dottedName,
  hasBody,
  isAccess,
  isParameterProperty,
  isStatic,
  outermost,
  unwrap,
} from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { Engine } from "./engine.js";
import { holding, ifPresent, read, writtenKey } from "./reading.js";
import { accessOf } from "./references.js";
import { resultOf } from "./scopes.js";
import { type Cell, type Instance, isOpaque, MISSING, UNKNOWN, type Value } from "./values.js";
import { assignedTo, isWritten } from "./variables.js";
import { type Key, Stream } from "./work-list.js";

type Class = ts.ClassLikeDeclaration;

/** The class itself, and the program's classes that it extends or implements. */
function ancestorsOf(engine: Engine, node: Class): Stream<Class> {
  return engine.shared(node, "ancestors", () => {
    const ancestors = new Stream<Class>(engine.work);
    ancestors.add(node);
    const { checked } = engine;
    const { ts, checker } = checked;
    const inherit = (base: Class): void => ancestorsOf(engine, base).each((each) => ancestors.add(each));
    const extended = baseOf(ts, node);
    if (extended) engine.at(extended).each((base) => base.kind === "class" && inherit(base.node));
    const implemented = node.heritageClauses?.find(({ token }) => token !== ts.SyntaxKind.ExtendsKeyword)?.types ?? [];
    for (const type of implemented) {
      const base = checker.getTypeAtLocation(type).getSymbol()?.declarations?.find(ts.isClassLike);
      if (base && checked.project.isOwn(base.getSourceFile())) inherit(base);
    }
    return ancestors;
  });
}

function whenDescends(engine: Engine, node: Class, from: Class, then: () => void): void {
  ancestorsOf(engine, node).each((each) => each === from && then());
}

/** Whether one object can be an instance of both. */
export function whenRelated(engine: Engine, first: Class, second: Class, then: () => void): void {
  whenDescends(engine, first, second, then);
  if (first !== second) whenDescends(engine, second, first, then);
}

/** The class that declares a member or a parameter property. */
export function classOf(ts: Compiler, member: ts.Node): Class | undefined {
  const isProperty = ts.isParameter(member) && isParameterProperty(ts, member);
  const owner = isProperty ? member.parent.parent : ts.isClassElement(member) && member.parent;
  return owner && ts.isClassLike(owner) ? owner : undefined;
}

export function constructorOf(ts: Compiler, node: Class): ts.ConstructorDeclaration | undefined {
  return node.members.findLast(ts.isConstructorDeclaration);
}

/** Those that have a value: no overloads, setters, or members that are abstract. */
export function membersIn(engine: Engine, node: Class, statics: boolean, key: Key): readonly ts.Node[] {
  const { ts } = engine.checked;
  const byKey = engine.shared(node, statics, () => {
    const properties = constructorOf(ts, node)?.parameters.filter((each) => isParameterProperty(ts, each)) ?? [];
    const hasValue = (each: ts.Node): boolean =>
      ts.isFunctionLike(each)
        ? hasBody(ts, each) && !ts.isSetAccessor(each)
        : !(
            ts.getCombinedModifierFlags(each as ts.Declaration) &
            (ts.ModifierFlags.Abstract | ts.ModifierFlags.Ambient)
          );
    const found = new Map<Key, ts.Node[]>();
    for (const each of [...node.members, ...properties])
      if (each.name && isStatic(ts, each) === statics && hasValue(each))
        cached(found, writtenKey(ts, each.name), () => []).push(each);
    return found;
  });
  return key === undefined ? [...byKey.values()].flat() : (byKey.get(key) ?? []);
}

/** What a member of a class or of an object literal is written with. A getter gives what it returns. */
export function includeDeclared(engine: Engine, cell: Cell, member: ts.Node, holder: Value): void {
  const { ts } = engine.checked;
  const { scope } = cell;
  if (!ts.isGetAccessor(member) || !hasBody(ts, member)) return cell.include(engine.declared(member, scope));
  const invocation = { args: [], self: holding(engine, member, holder) };
  cell.include(resultOf(engine, { kind: "function", node: member, scope }, invocation, cell));
}

export function fillInstanceMember(engine: Engine, cell: Cell, instance: Instance, key: Key): void {
  const { ts } = engine.checked;
  if (instance.isExact) {
    includeInherited(engine, cell, instance, key);
  } else {
    cell.include(engine.member(engine.instance(instance.node, true), key));
    for (const { parent } of key === undefined ? [] : engine.references.named(key)) {
      const owner = classOf(ts, parent);
      if (owner && owner !== instance.node && membersIn(engine, owner, false, key).includes(parent))
        whenDescends(engine, owner, instance.node, () => includeDeclared(engine, cell, parent, instance));
    }
  }
  if (instance.isExact && key !== undefined) includeAssigned(engine, cell, instance.node, key);
}

function includeInherited(engine: Engine, cell: Cell, instance: Instance, key: Key): void {
  const { ts } = engine.checked;
  const own = membersIn(engine, instance.node, false, key);
  for (const member of own) includeDeclared(engine, cell, member, instance);
  const fields = own.filter((each) => !ts.isFunctionLike(each));
  const isInjected = (field: ts.Node): boolean =>
    ts.isPropertyDeclaration(field) && !field.initializer && decoratorsOf(ts, field).length > 0;
  if (fields.some(isInjected) || (fields.length && changesAnyField(engine, instance.node))) cell.put(UNKNOWN);
  // A field that the program never sets is set by someone else.
  if (fields.some((each) => ts.isPropertyDeclaration(each) && !each.initializer))
    engine.work.addLast(() => cell.sources.length <= fields.length && cell.put(UNKNOWN));
  if (own.length && key !== undefined) return;
  const base = baseOf(ts, instance.node);
  if (!base) return cell.put(MISSING);
  engine.at(base).each((each) => {
    if (each.kind === "class") cell.include(engine.member(engine.instance(each.node, true), key));
    else read(engine, cell, isOpaque(each) ? each : UNKNOWN, key);
  });
}

/** `Object.assign(this, …)` or `this[key] = …`. */
function changesAnyField(engine: Engine, node: Class): boolean {
  const { ts, reliance } = engine.checked;
  const changes = (each: ts.Node): boolean => {
    if (each.kind !== ts.SyntaxKind.ThisKeyword || holderOfThis(ts, each)?.parent !== node) return false;
    const self = outermost(ts, each);
    const { parent } = self;
    if (ts.isCallExpression(parent))
      return (
        parent.arguments[0] === self &&
        /^(Object|Reflect)\.(assign|define|set)/.test(dottedName(ts, parent.expression) ?? "")
      );
    const isComputed = ts.isElementAccessExpression(parent) && !ts.isStringLiteralLike(parent.argumentExpression);
    return isComputed && parent.expression === self && isWritten(ts, parent);
  };
  return engine.shared(node, "changesAnyField", () => {
    reliance.read.push(node);
    return contains(ts, node, changes);
  });
}

function includeAssigned(engine: Engine, cell: Cell, node: Class, key: string): void {
  const { checked, references, top } = engine;
  const { ts } = checked;
  const targets = engine.shared(references, `assigned ${key}`, () =>
    references.named(key).flatMap((name) => {
      const target = accessOf(ts, name);
      return target && isWritten(ts, target) ? [{ name, target }] : [];
    }),
  );
  for (const { name, target } of targets) {
    const include = (): void => cell.include(assignedTo(engine, target, top), ifPresent);
    const holder = unwrap(ts, target.expression);
    const isOnPrototype = isAccess(ts, holder) && !!dottedName(ts, holder)?.endsWith(".prototype");
    engine.at(isOnPrototype ? holder.expression : holder).each((each) => {
      const declarations = isOpaque(each) ? (checked.codeSymbolAt(name)?.declarations ?? []) : [];
      const isClass = each.kind === "instance" || (each.kind === "class" && isOnPrototype);
      for (const owner of isClass ? [each.node] : declarations.flatMap((member) => classOf(ts, member) ?? []))
        whenRelated(engine, owner, node, include);
    });
  }
}
