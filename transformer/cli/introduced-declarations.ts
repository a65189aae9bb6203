// Declares introduced members by merging an interface into each class:
//
//   type Visits_counter = InstanceType<(typeof import("./aspects.js").Visits)["counter"]>;
//   declare module "./camera.js" {
//     interface Camera extends Pick<Visits_counter, "bump"> {}
//   }
//
// The types are reached through the aspect, so the file stays right as the mixin's signatures change.
import path from "node:path";
import type ts from "typescript";
import { specifierFrom } from "../compiler/paths.js";
import { hasModifier } from "../compiler/syntax.js";
import type { IntroducedMember } from "../model/aspects.js";
import { cached } from "../model/collections.js";
import type { ClassReference } from "../model/source.js";
import { superclassChain, type TypeDeclaration } from "../model/types.js";
import type { Introduction } from "../plan/introductions.js";
import { scanned } from "../scan/program/declarations.js";
import { warn } from "./failure.js";
import type { Inspection } from "./inspect.js";

export const HEADER = "// Written by `heddle types`: the members that @DeclareParents introduces. Do not edit.";

export function declareIntroductions(inspection: Inspection, file: string): string {
  return new DeclarationWriter(inspection, path.dirname(file)).write();
}

class DeclarationWriter {
  /** From the type of a mixin's instances to its alias. */
  readonly #aliases = new Map<string, string>();

  constructor(
    private readonly inspection: Inspection,
    private readonly folder: string,
  ) {}

  write(): string {
    const modules = new Map<string, string[]>();
    for (const introduction of this.inspection.plan.introductions) {
      const lines = this.#declare(introduction);
      if (lines.length) cached(modules, this.#specifier(introduction.target.span.file), () => []).push(...lines);
    }
    const aliases = [...this.#aliases].map(([type, alias]) => `type ${alias} = ${type};`);
    const augmentations = [...modules].map(([name, lines]) => block(`declare module ${JSON.stringify(name)}`, lines));
    const sections = [[HEADER, "export {};"], aliases, ...augmentations].filter((lines) => lines.length);
    return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }

  #declare(introduction: Introduction): string[] {
    const { ts, plan } = this.inspection;
    const { target, aspect } = introduction;
    const members = introduction.members.filter(({ name }) => this.#supplies(introduction, name));
    if (!members.length) return [];
    const node = scanned(target).syntax;
    // Merging into a class exported by `export { … }` makes TypeScript emit a CommonJS export of `undefined`.
    const isUnmarked = (each: ts.Node): boolean =>
      ts.isStatement(each) &&
      !ts.isModuleDeclaration(each.parent) &&
      !hasModifier(ts, each, ts.SyntaxKind.ExportKeyword);
    const canMerge = ts.isClassDeclaration(node) && !ts.findAncestor(node, isUnmarked);
    const exported = canMerge ? this.#exportPath(target) : undefined;
    const mixin = exported && this.#alias(introduction);
    if (!exported || !mixin) {
      warn("cannotDeclare", target.name, exported ? aspect.declaration.name : target.name);
      return [];
    }
    // Pick keeps overloads and type parameters, but makes a property of a method, which no method may then override.
    const isOverridden = ({ name, isMethod }: IntroducedMember): boolean =>
      isMethod && plan.matcher.hierarchy.subclasses(target).some((each) => each.membersNamed(name).length);
    const picked = members.filter((member) => !isOverridden(member)).map(keyType);
    const methods = members.filter(isOverridden).map((member) => {
      const type = `${mixin}[${keyType(member)}]`;
      return `${keyName(member)}(...args: Parameters<${type}>): ReturnType<${type}>;`;
    });

    const parameters = (node as ts.ClassDeclaration).typeParameters?.map(({ name }) => name.text).join(", ");
    const name = exported.at(-1);
    const head = [
      name === "default"
        ? `export default interface ${target.name === name ? "Default" : target.name}`
        : `interface ${name}`,
      parameters ? `<${parameters}>` : "",
      picked.length ? ` extends Pick<${mixin}, ${picked.join(" | ")}>` : "",
    ];
    const namespaces = exported.slice(0, -1);
    return namespaces.reduceRight((lines, each) => block(`namespace ${each}`, lines), block(head.join(""), methods));
  }

  /** At run time a base class's introduction wins over a subclass's, and an earlier one over a later. */
  #supplies(introduction: Introduction, name: string): boolean {
    const chain = superclassChain(introduction.target);
    if (chain.some((type) => type.membersNamed(name).length)) return false;
    const rivals = this.inspection.plan.introductions.filter(({ members }) =>
      members.some((each) => each.name === name),
    );
    return chain.toReversed().flatMap((type) => rivals.filter(({ target }) => target === type))[0] === introduction;
  }

  #alias({ aspect: { declaration: aspect }, declaration: { field }, target }: Introduction): string | undefined {
    const route = aspect.origin === "library" ? this.#inLibrary(aspect, target) : this.#inProgram(aspect);
    if (!route) return undefined;
    const holder = [`import(${JSON.stringify(route.from)})`, ...route.path].join(".");
    return cached(this.#aliases, `InstanceType<(typeof ${holder})[${JSON.stringify(field)}]>`, () => {
      const alias = `${aspect.name}_${field}`.replace(/\P{ID_Continue}/gu, "_");
      return [...this.#aliases.values()].includes(alias) ? `${alias}_${this.#aliases.size}` : alias;
    });
  }

  #inProgram(aspect: TypeDeclaration): ClassReference | undefined {
    const exported = this.#exportPath(aspect);
    return exported && { from: this.#specifier(aspect.span.file), path: exported };
  }

  /** The way that the target's woven code takes. */
  #inLibrary(aspect: TypeDeclaration, { span }: TypeDeclaration): ClassReference | undefined {
    const link = this.inspection.world.link(span.file, aspect);
    if (!("reference" in link)) return undefined;
    const { reference } = link;
    if (!reference.from?.startsWith(".")) return reference;
    const file = path.join(path.dirname(span.file), reference.from);
    return { ...reference, from: this.#specifier(/\.[cm]?jsx?$/.test(file) ? file : `${file}.js`) };
  }

  #specifier(file: string): string {
    return specifierFrom(this.folder, file).replace(/\.([cm]?)[jt]sx?$/, ".$1js");
  }

  /** The names that lead to a declaration from its own module, through namespaces. */
  #exportPath(declaration: TypeDeclaration): string[] | undefined {
    const { ts, checker } = this.inspection.weave;
    const { enclosing, symbol, syntax } = scanned(declaration);
    if (enclosing && enclosing.kind !== "namespace") return undefined;
    const outer = enclosing ? this.#exportPath(enclosing) : [];
    const container = enclosing ? scanned(enclosing).symbol : checker.getSymbolAtLocation(syntax.getSourceFile());
    const exports = container ? checker.getExportsOfModule(container) : [];
    const exported =
      exports.find((each) => each === symbol) ??
      exports.find((each) => each.flags & ts.SymbolFlags.Alias && checker.getAliasedSymbol(each) === symbol);
    return outer && exported && [...outer, exported.name];
  }
}

function block(head: string, lines: readonly string[]): string[] {
  return lines.length ? [`${head} {`, ...lines.map((line) => `  ${line}`), "}"] : [`${head} {}`];
}

function keyType({ name }: IntroducedMember): string {
  return name.startsWith("[Symbol.") ? `typeof ${name.slice(1, -1)}` : JSON.stringify(name);
}

function keyName({ name }: IntroducedMember): string {
  return /^(\[Symbol\..*|[a-z_$][\w$]*)$/i.test(name) && name !== "new" ? name : JSON.stringify(name);
}
