// What an expression may be when the program runs. Constants, presets, wrappers and callbacks all ask here.
//
// The answer has every value that the expression can have, whatever the order in which statements run. It may have
// more. Where the build loses the trail, one of them is "unknown". Only what a question needs is worked out.
import type ts from "typescript";
import { cached } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Engine, Flow } from "./engine.js";
import { fillExpression } from "./expressions.js";
import { TracedFlow } from "./flow.js";
import { fillMember, keysOf } from "./members.js";
import { holding } from "./reading.js";
import { References } from "./references.js";
import {
  Cell,
  type Instance,
  newScope,
  type ObjectValue,
  type Role,
  type Scope,
  scopeAround,
  type Value,
} from "./values.js";
import { fillDeclaration, heldBy } from "./variables.js";
import { type Key, WorkList } from "./work-list.js";

// Through parameters and fields, one question can come to concern a whole program, and take the square of its size. Its
// answer then has "unknown" among what was found.
const MOST_STEPS = 400_000;
const MOST_STEPS_FOR_A_GLANCE = 1_000;
/** Then what they left unknown stays so, and no later question goes over the same ground. */
const MOST_FRESH_STARTS = 2;

export class Evaluator {
  readonly #engine: Rules;
  #freshStarts = 0;

  constructor(checked: CheckedProgram) {
    this.#engine = new Rules(checked);
  }

  /** The scope of no call in particular. */
  get top(): Scope {
    return this.#engine.top;
  }

  evaluate(expression: ts.Expression, scope?: Scope): Cell {
    return this.#finished(this.#engine.at(expression, scope));
  }

  /** For what is asked of much code, and seldom has an answer that matters. It gives up early. */
  glance(expression: ts.Expression, scope?: Scope): Cell {
    const cell = this.#engine.at(expression, scope);
    this.#engine.settle(!this.#engine.work.finish(MOST_STEPS_FOR_A_GLANCE));
    return cell;
  }

  /** A variable or a member, by its declaration. */
  declared(declaration: ts.Node): Cell {
    return this.#finished(heldBy(this.#engine, declaration) ?? this.#engine.declared(declaration));
  }

  /** With no key, any member of an object or item of a list. */
  member(holder: Value, key?: Key): Cell {
    return this.#finished(this.#engine.member(holder, key));
  }

  keysOf(object: ObjectValue): ReadonlySet<Key> {
    return keysOf(this.#engine, object, () => this.#finished(undefined));
  }

  /** What changes or calls the value that an expression makes, or that a parameter holds. */
  flowOf(origin: ts.Node): Flow {
    return this.#finished(this.#engine.flowOf(origin));
  }

  /** For giving a parameter a value of the asker's own. */
  holding(node: ts.Node, value: Value): Cell {
    return this.#finished(holding(this.#engine, node, value));
  }

  #finished<T>(answer: T): T {
    this.#engine.settle(!this.#engine.work.finish(MOST_STEPS) && this.#freshStarts++ < MOST_FRESH_STARTS);
    return answer;
  }
}

class Rules implements Engine {
  readonly work = new WorkList();
  readonly top = newScope();
  readonly references: References;
  readonly #shared = new Map<object, Map<unknown, unknown>>();
  readonly #members = new Map<Value, Map<Key, Cell>>();
  readonly #flows = new Map<ts.Node, Flow>();
  /** Where the present question has put its parts. */
  readonly #fresh: [Map<unknown, unknown>, unknown][] = [];

  constructor(readonly checked: CheckedProgram) {
    this.references = new References(checked);
  }

  /** Ends a question. With `forgets`, a later one works out its parts afresh. */
  settle(forgets: boolean): void {
    for (const [store, key] of this.#fresh.splice(0)) if (forgets) store.delete(key);
  }

  #kept<Name, Part>(store: Map<Name, Part>, key: Name, make: () => Part): Part {
    if (!store.has(key)) this.#fresh.push([store, key]);
    return cached(store, key, make);
  }

  cell(node: ts.Node, scope: Scope, fill: (cell: Cell) => void, role: Role = "inner"): Cell {
    const cell = new Cell(this.work, node, scope, role);
    this.work.add(() => this.work.isAbandoned || fill(cell));
    return cell;
  }

  at(expression: ts.Expression, within: Scope = this.top): Cell {
    const node = this.checked.erased(expression);
    const scope = scopeAround(node.parent, within);
    return this.#kept(scope.cells, node, () => {
      this.checked.reliance.found.push(node);
      return this.cell(node, scope, (cell) => fillExpression(this, cell), "expression");
    });
  }

  declared(node: ts.Node, within: Scope = this.top): Cell {
    const scope = scopeAround(node.parent ?? node, within);
    return this.#kept(scope.declared, node, () => {
      this.checked.reliance.found.push(node);
      return this.cell(node, scope, (cell) => fillDeclaration(this, cell), "declaration");
    });
  }

  member(holder: Value, key: Key): Cell {
    const members = cached(this.#members, holder, () => new Map<Key, Cell>());
    const { node = this.checked.project.sources[0] as ts.Node, scope = this.top } = holder as Partial<ObjectValue>;
    return this.#kept(members, key, () => this.cell(node, scope, (cell) => fillMember(this, cell, holder, key)));
  }

  instance(node: ts.ClassLikeDeclaration, isExact: boolean): Instance {
    return this.shared(node, isExact ? "instance" : "heir", () => ({ kind: "instance", node, isExact }));
  }

  shared<T>(owner: object, what: unknown, make: () => T): T {
    const all = cached(this.#shared, owner, () => new Map<unknown, unknown>());
    return this.#kept(all, what, make) as T;
  }

  flowOf(origin: ts.Node): Flow {
    return this.#kept(this.#flows, origin, () => new TracedFlow(this, origin));
  }
}
