import type ts from "typescript";
import type { CheckerType } from "../../compiler/checker.js";
import { isAccess, isAssignmentOperator, outermost, unwrap } from "../../compiler/syntax.js";
import { reachable } from "../../model/collections.js";
import type { Argument } from "../../model/shadows.js";
import { type Member, type TypeDeclaration, type TypeRef, unionOf } from "../../model/types.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { declarationsIn } from "../program/declarations.js";
import type { Executions } from "./execution-index.js";
import { InnerShadow } from "./inner-shadow.js";
import type { ShadowTables } from "./shadow.js";

export interface UseDetails {
  readonly kind: "call" | "get" | "set";
  readonly node: ts.Node;
  readonly member: Member;
  /** The object whose member is used, or only its type. With neither, a field is being given its first value. */
  readonly receiver?: ts.Expression | undefined;
  readonly receiverType?: CheckerType;
  readonly obstacle?: string | undefined;
}

/** One call, or one read or write of a field. */
export class Use extends InnerShadow {
  readonly kind: UseDetails["kind"];
  readonly member: Member;
  readonly obstacle: string | undefined;
  readonly wrapObstacle = undefined;
  readonly #details: UseDetails;

  constructor(tables: ShadowTables, executions: Executions, details: UseDetails) {
    super(tables, executions, details.node, labelOf(tables, details.node));
    this.#details = details;
    this.kind = details.kind;
    this.member = details.member;
    this.obstacle = details.obstacle;
  }

  get receivers(): readonly TypeDeclaration[] {
    const { targetType } = this;
    const declared = targetType ? declarationsIn(targetType) : this.#inheritingClasses();
    return declared.length ? declared : [this.member.owner];
  }

  /** A global object goes by its own name, `Date` or `console`, and not by that of the interface that types it. */
  override get declaringTypeName(): string {
    const { ts, declarations } = this.tables;
    const { owner } = this.member;
    const receiver = this.#details.receiver && unwrap(ts, this.#details.receiver);
    const symbol = owner.origin === "global" && receiver && ts.isIdentifier(receiver) && this.tables.symbolAt(receiver);
    const object = symbol && symbol.valueDeclaration && declarations.of(symbol);
    return (object && object.origin === "global" ? object : owner).qualifiedName;
  }

  get targetType(): TypeRef | undefined {
    const { kind, modifiers, owner } = this.member;
    if (kind === "function" || kind === "constructor" || modifiers.includes("static")) return undefined;
    const type = this.#receiverType();
    if (type) return this.tables.types.of(type);
    return this.kind === "set" ? owner.type : undefined;
  }

  get arguments(): readonly Argument[] {
    const { ts, types, checker } = this.tables;
    const { syntax } = this;
    if (this.kind === "get") return [];
    if (this.kind === "set") return [{ rest: false, type: this.#assignedType() }];
    if (ts.isTaggedTemplateExpression(syntax)) {
      const values = ts.isTemplateExpression(syntax.template) ? syntax.template.templateSpans : [];
      return [types.of(checker.getAnyType()), ...values.map(({ expression }) => types.at(expression))].map((type) => ({
        rest: false,
        type,
      }));
    }
    const written: readonly ts.Expression[] = (syntax as ts.NewExpression).arguments ?? [];
    const typeOf = (node: ts.Expression): TypeRef =>
      ts.isSpreadElement(node) ? types.elementOf(types.at(node.expression)) : types.at(node);
    // After a spread, no position is known.
    const spread = written.findIndex(ts.isSpreadElement);
    const fixed = (spread < 0 ? written : written.slice(0, spread)).map((node) => ({
      rest: false,
      type: typeOf(node),
    }));
    return spread < 0 ? fixed : [...fixed, { rest: true, type: unionOf(written.slice(spread).map(typeOf)) }];
  }

  get returnType(): TypeRef {
    const { checker, types } = this.tables;
    return this.kind === "set" ? types.of(checker.getVoidType()) : this.member.signature.returnType;
  }

  #receiverType(): CheckerType | undefined {
    const { receiver, receiverType } = this.#details;
    return (receiverType ?? (receiver && this.tables.checker.getTypeAtLocation(receiver)))?.getNonNullableType();
  }

  /** As in AspectJ, a static member used through a subclass belongs to each class from that one up to its owner. */
  #inheritingClasses(): TypeDeclaration[] {
    const { owner, modifiers } = this.member;
    if (!modifiers.includes("static")) return [];
    const symbol = this.#receiverType()?.getSymbol();
    const named = symbol && this.tables.declarations.of(symbol);
    return named?.kind === "class"
      ? [...reachable<TypeDeclaration>([named], (each) => (each === owner ? [] : each.extended))]
      : [];
  }

  #assignedType(): TypeRef {
    const { ts, types } = this.tables;
    const outer = outermost(ts, this.syntax);
    const { parent } = outer;
    const isAssignment =
      ts.isBinaryExpression(parent) && parent.left === outer && isAssignmentOperator(ts, parent.operatorToken.kind);
    // In `[a.b = 1] = list`, the right side is only a default.
    const isPlain =
      isAssignment &&
      parent.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isExpressionStatement(parent.parent);
    return isPlain ? types.at(parent.right) : this.member.signature.returnType;
  }
}

function labelOf({ ts }: CheckedProgram, node: ts.Node): ts.Node {
  const named = ts.isCallExpression(node) ? unwrap(ts, node.expression) : node;
  if (isAccess(ts, named)) return ts.isPropertyAccessExpression(named) ? named.name : named.argumentExpression;
  return ts.isPropertyDeclaration(named) || ts.isParameter(named) ? named.name : named;
}
