// An object literal that holds functions is named, and matched, as a class would be. So are a factory's products.
import type ts from "typescript";
import { unique } from "../../model/collections.js";
import {
  type AnnotationUse,
  isNullish,
  type TypeDeclaration,
  type TypeRef,
  UNKNOWN,
  withInherited,
} from "../../model/types.js";
import { declarationsIn, type DeclarationSources, ScannedDeclaration } from "./declarations.js";
import type { Claims } from "./possible-values.js";

export class ObjectDeclaration extends ScannedDeclaration {
  readonly #literals: { readonly node: ts.Node; readonly claims: Claims }[] = [];
  #claimed?: readonly TypeRef[];

  /** `declaration` is the variable, property or function that gives it its name. */
  constructor(
    private readonly tables: DeclarationSources,
    declaration: ts.Node,
    name: string,
    container: TypeDeclaration,
  ) {
    super(tables, declaration, undefined, { name, container });
  }

  add(node: ts.ObjectLiteralExpression, claims: Claims): void {
    this.#literals.push({ node, claims });
  }

  override get isValue(): boolean {
    return false;
  }

  override get extended(): readonly TypeDeclaration[] {
    return [];
  }

  override get implemented(): readonly TypeDeclaration[] {
    return unique([...this.#claimedTypes().flatMap(declarationsIn), ...this.#mappedInterfaces()]);
  }

  /** The members of `Readonly<Orders>` and of `Pick<Orders, "place">` are still declared by `Orders`. */
  #mappedInterfaces(): TypeDeclaration[] {
    const { ts, types, declarations } = this.tables;
    return this.#literals
      .flatMap(({ claims }) => claims().filter((claim) => types.of(claim).kind === "anonymous"))
      .flatMap((claim) => claim.getProperties().flatMap((property) => property.declarations ?? []))
      .flatMap((member) => (ts.isInterfaceDeclaration(member.parent) ? declarations.ownerOf(member) : []));
  }

  /** A decorator on a factory is the function's, and not its products'. */
  override get annotations(): readonly AnnotationUse[] {
    return withInherited([], this.implemented);
  }

  override get type(): TypeRef {
    const own = this.#literals.slice(0, 1).map(({ node }) => this.tables.types.at(node));
    const members = unique([...this.#claimedTypes(), ...own]);
    return members.length > 1 ? { kind: "intersection", members, text: this.name } : (members[0] ?? UNKNOWN);
  }

  override get memberNames(): readonly string[] {
    return [];
  }

  override membersNamed(): [] {
    return [];
  }

  /** Of a union such as `Orders | Error`, only the members that the literal fits. */
  #claimedTypes(): readonly TypeRef[] {
    const { types } = this.tables;
    return (this.#claimed ??= this.#literals.flatMap(({ node, claims }) =>
      claims().flatMap((claim) => {
        const type = types.of(claim);
        if (type.kind !== "union") return type.kind === "unknown" ? [] : [type];
        const present = type.members.filter((each) => !isNullish(each));
        return present.length > 1 ? present.filter((each) => types.isAssignable(types.at(node), each)) : present;
      }),
    ));
  }
}
