// What executions and places of use have in common: a position, and a way of handing over a result.
import type ts from "typescript";
import { idOf, spanOf } from "../../compiler/syntax.js";
import { isPromiseLike } from "../../model/promises.js";
import type { Argument, Completion, Promised, Shadow, ShadowKind } from "../../model/shadows.js";
import type { Location, NodeId, Span } from "../../model/source.js";
import {
  alternativesOf,
  isGlobalNamed,
  isPromiseType,
  isVague,
  type Member,
  superclassChain,
  type TypeDeclaration,
  type TypeRef,
  unionOf,
  UNKNOWN,
} from "../../model/types.js";
import type { WithDeclarations } from "../program/declarations.js";
import type { WithFunctions } from "../program/named-functions.js";
import { PROMISE_METHODS } from "../program/thenables.js";
import type { WithTypes } from "../program/types.js";
import { pastNestingLimit } from "./nesting-limit.js";

/** They tell what a shadow is within, what it runs on and what it gives. */
export type ShadowTables = WithTypes & WithDeclarations & WithFunctions;

export abstract class ScannedShadow implements Shadow {
  abstract readonly kind: ShadowKind;
  abstract readonly member: Member;
  abstract readonly receivers: readonly TypeDeclaration[];
  abstract readonly within: TypeDeclaration;
  abstract readonly withinCode: Member | undefined;
  abstract readonly callers: readonly Shadow[];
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
  #path?: string;

  constructor(
    protected readonly tables: ShadowTables,
    readonly syntax: ts.Node,
    /** Where messages and `location` point. */
    private readonly label: ts.Node,
  ) {
    tables.reliance.found.push(syntax);
  }

  get path(): string {
    return (this.#path ??= this.tables.project.pathOf(this.syntax.getSourceFile()));
  }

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

  get tooDeepAt(): Span | undefined {
    return pastNestingLimit(this.tables.ts, this.syntax);
  }

  get completion(): Completion {
    return (this.#completion ??= this.writtenCompletion === "sync" ? this.#completionByType() : this.writtenCompletion);
  }

  get promised(): Promised | undefined {
    if (this.completion !== "promise" && this.completion !== "unknown") return undefined;
    const promises = alternativesOf(this.returnType).filter(isPromiseLike);
    // What a program adds to the global interface, every native promise has.
    const members = promises.flatMap((type) => (isPlainPromise(type) ? [] : (type.thenableMembers ?? [])));
    return promises.length ? { members: [...new Set(members)] } : undefined;
  }

  get resultType(): TypeRef {
    const { types } = this.tables;
    const { returnType, completion } = this;
    if (completion === "sync") return returnType;
    if (completion === "async") return types.awaited(returnType);
    if (completion === "generator" || completion === "asyncGenerator") {
      return (returnType.kind === "named" && returnType.typeArguments[1]) || UNKNOWN;
    }
    const members = returnType.kind === "union" ? returnType.members : [returnType];
    const settled = members.map((type) => (alternativesOf(type).some(isPromiseLike) ? types.awaited(type) : type));
    return unionOf(settled);
  }

  #completionByType(): Completion {
    // Reading a field that holds a promise is over at once, as is making one.
    if (this.member.kind === "field" || this.member.kind === "constructor") return "sync";
    const alternatives = alternativesOf(this.returnType);
    if (!alternatives.some(isPromiseLike)) return alternatives.some(isVague) ? "unknown" : "sync";
    if (!alternatives.every(isPromiseLike)) return "unknown";
    return alternatives.every((type) => this.#isOwnBuilder(type) || this.#isReady(type)) ? "sync" : "promise";
  }

  /** A Fastify application can be awaited, but is itself the result. Its type says so, or resolves to itself. */
  #isReady(type: TypeRef): boolean {
    if (type.kind !== "intersection" || isPromiseType(type)) return false;
    const isMarked = this.tables.types.has(type, "__linterBrands");
    return isMarked || type.members.includes(this.tables.types.awaited(type));
  }

  /** A builder's own `where(): this` is over when it returns. The query belongs to whoever made the builder. */
  #isOwnBuilder(type: TypeRef): boolean {
    if (type.kind !== "named") return false;
    const superclasses = superclassChain(type.declaration);
    if (superclasses.some((each) => isGlobalNamed(each, "Promise")) || !type.thenableMembers?.length) return false;
    const isOwn = (target: TypeRef): boolean => target.kind === "named" && target.declaration === type.declaration;
    return !PROMISE_METHODS.includes(this.member.name) && alternativesOf(this.targetType ?? UNKNOWN).some(isOwn);
  }
}

function isPlainPromise(type: TypeRef): boolean {
  return type.kind === "named" && isGlobalNamed(type.declaration, "Promise");
}
