// A function that is declared elsewhere, as a member of the class whose field is given it.
import type ts from "typescript";
import type { Argument, Completion, Shadow } from "../../model/shadows.js";
import { type Member, type TypeDeclaration, type TypeRef, unionOf, UNKNOWN } from "../../model/types.js";
import { ScannedShadow, type ShadowTables } from "./shadow.js";

interface Details {
  readonly member: Member;
  readonly within: TypeDeclaration;
  /** The executions of the functions that it may be. */
  readonly targets: readonly Shadow[];
  readonly obstacle: string | undefined;
}

export class ForwardedExecution extends ScannedShadow {
  readonly kind = "execution";
  readonly selectedBy = "class";
  readonly withinCode = undefined;
  readonly callers = [];
  /** The advice goes around a call, which has no body to be async in. */
  readonly writtenCompletion: Completion = "sync";
  readonly returnsThenable = false;
  readonly repeatableDefaults = [];
  readonly wrapObstacle = undefined;
  readonly member: Member;
  readonly within: TypeDeclaration;
  readonly heldBy: TypeDeclaration;
  readonly receivers: readonly TypeDeclaration[];
  readonly obstacle: string | undefined;
  readonly forwards: "sync" | "async";
  readonly #targets: readonly Shadow[];

  constructor(tables: ShadowTables, value: ts.Expression, { member, within, targets, obstacle }: Details) {
    super(tables, value, value);
    this.member = member;
    this.within = this.heldBy = within;
    this.receivers = [within];
    this.obstacle = obstacle;
    this.forwards = targets.every(({ writtenCompletion }) => writtenCompletion === "async") ? "async" : "sync";
    this.#targets = targets;
  }

  get thisType(): TypeRef | undefined {
    return this.member.modifiers.includes("static") ? undefined : this.within.type;
  }

  get targetType(): TypeRef | undefined {
    return this.thisType;
  }

  get arguments(): readonly Argument[] {
    return this.#targets[0]?.arguments ?? [];
  }

  get returnType(): TypeRef {
    return this.#targets.length ? unionOf(this.#targets.map(({ returnType }) => returnType)) : UNKNOWN;
  }
}
