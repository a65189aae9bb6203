// The methods that are taken from their objects: `app.get("/users", users.list)`, or `const { list } = users`.
import type ts from "typescript";
import { isAccess, lastName, outermost, spanOf, unwrap, walk } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import type { DetachedMethod } from "../../model/functions.js";
import { declarationsIn } from "../program/declarations.js";
import { implementationOf } from "../program/member-syntax.js";
import type { WithMembers } from "../program/members.js";
import type { WithTypes } from "../program/types.js";
import type { Evaluator } from "../values/evaluator.js";
import { valuesEscapingAt } from "./escaping-values.js";

export function findDetachedMethods(
  tables: WithTypes & WithMembers,
  evaluator: Evaluator,
  names: readonly string[],
): DetachedMethod[] {
  const { ts, checker, members, types, project, reliance } = tables;
  const found: DetachedMethod[] = [];
  const add = (node: ts.Node, holder: ts.Node, name: string | undefined): void => {
    const symbol =
      name && names.includes(name)
        ? checker.getTypeAtLocation(holder).getNonNullableType().getProperty(name)
        : undefined;
    const method = symbol && implementationOf(tables, symbol);
    if (!method || !ts.isMethodDeclaration(method)) return;
    // As after `this.list = this.list.bind(this)`.
    const values = isAccess(ts, node) ? evaluator.evaluate(node) : evaluator.declared(node);
    if (!values.items.some(({ kind }) => kind === "bound"))
      found.push({ member: members.at(method), receivers: declarationsIn(types.at(holder)), span: spanOf(node) });
  };
  for (const name of names) reliance.words.add(name);
  const search = searchFor(names);
  for (const file of project.sources) {
    const mentions = search(file);
    walk(ts, file, (node) => {
      if (!mentions(node) || !tables.isRunningCode(node)) return false;
      if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
        add(node, node.parent, lastName(ts, node.propertyName ?? node.name));
      const held = ts.isVariableDeclaration(node) && node.initializer ? [unwrap(ts, node.initializer)] : [];
      for (const value of new Set([...held, ...valuesEscapingAt(tables, node)]))
        if (isAccess(ts, value) && !isAccess(ts, outermost(ts, value).parent))
          add(value, value.expression, lastName(ts, value));
      return true;
    });
  }
  return found;
}
