// The start of a catch clause.
import type ts from "typescript";
import { spanOf } from "../../compiler/syntax.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import type { Span } from "../../model/source.js";
import { type Member, type TypeDeclaration, type TypeRef, UNKNOWN } from "../../model/types.js";
import type { Executions } from "./execution-index.js";
import { InnerShadow } from "./inner-shadow.js";
import type { ShadowTables } from "./shadow.js";

const VOID: TypeRef = { kind: "primitive", name: "void", text: "void" };

export class Handler extends InnerShadow {
  readonly kind = "handler";
  readonly member: Member;
  readonly receivers: readonly TypeDeclaration[];
  /** Anything can be thrown, whatever the clause declares. */
  readonly arguments = [{ type: UNKNOWN, rest: false }];
  readonly returnType = VOID;
  readonly obstacle = undefined;
  readonly wrapObstacle = OBSTACLES.handler;

  constructor(tables: ShadowTables, executions: Executions, node: ts.CatchClause) {
    super(tables, executions, node, node);
    const caught = node.variableDeclaration?.name;
    const name = caught && tables.ts.isIdentifier(caught) ? caught.text : "error";
    const parameters = [{ name, type: UNKNOWN, typeText: UNKNOWN.text, rest: false, annotations: [] }];
    this.receivers = [this.within];
    this.member = {
      kind: "catch",
      name: "catch",
      owner: this.within,
      modifiers: [],
      isAbstract: false,
      isWrapped: false,
      annotations: [],
      signature: { parameters, returnType: VOID, returnText: VOID.text },
      overloads: [],
    };
  }

  override get span(): Span {
    return { ...spanOf(this.syntax), length: "catch".length };
  }

  get targetType(): TypeRef | undefined {
    return this.thisType;
  }
}
