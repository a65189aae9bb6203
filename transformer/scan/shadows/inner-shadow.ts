import type ts from "typescript";
import type { Shadow } from "../../model/shadows.js";
import type { Member, TypeDeclaration, TypeRef } from "../../model/types.js";
import type { Executions } from "./execution-index.js";
import { ScannedShadow, type ShadowTables } from "./shadow.js";
import { typeOfThisAt } from "./targets.js";

/** A join point inside a function's code. */
export abstract class InnerShadow extends ScannedShadow {
  readonly within: TypeDeclaration;
  readonly writtenCompletion = "sync";
  readonly returnsThenable = false;
  readonly repeatableDefaults = [];
  #callers?: readonly Shadow[];

  constructor(
    tables: ShadowTables,
    private readonly executions: Executions,
    node: ts.Node,
    label: ts.Node,
  ) {
    super(tables, node, label);
    this.within = tables.declarations.around(node);
  }

  get callers(): readonly Shadow[] {
    return (this.#callers ??= this.executions.around(this.syntax));
  }

  get withinCode(): Member | undefined {
    return this.callers.find(({ selectedBy }) => !selectedBy)?.member;
  }

  get thisType(): TypeRef | undefined {
    return typeOfThisAt(this.tables, this.syntax);
  }
}
