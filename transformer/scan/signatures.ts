// A member's parameters and return type. Text that is written in the source costs the checker nothing.
import type ts from "typescript";
import { isThisParameter } from "../compiler/syntax.js";
import { type AnnotationUse, type CallSignature, type Parameter, type TypeRef, UNKNOWN } from "../model/types.js";
import type { ScannedMember } from "./members.js";
import type { Scan } from "./scan.js";

export class ScannedSignature implements CallSignature {
  readonly parameters: readonly Parameter[];
  readonly #scan: Scan;

  constructor(
    scan: Scan,
    private readonly member: ScannedMember,
    private readonly declaration: ts.SignatureDeclaration | undefined,
    private readonly resolved?: ts.Signature,
  ) {
    this.#scan = scan;
    const nodes = declaration?.parameters.filter((node) => !isThisParameter(scan.ts, node)) ?? [];
    this.parameters = nodes.map((node, index) => new ScannedParameter(scan, node, index, resolved?.parameters[index]));
  }

  get returnType(): TypeRef {
    const { checker, types } = this.#scan;
    const { kind, owner, syntax } = this.member;
    if (kind === "field") return types.at(syntax);
    if (kind === "constructor") return owner.type;
    if (kind === "setter") return types.of(checker.getVoidType());
    const signature = this.resolved ?? (this.declaration && checker.getSignatureFromDeclaration(this.declaration));
    return signature ? types.of(signature.getReturnType()) : UNKNOWN;
  }

  get returnText(): string {
    const written =
      this.member.kind === "field" ? (this.member.syntax as ts.PropertyDeclaration).type : this.declaration?.type;
    if (this.member.kind === "constructor") return this.member.owner.name;
    return written ? sourceText(written) : this.returnType.text;
  }
}

class ScannedParameter implements Parameter {
  readonly name: string;
  readonly rest: boolean;
  readonly #scan: Scan;

  constructor(
    scan: Scan,
    private readonly syntax: ts.ParameterDeclaration,
    index: number,
    private readonly instantiated: ts.Symbol | undefined,
  ) {
    this.#scan = scan;
    this.name = scan.ts.isIdentifier(syntax.name) ? syntax.name.text : `arg${index}`;
    this.rest = !!syntax.dotDotDotToken;
  }

  get type(): TypeRef {
    const { checker, types } = this.#scan;
    return this.instantiated ? types.of(checker.getTypeOfSymbol(this.instantiated)) : types.at(this.syntax);
  }

  get typeText(): string {
    return this.syntax.type ? sourceText(this.syntax.type) : this.type.text;
  }

  get annotations(): readonly AnnotationUse[] {
    return this.#scan.annotations.on(this.syntax);
  }
}

/** On one line, whatever the file's line endings. */
export function sourceText(node: ts.Node): string {
  return node.getText().replace(/\s+/g, " ");
}
