// Where names are used, and which files load which.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isTopLevel, lookUp } from "../../compiler/scopes.js";
import { dottedName, gather, hasModifier, isAccess, isTypeOnly, outermost, walk } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import { cached, groupBy, once } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { specifiersIn } from "../program/unresolved-imports.js";

/** An identifier, a #private name, or the string in `a["b"]`. */
export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteralLike;

const WORD = /#?[\p{ID_Continue}$]+/gu;
const LOADS = /\b(?:import|require)\s*[(/]/;

export class References {
  readonly #names = new Map<ts.SourceFile, Map<string, Name[]>>();
  readonly #byDeclaration = new Map<readonly Name[], Map<ts.Node | undefined, ts.Identifier[]>>();
  readonly #everywhere = new Map<string, readonly Name[]>();

  /** A file with an escape, which can spell any name, is under the empty word. */
  readonly #filesByWord = once(() => {
    const files = new Map<string, ts.SourceFile[]>();
    for (const file of this.checked.project.sources)
      for (const word of /\\[ux]/.test(file.text) ? [""] : new Set(file.text.match(WORD)))
        cached(files, word, () => []).push(file);
    return files;
  });

  readonly #specifiers = once(() => {
    const { ts, checker, project, reliance } = this.checked;
    const byModule = new Map<ts.Node, ts.Node[]>();
    reliance.words.add("import").add("require");
    for (const specifier of project.sources.flatMap((file) => [...specifiersIn(ts, file), ...loadsIn(ts, file)])) {
      const module = checker.getSymbolAtLocation(specifier);
      const file = !module?.isOnlyDeclared && module?.declarations?.find(ts.isSourceFile);
      if (file) cached(byModule, file, () => []).push(specifier);
    }
    return byModule;
  });

  constructor(private readonly checked: CheckedProgram) {}

  /** The strings by which the program imports, exports from or requires a file. */
  specifiersOf(file: ts.SourceFile): readonly ts.Node[] {
    return this.#specifiers().get(file) ?? [];
  }

  /** Each place in the program's code that has this name, whatever it means there. */
  named(text: string): readonly Name[] {
    return cached(this.#everywhere, text, () => {
      const [word = ""] = text.match(WORD) ?? [];
      this.checked.reliance.words.add(word);
      const files = [...new Set([word, ""])].flatMap((each) => this.#filesByWord().get(each) ?? []);
      return files.flatMap((file) => this.#namesIn(file).get(text) ?? []);
    });
  }

  /** The expressions that read or write what `name` declares. Other modules have it under names of their own. */
  to(name: ts.Identifier): ts.Expression[] {
    const { ts, reliance } = this.checked;
    const file = name.getSourceFile();
    const { declaration, scope = file } = lookUp(ts, name) ?? {};
    if (isTopLevel(ts, scope)) reliance.words.add(name.text);
    else reliance.read.push(scope);
    const all = this.#namesIn(file).get(name.text) ?? [];
    const groups = cached(this.#byDeclaration, all, () => {
      const references = all.filter((node) => isReference(ts, node));
      return groupBy(references, (each): ts.Node | undefined => lookUp(ts, each)?.declaration);
    });
    const isGlobal = scope === file && !ts.isExternalModule(file) && !(file.flags & ts.NodeFlags.JavaScriptFile);
    const statement = declaration && ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isInNamespace =
      ts.isModuleBlock(scope) && statement && hasModifier(ts, statement, ts.SyntaxKind.ExportKeyword);
    return [...(groups.get(declaration) ?? []), ...(isGlobal || isInNamespace ? this.#fromOutside(name) : [])];
  }

  #fromOutside(name: ts.Identifier): ts.Expression[] {
    const { checked } = this;
    const { ts } = checked;
    return this.named(name.text).flatMap((each) => {
      const use = accessOf(ts, each) ?? (isReference(ts, each) && !lookUp(ts, each) && each);
      return use && checked.codeSymbolAt(each)?.declarations?.includes(name.parent as ts.Declaration) ? [use] : [];
    });
  }

  #namesIn(file: ts.SourceFile): Map<string, Name[]> {
    const { ts } = this.checked;
    return cached(this.#names, file, () => {
      const names = new Map<string, Name[]>();
      walk(ts, file, (node) => {
        if (ts.isIdentifier(node) || ts.isPrivateIdentifier(node) || (ts.isStringLiteralLike(node) && isKey(ts, node)))
          cached(names, node.text, () => []).push(node);
        return !isTypeOnly(ts, node) && !ts.isImportDeclaration(node);
      });
      return names;
    });
  }
}

function isKey(ts: Compiler, node: ts.StringLiteralLike): boolean {
  const { name, propertyName } = node.parent as ts.BindingElement;
  return name === (node as ts.Node) || propertyName === node || !!accessOf(ts, node);
}

/** The `a.b` or `a["b"]` that has this `b`. */
export function accessOf(ts: Compiler, name: Name): ts.AccessExpression | undefined {
  const key = outermost(ts, name);
  const { parent } = key;
  const isMember = isAccess(ts, parent) && parent.expression !== key;
  return isMember && (ts.isPropertyAccessExpression(parent) || ts.isStringLiteralLike(name)) ? parent : undefined;
}

/** Whether it stands for a variable's value, and does not declare one or name a member. */
function isReference(ts: Compiler, node: Name): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  const { name, propertyName, label, right } = parent as Partial<Record<string, ts.Node>> & ts.Node;
  if (parent.kind === ts.SyntaxKind.ExportSpecifier)
    return node === (propertyName ?? name) && !(parent.parent.parent as ts.ExportDeclaration).moduleSpecifier;
  if (parent.kind === ts.SyntaxKind.QualifiedName) return node !== right;
  return ts.isShorthandPropertyAssignment(parent) || ![name, propertyName, label].includes(node);
}

/** The specifier of `require("…")` or `import("…")`. */
export function loadedBy(ts: Compiler, node: ts.Node): ts.Expression | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const loads = node.expression.kind === ts.SyntaxKind.ImportKeyword || dottedName(ts, node.expression) === "require";
  return loads ? node.arguments[0] : undefined;
}

function loadsIn(ts: Compiler, file: ts.SourceFile): ts.Node[] {
  const specifierOf = (node: ts.Node): ts.Node | undefined =>
    ts.isExternalModuleReference(node) ? node.expression : loadedBy(ts, node);
  return gather(ts, file, specifierOf, searchFor([LOADS])(file)).filter(ts.isStringLiteralLike);
}
