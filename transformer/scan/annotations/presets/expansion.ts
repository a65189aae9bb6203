// The parts of one decorator: all that it is sure to apply, and all that it may.
import type ts from "typescript";
import { unwrap } from "../../../compiler/syntax.js";
import type { PassedOn, PresetPart } from "../../../model/presets.js";
import type { Libraries } from "../../libraries.js";
import type { WithDeclarations } from "../../program/declarations.js";
import type { Evaluator } from "../../values/evaluator.js";
import type { Scope } from "../../values/values.js";
import type { AnnotationKinds } from "../annotation-kinds.js";
import { knownArguments } from "../known-values.js";
import { literalArguments } from "../literal-arguments.js";
import { Applications } from "./applied-decorators.js";
import type { Mention, Mentions } from "./mentioned-decorators.js";
import { partCall } from "./part-calls.js";
import { type Named, PresetWalk, type Resolved } from "./preset-walk.js";
import { argumentAt, restOf, type Term, UNKNOWN, written } from "./terms.js";

export type Part = PresetPart & Mention;

export interface PresetContext {
  readonly tables: WithDeclarations;
  readonly kinds: AnnotationKinds;
  readonly mentions: Mentions;
  readonly libraries: Libraries;
  readonly evaluator: Evaluator;
}

/** A decorator that is still to be looked into, and whether it is sure to be applied. */
type Step = readonly [decorator: Term, isSure: boolean];

export class Expansion {
  readonly parts: (Part | PassedOn)[] = [];
  /** Applying it does more than apply erased annotations. */
  runsCode = false;
  readonly #walk: PresetWalk;
  readonly #doubts: Mention[] = [];
  /** What the step being taken leads to, in order: parts, and more decorators. */
  readonly #next: (Step | Part)[] = [];
  #isSure = true;

  /** `args` are for a preset that is looked at by itself, as if it were called with them. */
  constructor(
    private readonly context: PresetContext,
    root: ts.Node,
    args?: readonly Term[],
  ) {
    const walk = (this.#walk = new PresetWalk(context.tables, context.evaluator));
    const start = written(root, context.evaluator.top);
    if (!context.tables.ts.isFunctionLike(walk.syntaxOf(start))) walk.entered.add(root);
    if (args) this.#applyResult(walk.resolve(start), args);
    else this.#apply(start);
    for (
      const pending = this.#next.splice(0).reverse();
      pending.length;
      pending.push(...this.#next.splice(0).reverse())
    ) {
      const step = pending.pop() as Step | Part;
      if ("decorator" in step) this.parts.push(step);
      else this.runsCode = !walk.limited(() => this.#take(step)) || this.runsCode;
    }
  }

  /** Its parts, but for the decorators that another project will pass in. */
  get known(): Part[] {
    return this.parts.filter((part) => "decorator" in part);
  }

  /** What it may apply besides, as under a condition or inside a function that is not the program's. */
  get doubts(): Mention[] {
    const { entered, followed } = this.#walk;
    return [...this.#doubts, ...this.context.mentions.in(entered, followed)];
  }

  /** Whether it was followed through this name. */
  follows(reference: ts.Node): boolean {
    return this.#walk.followed.has(reference);
  }

  #apply(decorator: Term, isSure = this.#isSure): void {
    this.#next.push([decorator, isSure]);
  }

  #take([decorator, isSure]: Step): true {
    const { ts } = this.context.tables;
    const walk = this.#walk;
    this.#isSure = isSure;
    const { term, names } = walk.resolve(decorator);
    for (const named of names) this.#add(named);
    const node = walk.syntaxOf(term);
    if (term.kind === "some") this.#apply(term.of, false);
    // Only `annotate()` takes an array.
    else if (node && ts.isArrayLiteralExpression(node)) for (const each of walk.items(decorator)) this.#apply(each);
    else if (node && term.kind === "written" && ts.isCallExpression(node)) this.#applyCall(node, term);
    else if (!this.#applyImported(names.at(-1), undefined)) {
      this.runsCode = true;
      // Any number of arguments, each applied, is no doubt.
      if (term.kind === "argument" && (isSure || term.rest)) this.parts.push({ argument: term.index, rest: term.rest });
      for (const applied of new Applications(this.context.tables, walk).by(term)) this.#apply(applied);
    }
    return true;
  }

  #applyCall(call: ts.CallExpression, { scope }: Term & { kind: "written" }): void {
    const callee = this.#walk.resolve(written(call.expression, scope));
    const [named] = callee.names;
    if (named && this.#add(named, call, scope)) return;
    this.#applyResult(callee, this.#walk.spread(call.arguments, scope));
  }

  #applyResult({ term, names }: Resolved, args: readonly Term[]): void {
    const named = names.at(-1);
    if (this.#applyImported(named, args)) return;
    // Nest's, of which only the declaration can be seen.
    if (term.kind === "unknown" && named?.declaration.name === "applyDecorators")
      for (const each of args) this.#apply(each);
    else this.#apply(this.#walk.result(term, args));
  }

  /** False unless the name is that of a library's preset. */
  #applyImported(named: Named | undefined, args: readonly Term[] | undefined): boolean {
    const presets = named && this.context.libraries.presetsOf(named.declaration);
    const preset = presets?.find(({ called }) => called !== !args);
    if (!preset) return false;
    this.runsCode ||= preset.runsCode;
    this.#doubts.push(...preset.doubts);
    for (const part of preset.parts) {
      if ("decorator" in part) this.#push(part);
      else if (part.rest) for (const each of restOf(args ?? [], part.argument).items) this.#apply(each);
      else this.#apply(argumentAt(args ?? [], part.argument) ?? UNKNOWN);
    }
    return true;
  }

  /** True for an erased annotation, which has nothing more to it. */
  #add({ reference, declaration: decorator }: Named, call?: ts.CallExpression, scope?: Scope): boolean {
    const { tables, kinds, evaluator } = this.context;
    const { ts } = tables;
    const kind = kinds.of(decorator, reference);
    const erased = !!kind;
    // No pointcut can name a local variable, and a global is no decorator.
    if (!erased && (decorator.origin === "global" || ts.findAncestor(decorator.syntax.parent, ts.isFunctionLike)))
      return false;
    const part = {
      decorator,
      erased,
      reference,
      inherited: kind ? kind.inherited : false,
      constants: literalArguments(tables, call?.arguments ?? []),
      values: () => knownArguments(ts, evaluator, call?.arguments ?? [], scope),
      call: call && partCall(tables, call, decorator.name, erased),
    };
    // A call through a parameter could be of anything on another occasion, so it cannot be erased.
    if (erased && call && reference !== unwrap(ts, call.expression)) this.#doubts.push(part);
    else this.#push(part);
    return erased;
  }

  #push(part: Part): void {
    (this.#isSure ? this.#next : this.#doubts).push(part);
  }
}
