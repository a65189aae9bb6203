// One shadow for each function of the program, which says how a pointcut can select it.
import type ts from "typescript";
import { type FunctionWithBody, hasBody, isStatic } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { Shadow } from "../../model/shadows.js";
import type { Member } from "../../model/types.js";
import type { Annotations } from "../annotations/annotations.js";
import type { NamedFunction } from "../program/function-finder.js";
import { nameByCall } from "../program/function-places.js";
import type { Markings } from "../program/markings.js";
import { functionOf, isExecutable } from "../program/member-syntax.js";
import type { ScannedMember, WithMembers } from "../program/members.js";
import type { FoundFunction } from "../values/function-values.js";
import { Execution, type ExecutionDetails } from "./execution.js";
import type { Handlers } from "./handlers.js";
import type { ShadowTables } from "./shadow.js";

export class Executions {
  readonly #known = new Map<ts.Node, Execution>();
  /** Where a function is given to a call that `callback()` matches. */
  readonly #handedAs = new Map<ts.Node, ts.Expression>();

  constructor(
    private readonly tables: ShadowTables & WithMembers,
    private readonly annotations: Pick<Annotations, "isErased">,
    private readonly given: Markings["given"],
    private readonly handlers: Pick<Handlers, "of">,
  ) {}

  /** `declaration` is a class, which stands for its implicit constructor, a member of one, or executable. */
  declared(declaration: ts.Node): Execution {
    const { members } = this.tables;
    const code = functionOf(this.tables, declaration) as FunctionWithBody | undefined;
    return cached(this.#known, code ?? declaration, () => this.#make({ member: members.at(declaration), code }));
  }

  of(code: FunctionWithBody): Execution {
    const { functions } = this.tables;
    if (isExecutable(this.tables, code)) return this.declared(code);
    return cached(this.#known, code, () => {
      const handler = functions.areJoinPoints ? this.handlers.of(code) : undefined;
      const isLiteral = handler && handler.distance < Infinity && !functions.of(code);
      const name = isLiteral && nameByCall(this.tables, handler.call.node, code, handler.call.name);
      return this.#named(name ? functions.loose(code, name) : functions.describe(code));
    });
  }

  /** A literal goes by the call that `callback()` selects it through, unless it is a join point already. */
  handedTo({ code, distance, written }: FoundFunction, name: () => string): Execution {
    this.#handedAs.set(code, written);
    const own = this.of(code);
    return own.selectedBy === "callback" && distance < Infinity
      ? this.#named(this.tables.functions.loose(code, name()))
      : own;
  }

  /** A literal that a class gives to a field or assigns to `this`. */
  held(member: ScannedMember, code: FunctionWithBody): Execution {
    return this.#make({ member, code, selectedBy: "class" });
  }

  /** The function in `save = retry(() => {})`, or each of those that the field chooses from. */
  heldBy(field: ts.Node): Execution[] {
    return this.tables.functions.allHeldBy(field).map(({ code }) => this.of(code));
  }

  /** The functions around a place of use, innermost first, up to the first that is a join point by itself. */
  around(node: ts.Node): Execution[] {
    const { ts } = this.tables;
    const found: Execution[] = [];
    for (let [inner, each] = [node, node.parent]; each; [inner, each] = [each, each.parent]) {
      if (isExecutable(this.tables, each)) return [...found, this.declared(each)];
      if (ts.isClassLike(each)) {
        // An instance field's initializer runs as part of the constructor.
        if (!ts.isPropertyDeclaration(inner) || isStatic(ts, inner)) return found;
        return [...found, this.declared(each.members.findLast(ts.isConstructorDeclaration) ?? each)];
      }
      if (!hasBody(ts, each)) continue;
      found.push(this.of(each));
      if (!found.at(-1)?.selectedBy) return found;
    }
    return found;
  }

  #named(named: NamedFunction): Execution {
    const member = this.tables.members.ofFunction(named);
    return this.#make({ member, code: named.code, literal: named.object, selectedBy: this.#selectorOf(named, member) });
  }

  #selectorOf(named: NamedFunction, member: Member): Shadow["selectedBy"] {
    const { ts, members, functions } = this.tables;
    const hasName = functions.areJoinPoints && (functions.of(named.code) === named || !!this.handlers.of(named.code));
    if (hasName || members.isDeclared(named) || this.given.to(named.code).length) return undefined;
    const isField = ts.isPropertyDeclaration(named.declaration);
    return isField && member.annotations.length + member.owner.annotations.length ? "annotation" : "callback";
  }

  #make(details: ExecutionDetails): Execution {
    const { code } = details;
    const handedAs = (): ts.Expression | undefined =>
      code &&
      (this.#handedAs.get(code) ?? (this.tables.functions.areJoinPoints ? this.handlers.of(code)?.written : undefined));
    return new Execution(this.tables, this.annotations, { ...details, handedAs });
  }
}
