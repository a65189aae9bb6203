// A member's parameters and return type. Text that is written in the source costs the checker nothing.
import type ts from "typescript";
import type { CheckerSignature, CheckerSymbol } from "../../compiler/checker.js";
import { oneLine } from "../../compiler/one-line.js";
import { lookUp } from "../../compiler/scopes.js";
import { contains, isTypeOnly, parametersOf, writtenTypeOf } from "../../compiler/syntax.js";
import {
  type AnnotationUse,
  type CallSignature,
  type Member,
  type Parameter,
  type TypeRef,
  UNKNOWN,
} from "../../model/types.js";
import type { Markings } from "./markings.js";
import type { WithTypes } from "./types.js";

type SignatureSources = WithTypes & Pick<Markings, "annotations">;

export class ScannedSignature implements CallSignature {
  readonly parameters: readonly Parameter[];
  readonly #tables: SignatureSources;

  constructor(
    tables: SignatureSources,
    private readonly member: Member & { readonly syntax: ts.Node },
    private readonly declaration: ts.SignatureDeclaration | undefined,
    private readonly resolved?: CheckerSignature,
  ) {
    this.#tables = tables;
    const nodes = declaration ? parametersOf(tables.ts, declaration) : [];
    this.parameters = nodes.map(
      (node, index) => new ScannedParameter(tables, node, index, resolved?.parameters[index]),
    );
  }

  get returnType(): TypeRef {
    const { checker, types } = this.#tables;
    const { kind, owner, syntax } = this.member;
    if (kind === "field") return types.at(syntax);
    if (kind === "constructor") return owner.type;
    if (kind === "setter") return types.of(checker.getVoidType());
    const signature = this.resolved ?? (this.declaration && checker.getSignatureFromDeclaration(this.declaration));
    return signature ? types.of(signature.getReturnType()) : UNKNOWN;
  }

  get returnText(): string {
    const typed = this.member.kind === "field" ? (this.member.syntax as ts.PropertyDeclaration) : this.declaration;
    const written = writtenTypeOf(this.#tables.ts, typed);
    if (this.member.kind === "constructor") return this.member.owner.name;
    return written ? oneLine(this.#tables.ts, written) : this.returnType.text;
  }
}

class ScannedParameter implements Parameter {
  readonly name: string;
  readonly rest: boolean;
  readonly #tables: SignatureSources;

  constructor(
    tables: SignatureSources,
    private readonly syntax: ts.ParameterDeclaration,
    index: number,
    private readonly instantiated: CheckerSymbol | undefined,
  ) {
    this.#tables = tables;
    this.name = tables.ts.isIdentifier(syntax.name) ? syntax.name.text : `arg${index}`;
    this.rest = !!syntax.dotDotDotToken;
  }

  get type(): TypeRef {
    const { checker, types } = this.#tables;
    return this.instantiated ? types.of(checker.getTypeOfSymbol(this.instantiated)) : types.at(this.syntax);
  }

  get typeText(): string {
    const written = writtenTypeOf(this.#tables.ts, this.syntax);
    return written ? oneLine(this.#tables.ts, written) : this.type.text;
  }

  get defaultReads(): number[] {
    const { ts } = this.#tables;
    const { syntax } = this;
    const all = parametersOf(ts, syntax.parent);
    const reads = (earlier: ts.ParameterDeclaration): boolean => {
      const isRead = (node: ts.Node): boolean => {
        if (!ts.isIdentifier(node)) return false;
        const isKey =
          (node.parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(node.parent);
        const declaration = isKey ? undefined : lookUp(ts, node)?.declaration;
        return !!declaration && declaration.pos >= earlier.pos && declaration.end <= earlier.end;
      };
      return contains(ts, syntax, isRead, (node) => isTypeOnly(ts, node));
    };
    return all.slice(0, all.indexOf(syntax)).flatMap((earlier, index) => (reads(earlier) ? [index] : []));
  }

  get annotations(): readonly AnnotationUse[] {
    return this.#tables.annotations.on(this.syntax);
  }
}
