// Any decorator that is not one of Heddle's markers is an annotation.
import type ts from "typescript";
import { isTopLevel, lookUp, mayRepeat } from "../../compiler/scopes.js";
import { contains, decoratorsOf, idOf, isAmbient, isNameOrAccess, spanOf } from "../../compiler/syntax.js";
import { cached, once } from "../../model/collections.js";
import type { PresetUse } from "../../model/presets.js";
import type { Span } from "../../model/source.js";
import type { AnnotateCall, AnnotationUse, TypeDeclaration } from "../../model/types.js";
import { markerCall, splitDecorator } from "../aspects/markers.js";
import type { Libraries } from "../libraries.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { WithDeclarations } from "../program/declarations.js";
import type { WithMembers } from "../program/members.js";
import type { Evaluator } from "../values/evaluator.js";
import type { Cell } from "../values/values.js";
import type { AnnotationKinds } from "./annotation-kinds.js";
import { knownArguments } from "./known-values.js";
import { literalArguments } from "./literal-arguments.js";
import { Expansion, type Part, type PresetContext } from "./presets/expansion.js";
import { type Mention, Mentions } from "./presets/mentioned-decorators.js";
import { stepFrom } from "./presets/names.js";
import type { Term } from "./presets/terms.js";

/** Where an annotation is written, as a decorator or as an argument of `annotate()`. */
export interface AnnotationPlace {
  readonly node: ts.Node;
  readonly expression: ts.Expression;
  readonly host: TypeDeclaration;
  /** Tells it from the others in its host. */
  readonly key: string;
  readonly givenTo?: AnnotateCall;
}

export interface ReadDecorator {
  readonly uses: readonly AnnotationUse[];
  readonly isErased: boolean;
  readonly expansion?: Expansion;
  readonly preset?: PresetUse | undefined;
}

export class Annotations {
  readonly #decorators = new Map<ts.Node, ReadDecorator>();
  readonly #presets: PresetContext;

  constructor(
    private readonly tables: WithDeclarations & WithMembers,
    readonly kinds: AnnotationKinds,
    private readonly libraries: Libraries,
    private readonly evaluator: Evaluator,
  ) {
    this.#presets = {
      tables,
      kinds,
      libraries,
      evaluator,
      mentions: new Mentions(tables, evaluator, kinds, libraries),
    };
  }

  /** Those that are written on `node`, or were before its library was built. */
  on(node: ts.Node): AnnotationUse[] {
    const written = decoratorsOf(this.tables.ts, node).flatMap((decorator) => this.usesOf(decorator));
    return [...written, ...this.libraries.annotationsOn(node)];
  }

  /** What `code` applies as a decorator or, given `args`, what it makes when it is called with them. */
  expand(code: ts.Node, args?: readonly Term[]): Expansion {
    return new Expansion(this.#presets, code, args);
  }

  /** The decorator itself, then its parts. After `const Admin = Role("admin")`, `@Admin` is also `@Role("admin")`. */
  usesOf(node: ts.Decorator): readonly AnnotationUse[] {
    return this.#read(node).uses;
  }

  /** The use that says what becomes of a decorator: if it is erased, the decorator is gone and never evaluated. */
  use(node: ts.Decorator): AnnotationUse | undefined {
    const { uses, isErased, preset } = this.#read(node);
    return isErased && !preset ? uses.find(({ erased }) => erased) : uses[0];
  }

  /** Whether the output has no decorator there. */
  isErased(node: ts.Decorator): boolean {
    return this.#read(node).isErased;
  }

  presetUse(node: ts.Decorator): PresetUse | undefined {
    return this.#read(node).preset;
  }

  /** Whether a call is in the arguments of an erased annotation, where it is only data. */
  isErasedAlready(call: ts.Node): boolean {
    const { ts } = this.tables;
    const place = ts.findAncestor(call, (node) => ts.isDecorator(node) || this.#decorators.has(node));
    return !!place && !!(ts.isDecorator(place) ? this.#read(place) : this.#decorators.get(place))?.uses[0]?.erased;
  }

  /** What a decorator may or may not apply. */
  doubtsOf(node: ts.Decorator): readonly Mention[] {
    return this.#read(node).expansion?.doubts ?? [];
  }

  /** Those met so far, each with its place. */
  written(): [Span, AnnotationUse][] {
    return [...this.#decorators].flatMap(([node, { uses }]) =>
      uses.map((use): [Span, AnnotationUse] => [spanOf(node), use]),
    );
  }

  /** The same for the decorators that may be presets. */
  expansions(): [ts.Node, Expansion][] {
    return [...this.#decorators].flatMap(([node, { expansion }]) => (expansion ? [[node, expansion]] : []));
  }

  /** Reads an argument of `annotate()` as it would a decorator. */
  readGiven(place: AnnotationPlace): ReadDecorator {
    return cached(this.#decorators, place.node, () => this.#readAt(place));
  }

  #read(node: ts.Decorator): ReadDecorator {
    return cached(this.#decorators, node, (): ReadDecorator => {
      const { tables } = this;
      const { ts } = tables;
      const hostNode = ts.findAncestor(node, ts.isClassLike);
      if (!hostNode || markerCall(tables, node)) return { uses: [], isErased: false };
      const key = placeOf(tables, node) ?? tables.lineAndColumnOf(node);
      return this.#readAt({ node, expression: node.expression, host: tables.declarations.at(hostNode), key });
    });
  }

  #readAt(place: AnnotationPlace): ReadDecorator {
    const { tables, kinds } = this;
    const { node, expression, host, key, givenTo } = place;
    const { callee, isCalled } = splitDecorator(tables, place);
    const toUse = ({ decorator, erased, inherited, constants, values, call }: Part, suffix: string): AnnotationUse => {
      const id = `${host.id}@${decorator.name}:${key}${suffix}`;
      return {
        decorator,
        id,
        host,
        givenTo,
        node: idOf(node),
        span: spanOf(node),
        erased,
        inherited,
        on: givenTo ? "member" : placeKindOf(tables, node),
        get isOptional(): boolean {
          return erased && kinds.isOptional(decorator);
        },
        get varies(): boolean {
          return !givenTo && usesLocals(tables, node) && !values()?.every((each) => !each || typeof each !== "object");
        },
        constants,
        values,
        call,
      };
    };
    const written = this.#itself(place);
    const own = written ? [toUse(written, "")] : [];
    if (written?.erased) return { uses: own, isErased: true };

    const expansion = this.expand(expression);
    const parts = expansion.known.filter(({ reference }) => reference !== callee);
    const uses = parts.map((part, index) => toUse(part, `.${index}`));
    const isErased = !expansion.runsCode && parts.some(({ erased }) => erased) && canMove(tables, node, parts);
    const called = uses.filter((use): use is PresetUse["parts"][number] => !!use.call);
    const needsRunning = isErased ? isCalled || called.some(({ constants }) => !constants) : called.length > 0;
    const preset = needsRunning ? { host, givenTo, node: idOf(node), erased: isErased, parts: called } : undefined;
    return { uses: [...own, ...uses], isErased, expansion, preset };
  }

  /** As `marks.Role` may after `marks.Role = Other`. */
  #mayChange(callee: ts.Expression): boolean {
    const { tables, evaluator } = this;
    const seen = new Set<Cell>();
    let cell: Cell | undefined = evaluator.evaluate(callee);
    for (
      ;
      cell?.role === "expression" && isNameOrAccess(tables.ts, cell.node) && !seen.has(cell);
      cell = stepFrom(tables, cell)
    )
      seen.add(cell);
    return !cell;
  }

  #itself(place: AnnotationPlace): Part | undefined {
    const { tables } = this;
    const { ts, declarations } = tables;
    const { callee, args } = splitDecorator(tables, place);
    const symbol = tables.symbolAt(callee);
    const named = symbol && declarations.of(symbol);
    const isAlias = !!named && named.syntax !== symbol.valueDeclaration;
    const decorator = isAlias && this.#mayChange(callee) ? undefined : named;
    const isUntraced = !decorator || ts.isParameter(decorator.syntax) || ts.isPropertySignature(decorator.syntax);
    if (
      isUntraced &&
      /^(inheritedA|a)nnotation$/.test(tables.markerOf(callee) ?? "") &&
      !(decorator && isAmbient(ts, decorator.syntax))
    ) {
      tables.problems.report(spanOf(callee), "untracedAnnotation");
    }
    if (!decorator) return undefined;
    const kind = this.kinds.of(decorator, callee);
    const constants = literalArguments(tables, args);
    const values = once(() => knownArguments(ts, this.evaluator, args));
    return { decorator, erased: !!kind, inherited: kind ? kind.inherited : false, constants, values, call: undefined };
  }
}

/** What would mean something else in a static block, where the arguments of an erased decorator go. */
export function isScoped({ ts }: CheckedProgram, node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.ThisKeyword || ts.isAwaitExpression(node) || ts.isYieldExpression(node);
}

/** An erased preset runs in a static block as it is written, so nothing in it may need weaving. */
function canMove(checked: CheckedProgram, decorator: ts.Node, parts: readonly Part[]): boolean {
  const { ts } = checked;
  const isInside = ({ reference }: Part): boolean => !!ts.findAncestor(reference, (node) => node === decorator);
  return !parts.some(isInside) && !contains(ts, decorator, (node) => isScoped(checked, node), ts.isFunctionLike);
}

/** Tells a decorator from the others in its class, in a way that edits elsewhere in the file do not change. */
function placeOf(tables: WithMembers, decorator: ts.Decorator): string | undefined {
  const { ts } = tables;
  const { parent } = decorator;
  const index = decoratorsOf(ts, parent).indexOf(decorator);
  if (ts.isClassLike(parent)) return String(index);
  const member = ts.isParameter(parent) ? parent.parent : parent;
  if (!ts.isClassElement(member)) return undefined;
  const { kind, name, modifiers } = tables.members.at(member);
  const parameter = ts.isParameter(parent) ? `(${parent.parent.parameters.indexOf(parent)})` : "";
  return `${modifiers.includes("static") ? "static " : ""}${kind} ${name}${parameter}:${index}`;
}

function placeKindOf({ ts }: CheckedProgram, { parent }: ts.Node): AnnotationUse["on"] {
  if (ts.isClassLike(parent)) return "class";
  return ts.isParameter(parent) ? "parameter" : "member";
}

/** Whether a decorator names a variable of the function or the loop that makes its class. */
function usesLocals({ ts }: CheckedProgram, decorator: ts.Node): boolean {
  const isLocal = (node: ts.Node): boolean => {
    const scope = ts.isIdentifier(node) ? lookUp(ts, node)?.scope : undefined;
    return !!scope && !isTopLevel(ts, scope) && scope.pos < decorator.pos;
  };
  return mayRepeat(ts, ts.findAncestor(decorator, ts.isClassLike) as ts.Node) && contains(ts, decorator, isLocal);
}
