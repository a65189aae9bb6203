// Looks up the names in type patterns.
import { ONLY_A_VALUE } from "../diagnostics/catalogue.js";
import { type Message, message } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import { unique } from "../model/collections.js";
import type { NameIndex } from "../model/name-index.js";
import type { Constant } from "../model/source.js";
import { PRIMITIVES, type TypeDeclaration, type TypeRef, unionOf, UNKNOWN } from "../model/types.js";
import { withRenamed } from "./hierarchy.js";
import { JAVA_TYPES } from "./java-habits.js";
import {
  type AnnotationPattern,
  ELLIPSIS,
  literalPath,
  type NameTypePattern,
  type Range,
  type SignaturePattern,
  type TypePattern,
  type ValuePattern,
} from "./syntax.js";

/** What a name must be, where it stands. A `receiver` may also be a variable, as in `call(* console.log(..))`. */
export type Role = "type" | "container" | "receiver" | "decorator";

const ROLES: Record<Role, { noun: string; accepts(declaration: TypeDeclaration): boolean }> = {
  type: { noun: "a type", accepts: ({ kind }) => !["module", "namespace", "object", "value"].includes(kind) },
  container: { noun: "a type or module", accepts: ({ kind }) => kind !== "value" },
  receiver: { noun: "a type or module", accepts: () => true },
  decorator: { noun: "a decorator", accepts: ({ isValue, kind }) => isValue && kind !== "module" && kind !== "class" },
};

const BUILTINS: ReadonlyMap<string, TypeRef> = new Map<string, TypeRef>([
  ...PRIMITIVES.map((name): [string, TypeRef] => [name, { kind: "primitive", name, text: name }]),
  ["unknown", UNKNOWN],
  ["any", UNKNOWN],
  ["never", unionOf([])],
  ["object", { kind: "anonymous", form: "object", text: "object" }],
]);

/** Stands in for a name that was reported, and matches nothing. */
const NOTHING: TypePattern = { kind: "declared", text: "?", declarations: [] };

export class TypeResolver {
  constructor(
    private readonly names: NameIndex,
    private readonly scope: string,
    private readonly fail: (range: Range, problem: Message) => void,
    /** Parameters in scope, which a name that is no type may be a misspelling of. */
    private readonly parameters: readonly string[] = [],
  ) {}

  signature(signature: SignaturePattern, ownerRole: Role): SignaturePattern {
    return {
      ...signature,
      annotations: this.#annotations(signature.annotations),
      returnType: this.type(signature.returnType, "type"),
      declaringType: this.type(signature.declaringType, ownerRole),
      parameters: signature.parameters.map((parameter) =>
        parameter === ELLIPSIS
          ? parameter
          : {
              ...parameter,
              annotations: this.#annotations(parameter.annotations),
              type: this.type(parameter.type, "type"),
            },
      ),
    };
  }

  /**
   * For `callback()`, a library's name also means what lies behind it. Express's `Router` only renames the interface
   * that an application has too, and a chain of Hono's calls gives a superclass that is also called `Hono`.
   */
  callee(written: SignaturePattern): SignaturePattern {
    const behind = (type: TypeDeclaration): TypeDeclaration[] => [
      ...withRenamed(type),
      ...type.extended.filter(({ qualifiedName }) => qualifiedName === type.qualifiedName),
    ];
    const widened = (type: TypePattern): TypePattern => {
      if (type.kind === "or") return { ...type, operands: type.operands.map(widened) };
      return type.kind === "declared" ? { ...type, declarations: type.declarations.flatMap(behind) } : type;
    };
    const signature = this.signature(written, "receiver");
    return { ...signature, declaringType: widened(signature.declaringType) };
  }

  type(pattern: TypePattern, role: Role): TypePattern {
    switch (pattern.kind) {
      case "name":
        return this.#name(pattern, role);
      case "subtypes":
        return { ...pattern, of: this.type(pattern.of, role) };
      case "array":
        return { ...pattern, element: this.type(pattern.element, "type") };
      case "generic": {
        const base = this.type(pattern.base, role);
        const typeArguments = pattern.typeArguments.map((argument) => this.type(argument, "type"));
        const [element] = typeArguments;
        return element && isArray(base) ? { kind: "array", element } : { ...pattern, base, typeArguments };
      }
      case "annotated":
        return { ...pattern, annotations: this.#annotations(pattern.annotations), type: this.type(pattern.type, role) };
      case "not":
        return { ...pattern, operand: this.type(pattern.operand, role) };
      case "and":
      case "or":
        return { ...pattern, operands: pattern.operands.map((operand) => this.type(operand, role)) };
      default:
        return pattern;
    }
  }

  /** Reports a name that means nothing, or several things, and then gives no declarations. */
  lookup(path: readonly string[], range: Range, role: Role): readonly TypeDeclaration[] {
    const search = (): readonly TypeDeclaration[] => this.#search(path, range, role);
    return this.names.intercept?.(path, this.scope, search).filter(ROLES[role].accepts) ?? search();
  }

  #search(path: readonly string[], range: Range, role: Role): readonly TypeDeclaration[] {
    const { names } = this;
    const { accepts, noun } = ROLES[role];
    const name = path.join(".");
    const local = names.inFile(path, this.scope).filter(accepts);
    if (local.length) return local;

    const own = names.inProgram(path).filter(accepts);
    const instead = role === "type" ? JAVA_TYPES.get(name.replace(/^java\.\w+\./, "")) : undefined;
    if (instead && !own.length) return this.#refuse(range, message("otherSpelling", name, instead));
    // A global such as the DOM's `Cache` must not hide the program's own class of that name, so the name means both.
    const global = names.inGlobals(path).filter(accepts);
    const imported = own.length || global.length ? own : names.inLibraries(path).filter(accepts);
    // A file of routes may hold only callbacks. It comes last, so that its name hides nothing.
    const found = imported.length || global.length ? imported : names.inFileNames(path).filter(accepts);
    const candidates = unique(found.map((declaration) => declaration.qualifiedName)).sort();
    if (candidates.length > 1) return this.#refuse(range, message("ambiguousName", name, candidates));
    if (found.length || global.length) return [...found, ...global];

    const known = names.all().filter(accepts);
    const sameName = known.find((declaration) => declaration.name === path.at(-1))?.qualifiedName;
    const spellings = known.map((declaration) => (path.length > 1 ? declaration.qualifiedName : declaration.name));
    const isPackage = known.some((declaration) => declaration.qualifiedName.startsWith(`${name}.`));
    const suggestion = isPackage
      ? `${name}..*`
      : (sameName ?? nearest(name, [...this.parameters, ...spellings, ...(role === "type" ? BUILTINS.keys() : [])]));
    const what = this.parameters.length ? `a parameter or ${noun}` : noun;
    const isValue = role === "container" && [...names.inFile(path, this.scope), ...names.inProgram(path)].length > 0;
    return this.#refuse(range, message("unknownName", name, what, suggestion, isValue ? ONLY_A_VALUE : ""));
  }

  #refuse(range: Range, problem: Message): [] {
    this.fail(range, problem);
    return [];
  }

  #name(pattern: NameTypePattern, role: Role): TypePattern {
    const path = literalPath(pattern);
    if (!path) return this.#withPrefix(pattern);
    const text = path.join(".");
    const builtin = role === "type" ? BUILTINS.get(text) : undefined;
    if (builtin) return { kind: "builtin", type: builtin };
    const declarations = this.lookup(path, pattern, role);
    return declarations.length ? { kind: "declared", text, declarations } : NOTHING;
  }

  /** As in AspectJ, a pattern with a wildcard may start from a name that the file imports or declares. */
  #withPrefix(pattern: NameTypePattern): NameTypePattern {
    const length = pattern.segments.findIndex((segment) => segment === ELLIPSIS || segment.length > 1);
    const path = literalPath({ ...pattern, segments: pattern.segments.slice(0, length) });
    if (!path?.length) return pattern;
    const { names, scope } = this;
    const search = (): readonly TypeDeclaration[] => names.inFile(path, scope).filter(ROLES.container.accepts);
    const containers = names.intercept?.(path, scope, search) ?? search();
    return containers.length ? { ...pattern, prefix: { containers, length } } : pattern;
  }

  #annotations(annotations: readonly AnnotationPattern[]): AnnotationPattern[] {
    return annotations.map(({ negated, decorator, values }) => ({
      negated,
      decorator: this.type(decorator, "decorator"),
      values: values.map((each) => ({ ...each, value: this.#constant(each.value) })),
    }));
  }

  /** `ADMIN` or `Role.Admin`. */
  #constant(value: ValuePattern["value"]): Constant {
    if (!value || typeof value !== "object") return value;
    const path = literalPath(value) ?? [];
    const member = path.length > 1 ? path.at(-1) : undefined;
    const holders = this.lookup(member ? path.slice(0, -1) : path, value, "receiver");
    const constant = holders.map((each) => each.constantOf(member)).find((each) => each !== undefined);
    if (holders.length && constant === undefined) this.fail(value, message("notAConstantValue", path.join(".")));
    return constant ?? null;
  }
}

export function isArray(pattern: TypePattern): boolean {
  return pattern.kind === "declared" && pattern.declarations.some(({ type }) => type.kind === "array");
}
