// What a function's code depends on, which decides how far it can be moved. Each answer errs towards "yes".
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import {
  boundNames,
  isAccess,
  isAssignmentOperator,
  isIncrement,
  isTypeOnly,
  unwrap,
  walk,
} from "../../compiler/syntax.js";

export interface Facts {
  readonly mentioned: Set<string>;
  /** Variables, functions and classes, at any depth. */
  readonly declared: Set<string>;
  readonly vars: Set<string>;
  readonly assigned: Set<string>;
  usesThis: boolean;
  /** `super`, `#private`, `new.target`, `arguments` or `eval`: it means the same only inside its own function. */
  isTied: boolean;
  hasTry: boolean;
}

export function factsOf(ts: Compiler, ...roots: readonly ts.Node[]): Facts {
  const { SyntaxKind } = ts;
  const facts: Facts = {
    mentioned: new Set(),
    declared: new Set(),
    vars: new Set(),
    assigned: new Set(),
    usesThis: false,
    isTied: false,
    hasTry: false,
  };
  const assign = (target: ts.Node): void => {
    if (!ts.isExpression(target) || isAccess(ts, unwrap(ts, target))) return;
    walk(ts, target, (node) => !ts.isIdentifier(node) || !facts.assigned.add(node.text));
  };
  const declare = (list: ts.VariableDeclarationList): void => {
    for (const { name: pattern } of list.declarations) {
      for (const name of boundNames(ts, pattern)) {
        facts.declared.add(name);
        if (!(list.flags & ts.NodeFlags.BlockScoped)) facts.vars.add(name);
      }
    }
  };
  const visit = (node: ts.Node): boolean => {
    // Most nodes are of these kinds, and every node of every woven function comes here.
    const { kind } = node;
    if (kind === SyntaxKind.PropertyAccessExpression || kind === SyntaxKind.CallExpression) return true;
    if (kind === SyntaxKind.Identifier) return !facts.mentioned.add((node as ts.Identifier).text);
    if (kind === SyntaxKind.ThisKeyword) facts.usesThis = true;
    else if (kind === SyntaxKind.SuperKeyword || kind === SyntaxKind.PrivateIdentifier) facts.isTied = true;
    else if (kind === SyntaxKind.TryStatement) facts.hasTry = true;
    else if (ts.isMetaProperty(node)) facts.isTied ||= node.keywordToken === SyntaxKind.NewKeyword;
    else if (ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind)) assign(node.left);
    else if (isIncrement(ts, node)) assign(node.operand);
    else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) assign(node.initializer);
    else if (ts.isVariableDeclarationList(node)) declare(node);
    else if (
      (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)) &&
      node.name
    ) {
      facts.declared.add(node.name.text);
    }
    return !isTypeOnly(ts, node);
  };
  for (const root of roots) walk(ts, root, visit);
  facts.isTied ||= facts.mentioned.has("arguments") || facts.mentioned.has("eval");
  return facts;
}
