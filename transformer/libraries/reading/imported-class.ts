// Joins one class's entry in a manifest to its declaration, giving what its markers would have.
import type ts from "typescript";
import { spanOf, walk } from "../../compiler/syntax.js";
import type { LocatedText, Span } from "../../model/source.js";
import { superclassChain, type TypeDeclaration } from "../../model/types.js";
import { toFormal } from "../../scan/aspects/advice-method.js";
import { advisorTypes } from "../../scan/aspects/advisor-types.js";
import type { MarkedClassDraft, MarkedClasses } from "../../scan/aspects/marked-classes.js";
import { scanned, type WithDeclarations } from "../../scan/program/declarations.js";
import type { WithTypes } from "../../scan/program/types.js";
import {
  EARLIER_FORMATS,
  type ManifestAdvice,
  type ManifestClass,
  type ManifestMember,
  type ManifestText,
} from "../format/manifest.js";
import { membersNamed } from "../format/member-keys.js";
import type { Library } from "./library-finder.js";

/** The manifest that describes the class. */
export interface ManifestSource {
  readonly library: Library;
  /** The text has no place of its own, so a mistake in it is reported at `span`. */
  text(described: ManifestText, span: Span): LocatedText;
  /** Reports something that the manifest has and the declaration files lack. */
  mismatch(what: string): void;
}

interface Found<Node> {
  readonly node: Node;
  readonly span: Span;
  readonly text: LocatedText;
}

export class ImportedClass {
  readonly #owner: TypeDeclaration;

  constructor(
    private readonly tables: WithTypes & WithDeclarations,
    private readonly marked: MarkedClasses,
    private readonly module: ManifestSource,
    private readonly node: ts.ClassDeclaration,
  ) {
    this.#owner = tables.declarations.at(node);
  }

  get #draft(): MarkedClassDraft {
    return this.marked.draftOf(this.node);
  }

  read({ aspect, pointcuts = [], advice = [], introductions = [], rules = [] }: ManifestClass): void {
    const { ts, checker, types } = this.tables;
    const owner = this.#owner;
    if (aspect) {
      const per = aspect.per && { owner: aspect.per.owner, pointcut: this.module.text(aspect.per, owner.span) };
      this.#draft.aspect = {
        ...this.marked.settingsOf(this.node, aspect.order),
        per,
        isOptional: this.#isOptional(aspect),
      };
    }
    for (const each of pointcuts) {
      const found = this.#method(each);
      if (!found) continue;
      const formals = found.node.parameters.map((parameter) => toFormal(this.tables, parameter));
      this.#draft.pointcuts.push({ name: each.name, owner, expression: found.text, formals });
    }
    for (const each of advice) this.#advice(each);
    for (const each of introductions) {
      const found = this.#member(each, ts.isPropertyDeclaration);
      if (!found) continue;
      const instance = checker.getTypeAtLocation(found.node).getConstructSignatures()[0]?.getReturnType();
      const mixin = instance && types.of(instance);
      const introduction = {
        field: each.name,
        owner,
        types: found.text,
        members: each.members,
        isOptional: this.#isOptional(each),
      };
      if (mixin?.kind === "named") this.#draft.introductions.push({ ...introduction, mixin: mixin.declaration });
      else this.module.mismatch(`${owner.name}.${each.name}`);
    }
    for (const each of rules) {
      const { name, severity, message } = each;
      this.#draft.rules.push({
        name,
        owner,
        severity,
        message,
        pointcut: this.module.text(each, owner.span),
        isOptional: this.#isOptional(each),
      });
    }
  }

  #isOptional({ optional }: Pick<ManifestMember, "optional">): boolean | undefined {
    return EARLIER_FORMATS.includes(this.module.library.manifest.format) ? undefined : !!optional;
  }

  #advice(described: ManifestAdvice): void {
    const { name, kind, order, outcome } = described;
    const [owner, isOptional] = [this.#owner, this.#isOptional(described)];
    if (kind === "advisor") {
      const found = this.#member(described, this.tables.ts.isPropertyDeclaration);
      if (!found) return;
      const { text: pointcut, span } = found;
      this.#draft.advice.push({
        invokers: [],
        kind,
        name,
        owner,
        pointcut,
        order,
        span,
        isOptional,
        ...advisorTypes(this.tables, found.node),
      });
      return;
    }
    const found = this.#method(described);
    if (!found) return;
    const pointcut = found.text;
    const bound = outcome === undefined ? outcome : { ...pointcut, text: outcome };
    // With no body to read, it is called with the whole join point, so a new body cannot break woven code.
    const advice = this.marked.methodAdvice(found.node, { kind, owner, pointcut, order, outcome: bound, isOptional });
    if (advice) this.#draft.advice.push(advice);
  }

  /** A parameter's type filters, so one that has decayed to `any` would let the advice run where it must not. */
  #method(described: ManifestMember): Found<ts.MethodDeclaration> | undefined {
    const { ts, problems } = this.tables;
    const { entry, span } = this.module.library;
    const found = this.#member(described, ts.isMethodDeclaration);
    for (const parameter of found?.node.parameters ?? []) {
      walk(ts, parameter, (node) => {
        const name = ts.isTypeReferenceNode(node)
          ? node.typeName
          : ts.isTypeQueryNode(node)
            ? node.exprName
            : undefined;
        const named = node.kind === ts.SyntaxKind.ImportType ? (node as ts.ImportTypeNode).qualifier : name;
        if (named && !this.tables.symbolAt(named)?.declarations?.length)
          problems.report(span, "libraryNeedsType", entry, named.getText());
        return true;
      });
    }
    return found;
  }

  /** The `aspects` option can make advice of an inherited method. */
  #member<Node extends ts.ClassElement>(
    described: ManifestMember,
    isKind: (node: ts.Node) => node is Node,
  ): Found<Node> | undefined {
    const { ts } = this.tables;
    const node = superclassChain(this.#owner)
      .map((type) => scanned(type).syntax)
      .filter(ts.isClassLike)
      .flatMap((type) => membersNamed(type, described.name))
      .find(isKind);
    if (!node) {
      this.module.mismatch(`${this.#owner.name}.${described.name}`);
      return undefined;
    }
    const span = spanOf(node.name ?? node);
    return { node, span, text: this.module.text(described, span) };
  }
}
