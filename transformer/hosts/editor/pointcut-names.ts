// What the name at an offset in a pointcut's text refers to. Names are looked up as the weaver looks them up.
import { Problems } from "../../diagnostics/problems.js";
import type { Formal, MarkedClass } from "../../model/aspects.js";
import type { LocatedText, Span } from "../../model/source.js";
import { type Member, superclassChain, type TypeDeclaration } from "../../model/types.js";
import type { World } from "../../model/world.js";
import type { WeavePlan } from "../../plan/plan.js";
import { PointcutError } from "../../pointcut/cursor.js";
import { parsePointcut, parseTypePattern } from "../../pointcut/parse.js";
import { PointcutResolver } from "../../pointcut/resolve.js";
import { type Role, TypeResolver } from "../../pointcut/resolve-types.js";
import { bareName, ELLIPSIS, type Pointcut, type Range, type TypePattern } from "../../pointcut/syntax.js";

/** A pointcut's text, with the class that it is written in and the parameters that it may name. */
export interface WrittenPointcut {
  readonly source: LocatedText;
  readonly owner: TypeDeclaration;
  readonly formals: readonly Formal[];
  readonly isTypePattern?: boolean;
}

export type Referent =
  | { readonly kind: "type"; readonly declaration: TypeDeclaration }
  | { readonly kind: "member"; readonly member: Member }
  | { readonly kind: "pointcut"; readonly owner: TypeDeclaration; readonly name: string }
  | { readonly kind: "parameter"; readonly name: string; readonly span: Span };

export function writtenPointcuts({ declaration: owner, ...marked }: MarkedClass): WrittenPointcut[] {
  const written = (source: LocatedText | undefined, formals: readonly Formal[] = []): WrittenPointcut[] =>
    source ? [{ source, owner, formals }] : [];
  return [
    ...written(marked.aspect?.per?.pointcut),
    ...marked.pointcuts.flatMap(({ expression, formals }) => written(expression, formals)),
    ...marked.advice.flatMap((each) => written(each.pointcut, each.kind === "advisor" ? [] : each.method.formals)),
    ...marked.rules.flatMap(({ pointcut }) => written(pointcut)),
    ...marked.introductions.map(({ types }) => ({ source: types, owner, formals: [], isTypePattern: true })),
  ];
}

const holds = ({ start, end }: Range, word: Range): boolean => start <= word.start && word.end <= end;

/** Keeps what the one name that it is told to watch for was found to mean. */
class WatchingResolver extends TypeResolver {
  readonly found: TypeDeclaration[] = [];

  constructor(
    { names }: World,
    private readonly source: LocatedText,
    private readonly word: Range,
  ) {
    super(names, source.scope, () => {});
  }

  override lookup(path: readonly string[], range: Range, role: Role): readonly TypeDeclaration[] {
    const declarations = super.lookup(path, range, role);
    if (!holds(range, this.word)) return declarations;
    // In `Outer.Inner`, the first word means `Outer`. A folder has no declaration, so it leads to the whole name's.
    const prefix = this.source.text.slice(range.start, this.word.end).split(".");
    const outer = prefix.length < path.length ? super.lookup(prefix, range, "container") : [];
    this.found.push(...(outer.length ? outer : declarations));
    return declarations;
  }
}

export class PointcutNames {
  readonly #types: WatchingResolver;
  readonly #name: string;

  constructor(
    private readonly world: World,
    private readonly plan: WeavePlan,
    private readonly written: WrittenPointcut,
    private readonly word: Range,
  ) {
    this.#types = new WatchingResolver(world, written.source, word);
    this.#name = written.source.text.slice(word.start, word.end);
  }

  referents(): Referent[] {
    const { source, isTypePattern } = this.written;
    try {
      const found = isTypePattern
        ? this.#inTypes([parseTypePattern(source.text)], "type")
        : this.#in(parsePointcut(source.text));
      const types = this.#types.found.map((declaration): Referent => ({ kind: "type", declaration }));
      return types.length ? types : found;
    } catch (error) {
      if (error instanceof PointcutError) return [];
      throw error;
    }
  }

  #in(node: Pointcut): Referent[] {
    if (!holds(node, this.word)) return [];
    switch (node.kind) {
      case "and":
      case "or":
        return node.operands.flatMap((operand) => this.#in(operand));
      case "not":
        return this.#in(node.operand);
      case "cflow":
      case "cflowbelow":
        return this.#in(node.entry);
      case "execution":
      case "withincode":
      case "callback":
      case "call":
      case "get":
      case "set":
        return this.#inSignature(node);
      case "within":
        return this.#inTypes([node.type], "container");
      case "args":
      case "@args":
        return this.#inOperands(
          node.operands.filter((operand) => operand !== ELLIPSIS),
          node.kind,
        );
      case "if":
        return node.member === this.#name ? this.#membersOf([this.written.owner]) : [];
      case "reference":
        return this.#inReference(node);
      case "bean":
      case "file":
      case "regex":
        return [];
      default:
        return this.#inOperands([node.operand], node.kind);
    }
  }

  /** A name with no wildcard is left in the resolver's `found`. One with a wildcard leads to all that it matches. */
  #inTypes(patterns: readonly TypePattern[], role: Role): Referent[] {
    return patterns.flatMap((pattern) => {
      const resolved = this.#types.type(pattern, role);
      if (resolved.kind !== "name" || !holds(resolved, this.word)) return [];
      const matched = this.world.names
        .all()
        .filter((each) => each.kind !== "value" && this.plan.matcher.types.declaration(resolved, each));
      return matched.map((declaration): Referent => ({ kind: "type", declaration }));
    });
  }

  #inOperands(operands: readonly TypePattern[], designator: string): Referent[] {
    const word = operands.map(bareName).find((each) => each && holds(each, this.word));
    const formal = this.written.formals.find(({ name }) => name === word?.name);
    if (formal) return [{ kind: "parameter", name: formal.name, span: formal.span }];
    return this.#inTypes(operands, designator.startsWith("@") ? "decorator" : "type");
  }

  #inReference({ path, operands, start }: Extract<Pointcut, { kind: "reference" }>): Referent[] {
    const qualifier = path.slice(0, -1);
    const range = { start, end: start + qualifier.join(".").length };
    if (this.word.start >= start + path.join(".").length) return this.#inOperands(operands, "");
    const owners = qualifier.length ? this.#types.lookup(qualifier, range, "type") : [this.written.owner];
    const declared = this.world.markedClasses
      .flatMap(({ pointcuts }) => pointcuts)
      .filter(({ name }) => name === this.#name);
    const [nearest] = owners.flatMap(superclassChain).flatMap((type) => declared.filter(({ owner }) => owner === type));
    return nearest ? [{ kind: "pointcut", owner: nearest.owner, name: nearest.name }] : [];
  }

  /** A member's name leads to its declaration in the type that is named or, failing that, to all that it matches. */
  #inSignature(node: Extract<Pointcut, { signature: unknown }>): Referent[] {
    const { world, plan, written, word } = this;
    const isUse = node.kind !== "execution" && node.kind !== "withincode";
    const { declaringType, name } = this.#types.signature(node.signature, isUse ? "receiver" : "container");
    if (declaringType.kind === "name" && holds(declaringType, word)) return this.#inTypes([declaringType], "container");
    const isMemberName = name.join("*") === this.#name && /^\s*[()]/.test(written.source.text.slice(word.end));
    if (!isMemberName || word.start === node.start) return [];
    const named = declaringType.kind === "subtypes" ? declaringType.of : declaringType;
    const declared = named.kind === "declared" ? this.#membersOf(named.declarations) : [];
    if (declared.length) return declared;

    const text = written.source.text
      .slice(node.start, node.end)
      .replace(/^withincode/, "execution")
      .replace(/^callback/, "call");
    const user = { label: "", owner: written.owner, aspect: undefined, formals: [] };
    const pointcut = new PointcutResolver(world, new Problems()).resolve({ ...written.source, text }, user);
    if (!pointcut) return [];
    const shadows = plan.selection
      .shadows([pointcut], plan.matcher)
      .filter((each) => plan.matcher.match(pointcut, each).test);
    return shadows.map(({ member }) => ({ kind: "member", member }));
  }

  #membersOf(types: readonly TypeDeclaration[]): Referent[] {
    const members = types.flatMap((type) => this.plan.matcher.hierarchy.memberOf(type, this.#name) ?? []);
    return members.map((member) => ({ kind: "member", member }));
  }
}
