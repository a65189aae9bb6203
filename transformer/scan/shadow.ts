// What executions and places of use have in common: a position, and a way of handing over a result.
import type ts from "typescript";
import { idOf, spanOf } from "../compiler/syntax.js";
import type { Argument, Completion, Shadow, ShadowKind } from "../model/shadows.js";
import type { Location, NodeId, Span } from "../model/source.js";
import {
  alternativesOf,
  isGlobalNamed,
  isPromiseType,
  type Member,
  type TypeDeclaration,
  type TypeRef,
  unionOf,
  UNKNOWN,
} from "../model/types.js";
import type { Scan } from "./scan.js";

export abstract class ScannedShadow implements Shadow {
  abstract readonly kind: ShadowKind;
  abstract readonly member: Member;
  abstract readonly receivers: readonly TypeDeclaration[];
  abstract readonly within: TypeDeclaration;
  abstract readonly withinCode: Member | undefined;
  abstract readonly thisType: TypeRef | undefined;
  abstract readonly targetType: TypeRef | undefined;
  abstract readonly arguments: readonly Argument[];
  abstract readonly writtenCompletion: Completion;
  abstract readonly returnType: TypeRef;
  abstract readonly returnsThenable: boolean;
  abstract readonly repeatableDefaults: readonly number[];
  abstract readonly obstacle: string | undefined;
  abstract readonly wrapObstacle: string | undefined;
  #completion?: Completion;

  constructor(
    protected readonly scan: Scan,
    readonly syntax: ts.Node,
    /** Where messages and `location` point. */
    private readonly label: ts.Node,
    readonly path: string,
  ) {}

  get declaringTypeName(): string {
    return this.member.owner.qualifiedName;
  }

  get node(): NodeId {
    return idOf(this.syntax);
  }

  get span(): Span {
    return spanOf(this.label);
  }

  get location(): Location {
    const { line, character } = this.label.getSourceFile().getLineAndCharacterOfPosition(this.label.getStart());
    return { file: this.path, line: line + 1, column: character + 1 };
  }

  get completion(): Completion {
    return (this.#completion ??= this.writtenCompletion === "sync" ? this.#completionByType() : this.writtenCompletion);
  }

  get resultType(): TypeRef {
    const { types } = this.scan;
    const { returnType, completion } = this;
    if (completion === "sync") return returnType;
    if (completion === "async") return types.awaited(returnType);
    if (completion === "generator" || completion === "asyncGenerator") {
      return (returnType.kind === "named" && returnType.typeArguments[1]) || UNKNOWN;
    }
    const members = returnType.kind === "union" ? returnType.members : [returnType];
    const settled = members.flatMap((type) =>
      alternativesOf(type).some(isPromiseType)
        ? [types.awaited(type)]
        : isPromiseLike(type)
          ? [type, types.awaited(type)]
          : [type],
    );
    return unionOf(settled);
  }

  #completionByType(): Completion {
    // Reading a field that holds a promise is over at once, as is making one.
    if (this.member.kind === "field" || this.member.kind === "constructor") return "sync";
    const alternatives = alternativesOf(this.returnType);
    if (alternatives.length && alternatives.every(isPromiseType)) return "promise";
    return alternatives.some((type) => isVague(type) || isPromiseLike(type) || isPromiseType(type))
      ? "unknown"
      : "sync";
  }
}

/** It could be anything, a promise included. */
export function isVague(type: TypeRef): boolean {
  return type.kind === "unknown" || (type.kind === "anonymous" && (type.form === "object" || type.form === "{}"));
}

function isPromiseLike(type: TypeRef): boolean {
  return type.kind === "named" && isGlobalNamed(type.declaration, "PromiseLike");
}
