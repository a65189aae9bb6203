// Turns a pointcut's text into something to match, reporting every mistake in it on the way.
import { type Message, message, type Problems } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Formal, MarkedClass, PointcutDeclaration } from "../model/aspects.js";
import { cached, unique } from "../model/collections.js";
import type { LocatedText } from "../model/source.js";
import { alternativesOf, isNullish, memberLabel, superclassChain, type TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";
import { checkBindings } from "./bindings.js";
import { PointcutError } from "./cursor.js";
import { ASPECTJ_DESIGNATORS } from "./java-habits.js";
import { LIMITS } from "./limits.js";
import { DESIGNATORS, parsePointcut, parseTypePattern } from "./parse.js";
import { compileRegex } from "./regex.js";
import { TypeResolver } from "./resolve-types.js";
import { boundNamesOf, type Flow, type Operand, type ResolvedPointcut } from "./resolved.js";
import { bareName, ELLIPSIS, type Pointcut, type Range, type TypePattern } from "./syntax.js";
import { compileGlob } from "./wildcards.js";

/** The advice, rule or named pointcut that a pointcut's text belongs to. */
export interface PointcutUser {
  /** "Auditing.record" */
  readonly label: string;
  /** The class in which the text is written; undefined for one typed at the command line. */
  readonly owner: TypeDeclaration | undefined;
  /** The concrete aspect that it runs for, which supplies abstract pointcuts and `if()` members. */
  readonly aspect: TypeDeclaration | undefined;
  readonly formals: readonly Formal[];
  /** A parameter that `returning` or `throwing` already binds. */
  readonly outcome?: string | undefined;
  /** Which of those two the advice could have. */
  readonly outcomeOption?: string | undefined;
  /** Set when a named pointcut is checked on its own. */
  readonly declaration?: PointcutDeclaration;
}

/** One pointcut's text being written out, with what its parameters stand for in the outermost one. */
interface Scope {
  readonly user: PointcutUser;
  readonly source: LocatedText;
  readonly operands: ReadonlyMap<string, Operand>;
  readonly path: readonly PointcutDeclaration[];
}

/** The totals for one outermost pointcut. */
interface Expansion {
  readonly id: string;
  readonly aspect?: TypeDeclaration | undefined;
  designators: number;
  depth: number;
  flows: number;
  failed: boolean;
}

type Reference = Extract<Pointcut, { kind: "reference" }>;

class OverLimit extends Error {
  constructor(readonly problem: Message) {
    super(problem.message);
  }
}

const FAILED: ResolvedPointcut = { kind: "constant", value: false, text: "" };

export class PointcutResolver {
  readonly #marked: ReadonlyMap<TypeDeclaration, MarkedClass>;
  readonly #parsed = new Map<LocatedText, Pointcut | undefined>();
  /** A cycle is met once from each of its members, and reported where it was first met. */
  readonly #cycles = new Map<string, { source: LocatedText; node: Range; labels: string[] }>();
  readonly #ids = new Map<string, number>();
  readonly #sharedFlows = new Map<string, Flow>();
  #expansion: Expansion = { id: "", designators: 0, depth: 0, flows: 0, failed: false };

  constructor(
    private readonly world: Pick<World, "markedClasses" | "names">,
    private readonly problems: Problems,
  ) {
    this.#marked = new Map(world.markedClasses.map((marked) => [marked.declaration, marked]));
  }

  /** Undefined if anything was reported. */
  resolve(source: LocatedText, user: PointcutUser): ResolvedPointcut | undefined {
    this.#expansion = {
      id: this.#uniqueId(user),
      aspect: user.aspect,
      designators: 0,
      depth: 0,
      flows: 0,
      failed: false,
    };
    const operands = new Map(user.formals.map((formal) => [formal.name, through(formal, { binds: formal.name })]));
    try {
      const resolved = this.#expand({ user, source, operands, path: user.declaration ? [user.declaration] : [] });
      return this.#expansion.failed ? undefined : resolved;
    } catch (error) {
      if (!(error instanceof OverLimit)) throw error;
      this.problems.add(source.spanOf(0, source.text.length), error.problem);
      return undefined;
    }
  }

  /** For the type pattern of @DeclareParents. Undefined if anything was reported. */
  resolveTypePattern(source: LocatedText): TypePattern | undefined {
    this.#expansion.failed = false;
    const parsed = this.#parse(source, parseTypePattern);
    const types = new TypeResolver(this.world.names, source.scope, (range, what) => this.#fail(source, range, what));
    const resolved = parsed && types.type(parsed, "type");
    return this.#expansion.failed ? undefined : resolved;
  }

  #uniqueId({ aspect, label }: PointcutUser): string {
    const id = `${aspect?.id}:${label}`;
    const count = (this.#ids.get(id) ?? 0) + 1;
    this.#ids.set(id, count);
    return count > 1 ? `${id}(${count})` : id;
  }

  #fail(source: LocatedText, { start, end }: Range, problem: Message): ResolvedPointcut {
    this.problems.add(source.spanOf(start, end), problem);
    this.#expansion.failed = true;
    return FAILED;
  }

  #parse<T>(source: LocatedText, parse: (text: string) => T): T | undefined {
    try {
      return parse(source.text);
    } catch (error) {
      if (!(error instanceof PointcutError)) throw error;
      this.#fail(source, error.range, error.problem);
      return undefined;
    }
  }

  #expand(scope: Scope): ResolvedPointcut {
    const { source, user } = scope;
    const parsed = cached(this.#parsed, source, () => this.#parse(source, parsePointcut));
    if (!parsed) {
      this.#expansion.failed = true;
      return FAILED;
    }
    const fail = (range: Range, problem: Message): unknown => this.#fail(source, range, problem);
    const bound = checkBindings(parsed, new Set(scope.operands.keys()), user.label, fail);
    for (const { name, span } of user.formals) {
      const range = bound.get(name);
      if (range && name === user.outcome) fail(range, message("boundTwice", name, user.label));
      if (range || name === user.outcome) continue;
      this.problems.report(span, "unbound", name, user.label, user.outcome ? undefined : user.outcomeOption);
      this.#expansion.failed = true;
    }
    return this.#resolve(parsed, scope);
  }

  #resolve(node: Pointcut, scope: Scope): ResolvedPointcut {
    const expansion = this.#expansion;
    if (++expansion.designators > LIMITS.designators) {
      throw new OverLimit(message("overLimit", "parts, with named pointcuts written out", LIMITS.designators));
    }
    // Each level of parentheses can hold both an `||` and an `&&`.
    if (++expansion.depth > 3 * LIMITS.nesting) {
      throw new OverLimit(
        message("overLimit", "levels of nesting, with named pointcuts written out", 3 * LIMITS.nesting),
      );
    }
    const resolved = this.#resolveByKind(node, scope);
    expansion.depth--;
    const isOwn = scope.user.owner?.origin !== "library";
    return isOwn ? { ...resolved, span: scope.source.spanOf(node.start, node.end) } : resolved;
  }

  #resolveByKind(node: Pointcut, scope: Scope): ResolvedPointcut {
    const text = scope.source.text.slice(node.start, node.end);
    const { kind } = node;
    switch (kind) {
      case "and":
      case "or":
        return { kind, text, operands: node.operands.map((operand) => this.#resolve(operand, scope)) };
      case "not":
        return { kind, text, operand: this.#resolve(node.operand, scope) };
      case "execution":
      case "withincode":
        return { kind, text, signature: this.#types(scope).signature(node.signature, "container") };
      case "call":
      case "get":
      case "set":
        return { kind, text, signature: this.#types(scope).signature(node.signature, "receiver") };
      case "callback":
        return { kind, text, signature: this.#types(scope).callee(node.signature) };
      case "within":
        return { kind, text, type: this.#types(scope).type(node.type, "container") };
      case "bean":
        return { kind, text, name: node.name };
      case "file": {
        const matches = compileGlob(node.glob);
        if (matches) return { kind, text, glob: node.glob, matches };
        return this.#fail(scope.source, node, message("overLimit", "alternatives in a glob", LIMITS.globAlternatives));
      }
      case "regex":
        return this.#regex(node.source, node, scope, text);
      case "args":
      case "@args": {
        const isAnnotation = kind === "@args";
        const operands = node.operands.map((each) =>
          each === ELLIPSIS ? each : this.#operand(each, scope, isAnnotation),
        );
        return { kind, text, operands };
      }
      case "if":
        return this.#condition(node.member, node, scope, text);
      case "cflow":
      case "cflowbelow":
        return { kind: "flow", text, flow: this.#flow(node.entry, kind === "cflowbelow", scope, text) };
      case "reference":
        return this.#handler(node, scope, text) ?? { kind: "named", text, body: this.#reference(node, scope) };
      default:
        return { kind, text, operand: this.#operand(node.operand, scope, kind.startsWith("@")) };
    }
  }

  /**
   * An aspect's advices share a flow that they spell alike, so that its entry is wrapped once. Aspects never share:
   * a library's woven code must agree with its users' on each id.
   */
  #flow(written: Pointcut, below: boolean, scope: Scope, text: string): Flow {
    const entry = this.#resolve(written, scope);
    const { id, aspect, failed } = this.#expansion;
    const flow = { id: `${id}#${++this.#expansion.flows}`, below, entry, binds: unique(boundNamesOf(entry)) };
    const words = text.split(/[^\p{ID_Continue}$]+/u);
    if (!aspect || failed || words.some((word) => scope.operands.has(word))) return flow;
    const key = JSON.stringify([aspect.id, scope.user.aspect?.id, scope.user.owner?.id, text]);
    return cached(this.#sharedFlows, key, () => flow);
  }

  #types({ source }: Scope, parameters: readonly string[] = []): TypeResolver {
    return new TypeResolver(
      this.world.names,
      source.scope,
      (range, what) => this.#fail(source, range, what),
      parameters,
    );
  }

  #operand(pattern: TypePattern, scope: Scope, isAnnotation: boolean): Operand {
    const word = bareName(pattern);
    const formal = scope.user.formals.find(({ name }) => name === word?.name);
    const operand = formal && scope.operands.get(formal.name);
    if (!word || !formal || !operand) {
      const types = this.#types(scope, [...scope.operands.keys()]);
      return { binds: undefined, types: [], patterns: [types.type(pattern, isAnnotation ? "decorator" : "type")] };
    }
    if (isAnnotation && !formal.annotation) {
      this.#fail(scope.source, word, message("notAnAnnotation", word.name, scope.user.label));
    }
    return operand;
  }

  #regex(source: string, range: Range, scope: Scope, text: string): ResolvedPointcut {
    if (source.length > LIMITS.regexCharacters) {
      return this.#fail(scope.source, range, message("overLimit", "characters in a regex", LIMITS.regexCharacters));
    }
    try {
      return { kind: "regex", text, matches: compileRegex(source) };
    } catch (error) {
      const reason = (error as Error).message.replace(/^error parsing regexp: /, "");
      return this.#fail(scope.source, range, message("badRegex", reason));
    }
  }

  #condition(name: string, range: Range, { user, source }: Scope, text: string): ResolvedPointcut {
    if (name === "true" || name === "false") return { kind: "constant", text, value: name === "true" };
    const { aspect } = user;
    // A shared pointcut is checked again for each aspect that uses it.
    if (!aspect && user.owner) return FAILED;
    const member = aspect && superclassChain(aspect).flatMap((type) => type.membersNamed(name))[0];
    const isBoolean =
      member?.signature.parameters.length === 0 &&
      alternativesOf(member.signature.returnType).every(
        (type) => isNullish(type) || (type.kind === "primitive" && type.name === "boolean"),
      );
    if (aspect && member && isBoolean && !name.startsWith("#")) {
      return { kind: "if", text, aspect, member: name, isMethod: member.kind === "method" };
    }
    const suggestion = member ? undefined : nearest(name, aspect?.memberNames ?? []);
    return this.#fail(source, range, message("badCondition", name, aspect?.name ?? "an aspect", suggestion));
  }

  /** `handler(Type)`, unless the aspect has a named pointcut by that name. */
  #handler({ path, operands: [type, ...others] }: Reference, scope: Scope, text: string): ResolvedPointcut | undefined {
    if (path.join(".") !== "handler" || !type || others.length) return undefined;
    if (this.#pointcutsOf([ownerOfNames(scope.user)]).some(({ name }) => name === "handler")) return undefined;
    return { kind: "handler", text, operand: this.#operand(type, scope, false) };
  }

  #pointcutsOf(owners: readonly (TypeDeclaration | undefined)[]): PointcutDeclaration[] {
    return owners
      .flatMap((owner) => (owner ? superclassChain(owner) : []))
      .flatMap((type) => this.#marked.get(type)?.pointcuts ?? []);
  }

  #reference(node: Reference, scope: Scope): ResolvedPointcut {
    const fail = (problem: Message): ResolvedPointcut => this.#fail(scope.source, node, problem);
    const { user } = scope;
    const name = node.path.at(-1) ?? "";
    const qualifier = node.path.slice(0, -1);
    const owners = qualifier.length
      ? this.#types(scope).lookup(
          qualifier,
          { start: node.start, end: node.start + qualifier.join(".").length },
          "type",
        )
      : [ownerOfNames(user)];
    if (!owners.length) return FAILED;

    const inReach = this.#pointcutsOf(owners);
    const pointcut = inReach.find((each) => each.name === name);
    if (!pointcut) return fail(this.#unknownPointcut(node.path, inReach));
    const label = memberLabel(pointcut);
    if (scope.path.includes(pointcut)) {
      const cycle = [...scope.path.slice(scope.path.indexOf(pointcut)), pointcut];
      const key = unique(cycle.map(memberLabel)).sort().join();
      const first = cached(this.#cycles, key, () => ({ source: scope.source, node, labels: cycle.map(memberLabel) }));
      return this.#fail(first.source, first.node, message("pointcutCycle", first.labels));
    }
    if (node.operands.length !== pointcut.formals.length) {
      return fail(message("pointcutArguments", label, pointcut.formals.length, node.operands.length));
    }
    const operands = new Map(
      pointcut.formals.map((formal, index) => {
        const actual = this.#operand(node.operands[index] as TypePattern, scope, !!formal.annotation);
        return [formal.name, through(formal, actual)];
      }),
    );
    if (!pointcut.expression) return user.aspect ? fail(message("abstractPointcut", label, user.aspect.name)) : FAILED;

    // A pointcut of another aspect asks that aspect about `if()`.
    const other = qualifier.length ? owners.find((owner) => owner && this.#isConcreteAspect(owner)) : undefined;
    const inner = { label, owner: pointcut.owner, aspect: other ?? user.aspect, formals: pointcut.formals };
    return this.#expand({ user: inner, source: pointcut.expression, operands, path: [...scope.path, pointcut] });
  }

  #isConcreteAspect(type: TypeDeclaration): boolean {
    return !!this.#marked.get(type)?.aspect && !type.isAbstract;
  }

  #unknownPointcut(path: readonly string[], inReach: readonly PointcutDeclaration[]): Message {
    const written = path.join(".");
    const designator = written === "if" ? "if()" : written;
    const instead = ASPECTJ_DESIGNATORS.get(designator);
    if (instead) return message("unsupportedDesignator", designator, instead);
    if (written === "callback") return message("expected", "a signature, as in 'callback(* Router.get(..))',", "none");
    if (written === "handler") return message("expected", "one type, as in 'handler(Error)' or 'handler(*)',", "none");
    const name = path.at(-1) ?? "";
    const elsewhere = this.world.markedClasses.flatMap(({ pointcuts }) => pointcuts).find((each) => each.name === name);
    const spellings = [...inReach.map((each) => each.name), ...(path.length > 1 ? [] : DESIGNATORS)];
    return message("unknownDesignator", written, elsewhere ? memberLabel(elsewhere) : nearest(name, spellings));
  }
}

/** The class whose named pointcuts need no qualifier. */
function ownerOfNames({ aspect, owner }: PointcutUser): TypeDeclaration | undefined {
  return aspect && owner && superclassChain(aspect).includes(owner) ? aspect : owner;
}

/** A value that passes through a parameter must also fit that parameter's type. */
function through({ type, annotation }: Formal, { binds, types = [], patterns = [] }: Partial<Operand>): Operand {
  if (!annotation) return { binds, types: [...types, type], patterns };
  return {
    binds,
    types,
    patterns: [...patterns, { kind: "declared", text: annotation.name, declarations: [annotation] }],
  };
}
