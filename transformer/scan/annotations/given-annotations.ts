// `annotate(Audit("x"), fn)` gives a function what a decorator gives a method.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isTopLevel, lookUp, mayRepeat } from "../../compiler/scopes.js";
import {
  contains,
  type FunctionWithBody,
  hasEffects,
  idOf,
  isConst,
  isStatic,
  isTypeOnly,
  outermost,
  spanOf,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { ANNOTATION_VARIES } from "../../diagnostics/catalogue.js";
import { cached, once, unique } from "../../model/collections.js";
import { type AnnotateCall, type AnnotationUse, isOwnAnnotation } from "../../model/types.js";
import { splitDecorator } from "../aspects/markers.js";
import type { WithDeclarations } from "../program/declarations.js";
import { memberName } from "../program/member-syntax.js";
import type { WithMembers } from "../program/members.js";
import type { Evaluator } from "../values/evaluator.js";
import { type FoundFunction, FunctionValues } from "../values/function-values.js";
import { type Annotations, isScoped, type ReadDecorator } from "./annotations.js";

/** One call of `annotate()`, with all that it says. */
export interface Giving {
  readonly call: AnnotateCall;
  readonly annotations: readonly ReadDecorator[];
  /** Those of its annotations whose arguments have effects, and so must be evaluated. */
  readonly effectful: readonly AnnotationUse[];
  readonly functions: readonly FunctionWithBody[];
}

export class GivenAnnotations {
  readonly #all = once(() => [...this.tables.annotateCalls()].map((node) => this.#read(node)));
  readonly #byFunction = once(() => {
    const uses = new Map<ts.Node, AnnotationUse[]>();
    for (const { functions, annotations } of this.#all())
      for (const code of functions) cached(uses, code, () => []).push(...annotations.flatMap((each) => each.uses));
    return uses;
  });

  constructor(
    private readonly tables: WithDeclarations & WithMembers,
    private readonly evaluator: Evaluator,
    private readonly annotations: Annotations,
  ) {}

  to(code: ts.Node): readonly AnnotationUse[] {
    return this.#byFunction().get(code) ?? [];
  }

  /** The calls that are written in a file. */
  in({ fileName }: ts.SourceFile): Giving[] {
    return this.#all().filter(({ call }) => call.file === fileName);
  }

  /** The functions of a file that have annotations, wherever those are given. */
  functionsIn(file: ts.SourceFile): FunctionWithBody[] {
    return [...this.#byFunction().keys()].filter((code) => code.getSourceFile() === file) as FunctionWithBody[];
  }

  #read(node: ts.CallExpression): Giving {
    const { tables } = this;
    const { ts, problems } = tables;
    const [list, value] = node.arguments;
    if (list) tables.reliance.read.push(list);
    const values =
      value && !ts.isSpreadElement(value) ? new FunctionValues(tables, this.evaluator).add(value, false) : undefined;
    // The annotation would go to every function that a factory makes, and would not pass to a method's overrides.
    const hasOtherUses = ({ code, distance, isShared }: FoundFunction): boolean => {
      const member = ts.isClassElement(code) ? code : outermost(ts, code).parent;
      return isShared || (distance === Infinity && ts.isClassLike(member.parent ?? member) && !isStatic(ts, member));
    };
    const isCertain = values && !values.isAmbiguous && !values.lost.length && !values.functions.some(hasOtherUses);
    const found = isCertain ? values.functions : [];
    const functions = unique(found.map(({ code }) => code));
    const literals = found.filter(({ distance }) => distance < Infinity).map(({ code }) => idOf(code));
    if (!functions.length) problems.report(spanOf(value ?? node), "annotatesNothing");

    const written = list ? elementsOf(ts, list) : [];
    const call = { file: node.getSourceFile().fileName, node: idOf(node), literals, runs: this.#runsOf(node, written) };
    const host = tables.declarations.around(node);
    const annotations = written.map((expression, index) => {
      const place = { node: expression, expression, host, key: `${keyOf(tables, node)}:${index}`, givenTo: call };
      const read = this.annotations.readGiven(place);
      if (!read.isErased) problems.report(spanOf(expression), "notForFunctions");
      return read;
    });
    // A default cache key starts from the signature, so each closure needs its own.
    const caches = annotations.some(({ uses }) => uses.some(isOwnAnnotation("Cacheable")));
    if (call.runs === "same" && caches && literals.length) call.runs = "different";
    if (call.runs === "different" && functions.length) this.#checkClosure(node, literals.length === functions.length);

    const effectful = annotations.flatMap(({ uses: [use] }, index) =>
      use?.erased &&
      !use.call &&
      this.#argumentsOf(written[index] as ts.Expression).some((each) => hasEffects(ts, each))
        ? [use]
        : [],
    );
    return { call, annotations, effectful, functions };
  }

  #argumentsOf(expression: ts.Expression): readonly ts.Expression[] {
    return splitDecorator(this.tables, { expression }).args;
  }

  #runsOf(node: ts.CallExpression, written: readonly ts.Expression[]): AnnotateCall["runs"] {
    const { ts } = this.tables;
    if (!mayRepeat(ts, node)) return "once";
    const mayChange = (each: ts.Node, within: ts.Node): boolean => {
      if (!ts.isIdentifier(each)) return isScoped(this.tables, each);
      const isKey =
        (each.parent as ts.NamedDeclaration).name === each && !ts.isShorthandPropertyAssignment(each.parent);
      const { declaration, scope } = (!isKey && lookUp(ts, each)) || {};
      if (!declaration || !scope) return !isKey && each.text === "arguments";
      if (declaration.pos >= within.pos && declaration.end <= within.end) return false;
      return !isTopLevel(ts, scope) || (ts.isVariableDeclaration(declaration) && !isConst(ts, declaration));
    };
    const varies = (each: ts.Expression): boolean =>
      contains(
        ts,
        each,
        (part) => mayChange(part, each),
        (part) => isTypeOnly(ts, part),
      ) || this.#argumentsOf(each).some((argument) => hasEffects(ts, argument));
    return written.some(varies) ? "different" : "same";
  }

  /** Values that differ each time are kept in a closure around the function. */
  #checkClosure(node: ts.CallExpression, isLiteral: boolean): void {
    const { ts, problems } = this.tables;
    if (!isLiteral) problems.report(spanOf(node.expression), "annotationVaries", ANNOTATION_VARIES.byName);
    walk(ts, node, (each) => {
      if (ts.isAwaitExpression(each) || ts.isYieldExpression(each))
        problems.report(spanOf(each), "annotationNeedsScope", ts.isAwaitExpression(each) ? "await" : "yield");
      return !ts.isFunctionLike(each);
    });
  }
}

/** Other projects' woven code holds it, so for an export it must survive edits elsewhere in the file. */
function keyOf(tables: WithMembers, call: ts.CallExpression): string {
  const { parent } = outermost(tables.ts, call);
  const isExport = tables.ts.isVariableDeclaration(parent) && tables.members.isExported(parent);
  return isExport ? memberName(tables, parent) : tables.lineAndColumnOf(call);
}

function elementsOf(ts: Compiler, list: ts.Expression): ts.Expression[] {
  const node = unwrap(ts, ts.isSpreadElement(list) ? list.expression : list);
  return ts.isArrayLiteralExpression(node) ? node.elements.flatMap((each) => elementsOf(ts, each)) : [node];
}
