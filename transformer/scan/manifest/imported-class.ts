// Joins one class's entry in a manifest to its declaration, giving what its markers would have.
import type ts from "typescript";
import { spanOf, walk } from "../../compiler/syntax.js";
import { reachable } from "../../model/collections.js";
import type { ManifestAdvice, ManifestClass, ManifestMember } from "../../model/manifest.js";
import type { LocatedText, Span } from "../../model/source.js";
import type { TypeDeclaration } from "../../model/types.js";
import { toFormal } from "../advice-method.js";
import { advisorTypes } from "../advisor-types.js";
import type { MarkedClassDraft, MarkedClasses } from "../marked-classes.js";
import type { Scan } from "../scan.js";
import type { Home } from "./imported.js";
import { membersNamed } from "./restore.js";

interface Found<Node> {
  readonly node: Node;
  readonly span: Span;
  readonly text: LocatedText;
}

export class ImportedClass {
  readonly #owner: TypeDeclaration;

  constructor(
    private readonly scan: Scan,
    private readonly marked: MarkedClasses,
    private readonly home: Home,
    private readonly node: ts.ClassDeclaration,
  ) {
    this.#owner = scan.declarations.at(node);
  }

  get #draft(): MarkedClassDraft {
    return this.marked.draftOf(this.node);
  }

  read({ aspect, pointcuts = [], advice = [], introductions = [], rules = [] }: ManifestClass): void {
    const { ts, checker, types, imported } = this.scan;
    const owner = this.#owner;
    if (aspect) {
      const per = aspect.per && { owner: aspect.per.owner, pointcut: imported.text(aspect.per, this.home, owner.span) };
      this.#draft.aspect = { ...this.marked.settingsOf(this.node, aspect.order), per };
    }
    for (const each of pointcuts) {
      const found = this.#method(each);
      if (!found) continue;
      const formals = found.node.parameters.map((parameter) => toFormal(this.scan, parameter));
      this.#draft.pointcuts.push({ name: each.name, owner, expression: found.text, formals });
    }
    for (const each of advice) this.#advice(each);
    for (const each of introductions) {
      const found = this.#member(each, ts.isPropertyDeclaration);
      if (!found) continue;
      const instance = checker.getTypeAtLocation(found.node).getConstructSignatures()[0]?.getReturnType();
      const mixin = instance && types.of(instance);
      const introduction = { field: each.name, owner, types: found.text, members: each.members };
      if (mixin?.kind === "named") this.#draft.introductions.push({ ...introduction, mixin: mixin.declaration });
      else imported.mismatch(this.home.library, `${owner.name}.${each.name}`);
    }
    for (const each of rules) {
      const { name, severity, message } = each;
      this.#draft.rules.push({ name, owner, severity, message, pointcut: imported.text(each, this.home, owner.span) });
    }
  }

  #advice(described: ManifestAdvice): void {
    const { name, kind, order, outcome } = described;
    const owner = this.#owner;
    if (kind === "advisor") {
      const found = this.#member(described, this.scan.ts.isPropertyDeclaration);
      if (!found) return;
      const { text: pointcut, span } = found;
      this.#draft.advice.push({ kind, name, owner, pointcut, order, span, ...advisorTypes(this.scan, found.node) });
      return;
    }
    const found = this.#method(described);
    if (!found) return;
    const pointcut = found.text;
    const bound = outcome === undefined ? outcome : { ...pointcut, text: outcome };
    // With no body to read, it is called with the whole join point, so a new body cannot break woven code.
    const advice = this.marked.methodAdvice(found.node, { kind, owner, pointcut, order, outcome: bound });
    if (advice) this.#draft.advice.push(advice);
  }

  /** A parameter's type filters, so one that has decayed to `any` would let the advice run where it must not. */
  #method(described: ManifestMember): Found<ts.MethodDeclaration> | undefined {
    const { ts, problems } = this.scan;
    const { entry, span } = this.home.library;
    const found = this.#member(described, ts.isMethodDeclaration);
    for (const parameter of found?.node.parameters ?? []) {
      walk(ts, parameter, (node) => {
        const name = ts.isTypeReferenceNode(node)
          ? node.typeName
          : ts.isTypeQueryNode(node)
            ? node.exprName
            : undefined;
        const named = ts.isImportTypeNode(node) ? node.qualifier : name;
        if (named && !this.scan.symbolAt(named)?.declarations?.length)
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
    const { ts, declarations, imported } = this.scan;
    const node = [...reachable([this.#owner], ({ extended }) => extended)]
      .map((type) => declarations.scanned(type).syntax)
      .filter(ts.isClassLike)
      .flatMap((type) => membersNamed(type, described.name))
      .find(isKind);
    if (!node) {
      imported.mismatch(this.home.library, `${this.#owner.name}.${described.name}`);
      return undefined;
    }
    const span = spanOf(node.name ?? node);
    return { node, span, text: imported.text(described, this.home, span) };
  }
}
