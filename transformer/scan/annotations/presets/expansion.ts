// The parts of one decorator: all that it is sure to apply, and all that it may.
import type ts from "typescript";
import { unwrap } from "../../../compiler/syntax.js";
import type { PassedOn, PresetPart } from "../../../model/presets.js";
import type { Libraries } from "../../libraries.js";
import type { Tables } from "../../program/tables.js";
import type { AnnotationKinds } from "../annotation-kinds.js";
import type { KnownValues } from "../known-values.js";
import { literalArguments } from "../literal-arguments.js";
import { Applications } from "./applied-decorators.js";
import type { Mention, Mentions } from "./mentioned-decorators.js";
import { parameterValues } from "./parameter-values.js";
import { partCall } from "./part-calls.js";
import {
  argumentAt,
  type Named,
  type Resolved,
  restOf,
  type Scope,
  UNKNOWN,
  type Value,
  Values,
  written,
} from "./values.js";

export type Part = PresetPart & Mention;

export interface PresetContext {
  readonly tables: Tables;
  readonly kinds: AnnotationKinds;
  readonly mentions: Mentions;
  readonly libraries: Libraries;
  readonly known: KnownValues;
}

export class Expansion {
  readonly parts: (Part | PassedOn)[] = [];
  /** Applying it does more than apply erased annotations. */
  runsCode = false;
  readonly #values: Values;
  readonly #doubts: Mention[] = [];
  #isSure = true;

  /** `args` are for a preset that is looked at by itself, as if it were called with them. */
  constructor(
    private readonly context: PresetContext,
    root: ts.Node,
    args?: readonly Value[],
  ) {
    const values = (this.#values = new Values(context.tables));
    const start = written(root, new Map());
    if (!context.tables.ts.isFunctionLike(values.syntaxOf(start))) values.entered.add(root);
    if (args) this.#applyResult(values.resolve(start), args);
    else this.#apply(start);
  }

  /** Its parts, but for the decorators that another project will pass in. */
  get known(): Part[] {
    return this.parts.filter((part) => "decorator" in part);
  }

  /** What it may apply besides, as under a condition or inside a function that is not the program's. */
  get doubts(): Mention[] {
    const { entered, followed } = this.#values;
    return [...this.#doubts, ...this.context.mentions.in(entered, followed)];
  }

  /** Whether it was followed through this name. */
  follows(reference: ts.Node): boolean {
    return this.#values.followed.has(reference);
  }

  #apply(decorator: Value): void {
    const { ts } = this.context.tables;
    const values = this.#values;
    const isDone = values.limited(() => {
      const { value, names } = values.resolve(decorator);
      for (const named of names) this.#add(named);
      const node = values.syntaxOf(value);
      if (value.kind === "some") this.#doubting(() => this.#apply(value.of));
      // Only `annotate()` takes an array.
      else if (node && ts.isArrayLiteralExpression(node)) for (const each of values.items(decorator)) this.#apply(each);
      else if (node && value.kind === "written" && ts.isCallExpression(node)) this.#applyCall(node, value);
      else if (!this.#applyImported(names.at(-1), undefined)) {
        this.runsCode = true;
        // Any number of arguments, each applied, is no doubt.
        if (value.kind === "argument" && (this.#isSure || value.rest))
          this.parts.push({ argument: value.index, rest: value.rest });
        for (const applied of new Applications(this.context.tables, values).by(value)) this.#apply(applied);
      }
      return true;
    });
    this.runsCode ||= !isDone;
  }

  #applyCall(call: ts.CallExpression, { scope }: Value & { kind: "written" }): void {
    const callee = this.#values.resolve(written(call.expression, scope));
    const [named] = callee.names;
    if (named && this.#add(named, call, scope)) return;
    this.#applyResult(callee, this.#values.spread(call.arguments, scope));
  }

  #applyResult({ value, names }: Resolved, args: readonly Value[]): void {
    const named = names.at(-1);
    if (this.#applyImported(named, args)) return;
    // Nest's, of which only the declaration can be seen.
    if (value.kind === "unknown" && named?.declaration.name === "applyDecorators")
      for (const each of args) this.#apply(each);
    else this.#apply(this.#values.result(value, args));
  }

  /** False unless the name is that of a library's preset. */
  #applyImported(named: Named | undefined, args: readonly Value[] | undefined): boolean {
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
  #add({ reference, declaration: decorator }: Named, call?: ts.CallExpression, scope: Scope = new Map()): boolean {
    const { tables, kinds, known } = this.context;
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
      inherited: !!kind?.inherited,
      constants: literalArguments(tables, call?.arguments ?? []),
      values: () => known.ofArguments(call?.arguments ?? [], parameterValues(ts, known, scope)),
      call: call && partCall(tables, call, decorator.name, erased),
    };
    // A call through a parameter could be of anything on another occasion, so it cannot be erased.
    if (erased && call && reference !== unwrap(ts, call.expression)) this.#doubts.push(part);
    else this.#push(part);
    return erased;
  }

  #push(part: Part): void {
    (this.#isSure ? this.parts : this.#doubts).push(part);
  }

  #doubting(work: () => void): void {
    const wasSure = this.#isSure;
    this.#isSure = false;
    work();
    this.#isSure = wasSure;
  }
}
