// Reads the markers on each class into the declarations that they stand for.
import type ts from "typescript";
import { decoratorsOf, isStatic, spanOf } from "../../compiler/syntax.js";
import { INTRODUCTION_PROBLEMS, MARKER_PLACES, PARAMETER_PROBLEMS } from "../../diagnostics/catalogue.js";
import { type AdviceKind, OUTCOME_OPTIONS, PER_CLAUSES } from "../../model/aspects.js";
import { cached } from "../../model/collections.js";
import type { LocatedText } from "../../model/source.js";
import { memberLabel } from "../../model/types.js";
import type { Constants, Operand } from "../values/constants.js";
import type { Evaluator } from "../values/evaluator.js";
import { type AspectTables, readFormals } from "./advice-method.js";
import { advisorTypes } from "./advisor-types.js";
import { invokersOf } from "./invokers.js";
import type { MarkedClassDraft, MarkedClasses } from "./marked-classes.js";
import { type MarkerCall, markerCall } from "./markers.js";
import { WEB_MARKERS, WebMarkers } from "./web/markers.js";

const ADVICE_MARKERS: ReadonlyMap<string, AdviceKind> = new Map([
  ["Around", "around"],
  ["Before", "before"],
  ["After", "after"],
  ["AfterReturning", "afterReturning"],
  ["AfterThrowing", "afterThrowing"],
]);

export class MarkerReader {
  constructor(
    private readonly tables: AspectTables,
    private readonly constants: Constants,
    private readonly marked: MarkedClasses,
    private readonly evaluator: Evaluator,
  ) {}

  /** The name that `@Component` gives a class. */
  componentNameOf(node: ts.Node): string | undefined {
    const calls = decoratorsOf(this.tables.ts, node).map((decorator) => markerCall(this.tables, decorator));
    const name = calls.find((call) => call?.marker === "Component")?.args[0];
    return name && this.constants.text(name, "A component's name")?.text;
  }

  /** `markers` are those of one file. */
  read(markers: readonly MarkerCall[]): void {
    const byNode = new Map<ts.Node, MarkerCall[]>();
    for (const call of markers) {
      if (call.isCalled) cached(byNode, call.decorator.parent, () => []).push(call);
      else this.tables.problems.report(spanOf(call.decorator), "markerNotCalled", call.marker);
    }
    for (const [node, calls] of byNode) for (const call of calls) this.#read(node, call, calls);
  }

  #read(node: ts.Node, call: MarkerCall, siblings: readonly MarkerCall[]): void {
    const { ts } = this.tables;
    const { marker } = call;
    const misplaced = (place: keyof typeof MARKER_PLACES): void =>
      this.tables.problems.report(spanOf(call.decorator), "misplacedMarker", marker, MARKER_PLACES[place]);
    const isAdvice = (each: MarkerCall): boolean => ADVICE_MARKERS.has(each.marker) || each.marker === "Advisor";
    const isAlone = siblings.find((each) => isAdvice(each) || each.marker === "Pointcut") === call;
    const { name } = node as ts.NamedDeclaration;
    const isReachable = !!name && (ts.isIdentifier(name) || ts.isStringLiteral(name));
    const isInstanceMember = isReachable && !isStatic(ts, node);
    const kind = ADVICE_MARKERS.get(marker);

    if (WEB_MARKERS.has(marker))
      new WebMarkers(this.tables, this.constants, this.marked).read(call, siblings, this.#order(siblings));
    else if (marker === "Order") {
      if (!siblings.some((each) => isAdvice(each) || ["Aspect", "ControllerAdvice"].includes(each.marker)))
        misplaced("ordered");
    } else if (marker === "Aspect" || marker === "Component") {
      if (!ts.isClassLike(node)) misplaced("class");
      else if (marker === "Aspect") this.#aspect(node, call, this.#order(siblings));
    } else if (marker === "Pointcut") {
      if (ts.isMethodDeclaration(node) && isAlone) this.#pointcut(node, call);
      else misplaced("pointcut");
    } else if (kind) {
      if (ts.isMethodDeclaration(node) && isInstanceMember && isAlone)
        this.#advice(node, kind, call, this.#order(siblings));
      else misplaced("method");
    } else if (marker === "Advisor") {
      if (ts.isPropertyDeclaration(node) && isInstanceMember && isAlone)
        this.#advisor(node, call, this.#order(siblings));
      else misplaced("field");
    } else if (!ts.isPropertyDeclaration(node) || !isReachable || !isStatic(ts, node) || !node.initializer)
      misplaced("staticField");
    else if (marker === "DeclareParents") this.#introduction(node, call);
    else this.#rule(node, node.initializer, call);
  }

  #ownerDraft(member: ts.ClassElement): MarkedClassDraft {
    return this.marked.draftOf(member.parent as ts.ClassLikeDeclaration);
  }

  #order(siblings: readonly MarkerCall[]): number | undefined {
    const order = siblings.find(({ marker }) => marker === "Order")?.args[0];
    return order && this.constants.number(order, "An order");
  }

  #option({ args: [options] }: MarkerCall, key: string | undefined): LocatedText | undefined {
    const { constants } = this;
    const value = options && key ? constants.property(options, key, "A marker's options") : undefined;
    return value && constants.text(value, `'${key}'`);
  }

  /** From `"text"`, `{ pointcut: "text" }` or `{ value: "text" }`. As in Spring, `pointcut` wins. */
  #where(call: MarkerCall, what = "A pointcut"): LocatedText | undefined {
    const { constants } = this;
    const [where] = call.args;
    const option = (key: string): Operand | undefined =>
      constants.property(where as ts.Expression, key, "A marker's options");
    const text = where && constants.isObject(where) ? (option("pointcut") ?? option("value")) : where;
    if (!text) this.tables.problems.report(spanOf(call.decorator), "notConstant", what, "string");
    return text && constants.text(text, what);
  }

  #isOptional({ args: [options] }: MarkerCall): boolean {
    return (
      !!options && this.constants.isObject(options) && !!this.constants.flag(options, "optional", "A marker's options")
    );
  }

  #aspect(node: ts.ClassLikeDeclaration, call: MarkerCall, order: number | undefined): void {
    const [per, other] = Object.entries(PER_CLAUSES).flatMap(([key, owner]) => {
      const pointcut = this.#option(call, key);
      return pointcut ? [{ owner, pointcut }] : [];
    });
    if (other) this.tables.problems.report(spanOf(call.decorator), "bothPerClauses");
    this.marked.draftOf(node).aspect = {
      ...this.marked.settingsOf(node, order),
      per,
      isOptional: this.#isOptional(call),
    };
  }

  #pointcut(node: ts.MethodDeclaration, call: MarkerCall): void {
    const member = this.tables.members.at(node);
    const formals = readFormals(
      this.tables,
      node.parameters,
      memberLabel(member),
      PARAMETER_PROBLEMS.joinPointInPointcut,
    );
    const expression = this.#where(call);
    if (expression)
      this.#ownerDraft(node).pointcuts.push({ name: member.name, owner: member.owner, expression, formals });
  }

  #advice(node: ts.MethodDeclaration, kind: AdviceKind, call: MarkerCall, order: number | undefined): void {
    const draft = this.#ownerDraft(node);
    const pointcut = this.#where(call);
    const hasOptions = !!call.args[0] && this.constants.isObject(call.args[0]);
    const outcome = hasOptions ? this.#option(call, OUTCOME_OPTIONS[kind]) : undefined;
    const advice =
      pointcut &&
      this.marked.methodAdvice(node, {
        kind,
        owner: draft.declaration,
        pointcut,
        order,
        outcome,
        isOptional: this.#isOptional(call),
      });
    if (advice) draft.advice.push(advice);
  }

  #advisor(node: ts.PropertyDeclaration, call: MarkerCall, order: number | undefined): void {
    const member = this.tables.members.asField(node);
    const { name, owner } = member;
    const span = spanOf(node.name);
    const { isValid, ...types } = advisorTypes(this.tables, node);
    if (!isValid) this.tables.problems.report(span, "badAdvisor", memberLabel(member));
    const pointcut = this.#where(call);
    if (pointcut)
      this.#ownerDraft(node).advice.push({
        kind: "advisor",
        name,
        owner,
        pointcut,
        order,
        span,
        isOptional: this.#isOptional(call),
        ...types,
        invokers: invokersOf(this.tables, this.evaluator, node),
      });
  }

  #introduction(node: ts.PropertyDeclaration, call: MarkerCall): void {
    const { ts, checker, members, problems } = this.tables;
    const field = members.asField(node);
    const refuse = (problem: string): void =>
      problems.report(spanOf(node.name), "badIntroduction", memberLabel(field), problem);
    const held = checker.getTypeAtLocation(node);
    const instance = held.getConstructSignatures()[0]?.getReturnType();
    const mixin = instance && this.tables.types.of(instance);
    if (!instance || mixin?.kind !== "named" || mixin.declaration.isAbstract || this.marked.needsArguments(held)) {
      return refuse(INTRODUCTION_PROBLEMS.notAClass);
    }
    const introduced = instance.getProperties().flatMap(({ declarations, flags }) => {
      const member = declarations?.[0] && members.at(declarations[0]);
      return member?.modifiers.includes("public")
        ? [{ name: member.name, isMethod: !!(flags & ts.SymbolFlags.Method) }]
        : [];
    });
    if (introduced.some(({ name }) => name.startsWith("[") && !/^\[Symbol\.\w+]$/.test(name)))
      refuse(INTRODUCTION_PROBLEMS.symbolKey);
    const types = this.#where(call, "A type pattern");
    const { name, owner } = field;
    if (types)
      this.#ownerDraft(node).introductions.push({
        field: name,
        owner,
        types,
        mixin: mixin.declaration,
        members: introduced,
        isOptional: this.#isOptional(call),
      });
  }

  #rule(node: ts.PropertyDeclaration, value: ts.Expression, call: MarkerCall): void {
    const { name, owner } = this.tables.members.asField(node);
    const message = this.constants.text(value, "A rule's message")?.text;
    const pointcut = this.#where(call);
    const severity = call.marker === "DeclareError" ? "error" : "warning";
    if (pointcut && message !== undefined)
      this.#ownerDraft(node).rules.push({
        name,
        owner,
        severity,
        pointcut,
        message,
        isOptional: this.#isOptional(call),
      });
  }
}
