// The constant values of a preset's parameters, as `role` is "admin" inside `Auth({ role: "admin" })`.
import type ts from "typescript";
import type { Compiler } from "../../../compiler/api.js";
import { lookUp } from "../../../compiler/scopes.js";
import {
  accessedName,
  accessKinds,
  boundNames,
  contains,
  dottedName,
  isAccess,
  outermost,
} from "../../../compiler/syntax.js";
import { type KnownValue, UNKNOWN_VALUE } from "../../../model/source.js";
import { type KnownValues, memberOf, type Substitute, UNDEFINED } from "../known-values.js";
import type { Scope } from "./values.js";

type Binding = ts.ParameterDeclaration | ts.VariableDeclaration | ts.BindingElement;

export function parameterValues(ts: Compiler, known: KnownValues, scope: Scope): Substitute {
  const substitute: Substitute = (node) => {
    if (isAccess(ts, node)) {
      const holder = substitute(known.source(node.expression));
      return holder === undefined ? undefined : memberOf(holder, accessedName(ts, node));
    }
    if (!ts.isIdentifier(node)) return undefined;
    const declared = lookUp(ts, node);
    const given = declared && scope.get(declared.declaration);
    if (!declared || given?.kind !== "written") return undefined;
    if (isChangedIn(ts, declared.scope, node.text)) return UNKNOWN_VALUE;
    const value = known.of(given.node as ts.Expression, parameterValues(ts, known, given.scope));
    return boundTo(node.text, declared.declaration as Binding, value);
  };

  /** `binding` declares `name`, itself or in its pattern. */
  function boundTo(name: string, { name: target, initializer }: Binding, given: KnownValue): KnownValue {
    const value = given === UNDEFINED && initializer ? known.of(initializer, substitute) : given;
    if (ts.isIdentifier(target)) return value;
    const elements = ts.isObjectBindingPattern(target) ? target.elements : [];
    const element = elements.find((each) => !each.dotDotDotToken && boundNames(ts, each.name).includes(name));
    const key = element && ((element.propertyName ?? element.name) as Partial<ts.Identifier>).text;
    return element ? boundTo(name, element, memberOf(value, key)) : UNKNOWN_VALUE;
  }
  return substitute;
}

/** Whether the code gives the name, or a member of its value, another value. */
function isChangedIn(ts: Compiler, code: ts.Node, name: string): boolean {
  const isChanged = (node: ts.Identifier | ts.AccessExpression): boolean => {
    const written = outermost(ts, node);
    const { parent } = written;
    if (isAccess(ts, parent)) return parent.expression === written && isChanged(parent);
    if (ts.isCallExpression(parent))
      return parent.arguments[0] === written && dottedName(ts, parent.expression) === "Object.assign";
    return ts.isDeleteExpression(parent) || accessKinds(ts, node).includes("set");
  };
  return contains(ts, code, (node) => ts.isIdentifier(node) && node.text === name && isChanged(node));
}
