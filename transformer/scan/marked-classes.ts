// Reads the markers on each class into the declarations that they stand for.
import type ts from "typescript";
import { hasModifier, isStatic, spanOf } from "../compiler/syntax.js";
import { INTRODUCTION_PROBLEMS, MARKER_PLACES, PARAMETER_PROBLEMS } from "../diagnostics/catalogue.js";
import { nearest } from "../diagnostics/suggest.js";
import {
  type AdviceDeclaration,
  type AdviceKind,
  type AspectSettings,
  type IntroductionDeclaration,
  type MarkedClass,
  type MethodAdvice,
  type PointcutDeclaration,
  type RuleDeclaration,
  OUTCOME_OPTIONS,
} from "../model/aspects.js";
import { cached } from "../model/collections.js";
import type { LocatedText } from "../model/source.js";
import { memberLabel, type TypeDeclaration } from "../model/types.js";
import type { WebMarks } from "../model/web.js";
import { readAdviceMethod, readFormals, toFormal } from "./advice-method.js";
import { advisorTypes } from "./advisor-types.js";
import type { MarkerCall } from "./markers.js";
import type { Scan } from "./scan.js";
import { WEB_MARKERS, WebMarkers } from "./web-markers.js";

export interface MarkedClassDraft extends MarkedClass {
  aspect: AspectSettings | undefined;
  readonly pointcuts: PointcutDeclaration[];
  readonly advice: AdviceDeclaration[];
  readonly introductions: IntroductionDeclaration[];
  readonly rules: RuleDeclaration[];
  web?: WebMarks;
}

const ADVICE_MARKERS: ReadonlyMap<string, AdviceKind> = new Map([
  ["Around", "around"],
  ["Before", "before"],
  ["After", "after"],
  ["AfterReturning", "afterReturning"],
  ["AfterThrowing", "afterThrowing"],
]);

export class MarkedClasses {
  readonly #drafts = new Map<TypeDeclaration, MarkedClassDraft>();

  constructor(private readonly scan: Scan) {}

  get all(): readonly MarkedClass[] {
    return [...this.#drafts.values()];
  }

  /** `markers` are those of one file. */
  read(markers: readonly MarkerCall[]): void {
    const byNode = new Map<ts.Node, MarkerCall[]>();
    for (const call of markers) {
      if (call.isCalled) cached(byNode, call.decorator.parent, () => []).push(call);
      else this.scan.problems.report(spanOf(call.decorator), "markerNotCalled", call.marker);
    }
    for (const [node, calls] of byNode) for (const call of calls) this.#read(node, call, calls);
  }

  draftOf(node: ts.ClassLikeDeclaration): MarkedClassDraft {
    const { ts, declarations, members } = this.scan;
    const declaration = declarations.at(node);
    return cached(this.#drafts, declaration, () => {
      const abstracts = node.members
        .filter(ts.isMethodDeclaration)
        .filter((member) => hasModifier(ts, member, ts.SyntaxKind.AbstractKeyword));
      const pointcuts = abstracts.map((method) => ({
        name: members.nameOf(method),
        owner: declaration,
        expression: undefined,
        formals: method.parameters.map((parameter) => toFormal(this.scan, parameter)),
      }));
      return { declaration, aspect: undefined, pointcuts, advice: [], introductions: [], rules: [] };
    });
  }

  needsArguments(type: ts.Type): boolean {
    const { ts, checker } = this.scan;
    const isRequired = ({ valueDeclaration: node }: ts.Symbol): boolean =>
      !!node && ts.isParameter(node) && !node.dotDotDotToken && !checker.isOptionalParameter(node);
    return type.getConstructSignatures().every(({ parameters }) => parameters.some(isRequired));
  }

  settingsOf(node: ts.ClassLikeDeclaration, order: number | undefined): AspectSettings {
    const { symbol, span } = this.scan.declarations.at(node);
    return {
      span,
      order,
      per: undefined,
      needsArguments: !!symbol && this.needsArguments(this.scan.checker.getTypeOfSymbol(symbol)),
    };
  }

  /** Undefined if `outcome` names no parameter. */
  methodAdvice(
    node: ts.MethodDeclaration,
    advice: Pick<MethodAdvice, "kind" | "owner" | "pointcut" | "order" | "outcome">,
  ): MethodAdvice | undefined {
    const member = this.scan.members.at(node);
    const method = readAdviceMethod(this.scan, node, advice.kind);
    const names = method.formals.map(({ name }) => name);
    const { outcome, kind } = advice;
    if (!outcome || names.includes(outcome.text)) {
      return { ...advice, name: member.name, span: spanOf(node.name), method, returnType: member.signature.returnType };
    }
    const span = outcome.spanOf(0, outcome.text.length);
    this.scan.problems.report(
      span,
      "unknownOutcome",
      OUTCOME_OPTIONS[kind] ?? "",
      outcome.text,
      memberLabel(member),
      nearest(outcome.text, names),
    );
    return undefined;
  }

  #read(node: ts.Node, call: MarkerCall, siblings: readonly MarkerCall[]): void {
    const { ts } = this.scan;
    const { marker } = call;
    const misplaced = (place: keyof typeof MARKER_PLACES): void =>
      this.scan.problems.report(spanOf(call.decorator), "misplacedMarker", marker, MARKER_PLACES[place]);
    const isAdvice = (each: MarkerCall): boolean => ADVICE_MARKERS.has(each.marker) || each.marker === "Advisor";
    const isAlone = siblings.find((each) => isAdvice(each) || each.marker === "Pointcut") === call;
    const { name } = node as ts.NamedDeclaration;
    const isReachable = !!name && (ts.isIdentifier(name) || ts.isStringLiteral(name));
    const isInstanceMember = isReachable && !isStatic(ts, node);
    const kind = ADVICE_MARKERS.get(marker);

    if (WEB_MARKERS.has(marker)) new WebMarkers(this.scan, this).read(call, siblings, this.#order(siblings));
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
    return this.draftOf(member.parent as ts.ClassLikeDeclaration);
  }

  #order(siblings: readonly MarkerCall[]): number | undefined {
    const order = siblings.find(({ marker }) => marker === "Order")?.args[0];
    return order && this.scan.constants.number(order, "An order");
  }

  #option({ args: [options] }: MarkerCall, key: string | undefined): LocatedText | undefined {
    const { constants } = this.scan;
    const value = options && key ? constants.property(options, key, "A marker's options") : undefined;
    return value && constants.text(value, `'${key}'`);
  }

  /** From `"text"` or `{ pointcut: "text" }`. */
  #where(call: MarkerCall): LocatedText | undefined {
    const { constants, problems } = this.scan;
    const [where] = call.args;
    const text =
      where && constants.isObject(where) ? constants.property(where, "pointcut", "A marker's options") : where;
    if (!text) problems.report(spanOf(call.decorator), "notConstant", "A pointcut", "string");
    return text && constants.text(text, "A pointcut");
  }

  #aspect(node: ts.ClassLikeDeclaration, call: MarkerCall, order: number | undefined): void {
    const [perThis, perTarget] = [this.#option(call, "perthis"), this.#option(call, "pertarget")];
    if (perThis && perTarget) this.scan.problems.report(spanOf(call.decorator), "bothPerClauses");
    const per = perThis
      ? ({ owner: "this", pointcut: perThis } as const)
      : perTarget && ({ owner: "target", pointcut: perTarget } as const);
    this.draftOf(node).aspect = { ...this.settingsOf(node, order), per };
  }

  #pointcut(node: ts.MethodDeclaration, call: MarkerCall): void {
    const member = this.scan.members.at(node);
    const formals = readFormals(
      this.scan,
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
    const hasOptions = !!call.args[0] && this.scan.constants.isObject(call.args[0]);
    const outcome = hasOptions ? this.#option(call, OUTCOME_OPTIONS[kind]) : undefined;
    const advice = pointcut && this.methodAdvice(node, { kind, owner: draft.declaration, pointcut, order, outcome });
    if (advice) draft.advice.push(advice);
  }

  #advisor(node: ts.PropertyDeclaration, call: MarkerCall, order: number | undefined): void {
    const member = this.scan.members.asField(node);
    const { name, owner } = member;
    const span = spanOf(node.name);
    const { isValid, ...types } = advisorTypes(this.scan, node);
    if (!isValid) this.scan.problems.report(span, "badAdvisor", memberLabel(member));
    const pointcut = this.#where(call);
    if (pointcut) this.#ownerDraft(node).advice.push({ kind: "advisor", name, owner, pointcut, order, span, ...types });
  }

  #introduction(node: ts.PropertyDeclaration, call: MarkerCall): void {
    const { ts, checker, members, problems } = this.scan;
    const field = members.asField(node);
    const refuse = (problem: string): void =>
      problems.report(spanOf(node.name), "badIntroduction", memberLabel(field), problem);
    const held = checker.getTypeAtLocation(node);
    const instance = held.getConstructSignatures()[0]?.getReturnType();
    const mixin = instance && this.scan.types.of(instance);
    if (!instance || mixin?.kind !== "named" || mixin.declaration.isAbstract || this.needsArguments(held)) {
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
    const types = call.args[0] && this.scan.constants.text(call.args[0], "A type pattern");
    const { name, owner } = field;
    if (types)
      this.#ownerDraft(node).introductions.push({
        field: name,
        owner,
        types,
        mixin: mixin.declaration,
        members: introduced,
      });
  }

  #rule(node: ts.PropertyDeclaration, value: ts.Expression, call: MarkerCall): void {
    const { name, owner } = this.scan.members.asField(node);
    const message = this.scan.constants.text(value, "A rule's message")?.text;
    const pointcut = this.#where(call);
    const severity = call.marker === "DeclareError" ? "error" : "warning";
    if (pointcut && message !== undefined)
      this.#ownerDraft(node).rules.push({ name, owner, severity, pointcut, message });
  }
}
