// The classes that make up aspects, as markers, the `aspects` option and manifests add to them.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { hasModifier, spanOf } from "../../compiler/syntax.js";
import { nearest } from "../../diagnostics/suggest.js";
import {
  type AdviceDeclaration,
  type AspectSettings,
  type IntroductionDeclaration,
  type MarkedClass,
  type MethodAdvice,
  OUTCOME_OPTIONS,
  type PointcutDeclaration,
  type RuleDeclaration,
} from "../../model/aspects.js";
import { cached } from "../../model/collections.js";
import { memberLabel, type TypeDeclaration } from "../../model/types.js";
import type { WebMarks } from "../../model/web.js";
import { memberName } from "../program/member-syntax.js";
import { type AspectTables, readAdviceMethod, toFormal } from "./advice-method.js";

export interface MarkedClassDraft extends MarkedClass {
  aspect: AspectSettings | undefined;
  readonly pointcuts: PointcutDeclaration[];
  readonly advice: AdviceDeclaration[];
  readonly introductions: IntroductionDeclaration[];
  readonly rules: RuleDeclaration[];
  web?: WebMarks;
}

export class MarkedClasses {
  readonly #drafts = new Map<TypeDeclaration, MarkedClassDraft>();

  constructor(private readonly tables: AspectTables) {}

  get all(): readonly MarkedClass[] {
    return [...this.#drafts.values()];
  }

  draftOf(node: ts.ClassLikeDeclaration): MarkedClassDraft {
    const { ts, declarations } = this.tables;
    const declaration = declarations.at(node);
    return cached(this.#drafts, declaration, () => {
      const abstracts = node.members
        .filter(ts.isMethodDeclaration)
        .filter((member) => hasModifier(ts, member, ts.SyntaxKind.AbstractKeyword));
      const pointcuts = abstracts.map((method) => ({
        name: memberName(this.tables, method),
        owner: declaration,
        expression: undefined,
        formals: method.parameters.map((parameter) => toFormal(this.tables, parameter)),
      }));
      return { declaration, aspect: undefined, pointcuts, advice: [], introductions: [], rules: [] };
    });
  }

  needsArguments(type: CheckerType): boolean {
    const { ts, checker } = this.tables;
    const isRequired = ({ valueDeclaration: node }: CheckerSymbol): boolean =>
      !!node && ts.isParameter(node) && !node.dotDotDotToken && !checker.isOptionalParameter(node);
    return type.getConstructSignatures().every(({ parameters }) => parameters.some(isRequired));
  }

  settingsOf(node: ts.ClassLikeDeclaration, order: number | undefined): AspectSettings {
    const { symbol, span } = this.tables.declarations.at(node);
    return {
      span,
      order,
      per: undefined,
      isOptional: false,
      needsArguments: !!symbol && this.needsArguments(this.tables.checker.getTypeOfSymbol(symbol)),
    };
  }

  /** Undefined if `outcome` names no parameter. */
  methodAdvice(
    node: ts.MethodDeclaration,
    advice: Pick<MethodAdvice, "kind" | "owner" | "pointcut" | "order" | "outcome" | "isOptional">,
  ): MethodAdvice | undefined {
    const member = this.tables.members.at(node);
    const method = readAdviceMethod(this.tables, node, advice.kind);
    const names = method.formals.map(({ name }) => name);
    const { outcome, kind } = advice;
    if (!outcome || names.includes(outcome.text)) {
      return { ...advice, name: member.name, span: spanOf(node.name), method, returnType: member.signature.returnType };
    }
    const span = outcome.spanOf(0, outcome.text.length);
    this.tables.problems.report(
      span,
      "unknownOutcome",
      OUTCOME_OPTIONS[kind] ?? "",
      outcome.text,
      memberLabel(member),
      nearest(outcome.text, names),
    );
    return undefined;
  }
}
