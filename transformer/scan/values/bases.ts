// The program's classes that a class extends, where its types may not say: `extends Crud(User)`, or a mixin's `Base`.
import type ts from "typescript";
import { baseOf, dottedName } from "../../compiler/syntax.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { BaseClasses } from "../program/markings.js";
import type { Evaluator } from "./evaluator.js";

export class Bases {
  constructor(
    private readonly checked: CheckedProgram,
    private readonly evaluator: Evaluator,
  ) {}

  of(node: ts.ClassLikeDeclaration): BaseClasses {
    const { checked, evaluator } = this;
    const { ts } = checked;
    const bases: BaseClasses = { sure: [], possible: [] };
    let [base, scope] = [baseOf(ts, node), evaluator.top];
    const symbol = base && dottedName(ts, base) ? checked.symbolAt(base) : undefined;
    if (symbol && (symbol.flags & ts.SymbolFlags.Class || checked.homeOf(symbol) !== "program")) return bases;
    // One inside a function is made again for each call, and another package may make one.
    const isMadeOnce = !ts.findAncestor(node, ts.isFunctionLike);
    while (base) {
      const values = evaluator.evaluate(base, scope);
      const only = isMadeOnce ? values.only : undefined;
      if (only?.kind !== "class" || bases.sure.includes(only.node)) {
        bases.possible.push(...values.items.flatMap((each) => (each.kind === "class" ? [each.node] : [])));
        break;
      }
      bases.sure.push(only.node);
      [base, scope] = [baseOf(ts, only.node), only.scope];
    }
    return bases;
  }
}
