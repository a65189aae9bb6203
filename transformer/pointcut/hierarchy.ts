// Subtyping by `extends` and `implements`, and by what @DeclareParents adds. Never by structure.
import { cached, reachable } from "../model/collections.js";
import type { Member, TypeDeclaration } from "../model/types.js";

export class Hierarchy {
  readonly #ancestors = new Map<TypeDeclaration, ReadonlySet<TypeDeclaration>>();
  readonly #overridden = new Map<Member, readonly Declarer[]>();
  #subclasses: Map<TypeDeclaration, TypeDeclaration[]> | undefined;

  constructor(
    /** The program's own classes. */
    readonly classes: readonly TypeDeclaration[],
    private readonly introduced: ReadonlyMap<TypeDeclaration, readonly TypeDeclaration[]> = new Map(),
  ) {}

  /** The type itself, then its supertypes, nearest first. */
  ancestors(type: TypeDeclaration): ReadonlySet<TypeDeclaration> {
    return cached(this.#ancestors, type, () =>
      reachable([type], (next) => [...next.extended, ...next.implemented, ...(this.introduced.get(next) ?? [])]),
    );
  }

  isSubtype(type: TypeDeclaration, of: TypeDeclaration): boolean {
    return type === of || this.ancestors(type).has(of);
  }

  /** The program's classes that are `type` or a subtype of it. */
  subclasses(type: TypeDeclaration): readonly TypeDeclaration[] {
    if (!this.#subclasses) {
      this.#subclasses = new Map();
      for (const each of this.classes) {
        for (const ancestor of this.ancestors(each)) cached(this.#subclasses, ancestor, () => []).push(each);
      }
    }
    return this.#subclasses.get(type) ?? [];
  }

  /** The instance member that `type` declares or inherits under this name. */
  memberOf(type: TypeDeclaration, name: string, accepts: (member: Member) => boolean = () => true): Member | undefined {
    for (const ancestor of this.ancestors(type)) {
      const member = ancestor.membersNamed(name).find(accepts);
      if (member) return member;
    }
    return undefined;
  }

  /** Every type from `receivers` up that declares or inherits `member`, with the declaration that it sees. */
  declarers(member: Member, receivers: readonly TypeDeclaration[]): readonly Declarer[] {
    const find = (): readonly Declarer[] => {
      const own = receivers.map((type) => ({ type, member }));
      if (!isInheritable(member)) return own;
      const isSame = (other: Member): boolean =>
        !other.modifiers.includes("private") && !isOtherAccessor(member, other);
      const above = receivers.flatMap((receiver) => [...this.ancestors(receiver)].slice(1));
      return own.concat(
        above.flatMap((type) => {
          const inherited = this.memberOf(type, member.name, isSame);
          return inherited ? [{ type, member: inherited }] : [];
        }),
      );
    };
    return receivers.length === 1 && receivers[0] === member.owner ? cached(this.#overridden, member, find) : find();
  }
}

export interface Declarer {
  readonly type: TypeDeclaration;
  readonly member: Member;
}

function isInheritable({ kind, modifiers }: Member): boolean {
  return (
    kind !== "constructor" && kind !== "function" && !modifiers.includes("static") && !modifiers.includes("private")
  );
}

function isOtherAccessor(member: Member, other: Member): boolean {
  return (member.kind === "getter" && other.kind === "setter") || (member.kind === "setter" && other.kind === "getter");
}

/** The type, then those that it only renames, as a library's `interface Router extends core.Router {}` does. */
export function withRenamed(type: TypeDeclaration): TypeDeclaration[] {
  const isEmpty = (each: TypeDeclaration): boolean =>
    each.kind === "interface" && each.origin === "library" && each.implemented.length === 1 && !each.memberNames.length;
  return [...reachable([type], (each) => (isEmpty(each) ? each.implemented : []))];
}

/** Whether `type` is `original` again under the same name, as Express's `Request` is that of its core package. */
export function restates(type: TypeDeclaration, original: TypeDeclaration): boolean {
  return type.name === original.name && withRenamed(type).includes(original);
}
