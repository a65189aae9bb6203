// What each function of the program is called, whether or not it is a join point.
import type ts from "typescript";
import { type FunctionWithBody, isAccess } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { FunctionChoice } from "../../model/options.js";
import type { CheckedProgram } from "./checked-program.js";
import type { DeclarationSources } from "./declarations.js";
import { FunctionFinder, type NamedFunction } from "./function-finder.js";
import { looseName } from "./function-places.js";
import type { ObjectDeclaration } from "./objects.js";

export interface WithFunctions extends CheckedProgram {
  readonly functions: NamedFunctions;
}

export class NamedFunctions {
  readonly #finders = new Map<ts.Node, FunctionFinder>();
  readonly #unnamed = new Map<ts.Node, NamedFunction>();

  constructor(
    private readonly tables: DeclarationSources,
    readonly choice: FunctionChoice,
  ) {}

  get areJoinPoints(): boolean {
    return this.choice === "named";
  }

  /** Those of a file, without those of its classes; or those of one class. */
  in(root: ts.SourceFile | ts.ClassLikeDeclaration): NamedFunction[] {
    return [...this.#finder(root).functions.values()];
  }

  /** Undefined unless a declaration of its file or class leads to it. */
  of(code: ts.Node): NamedFunction | undefined {
    return this.#finderAround(code)?.functions.get(code);
  }

  /** The function that a variable, a property or an assignment is given. */
  heldBy(declaration: ts.Node): NamedFunction | undefined {
    return this.allHeldBy(declaration)[0];
  }

  /** Both, in `save = isLive ? () => {} : () => {}`. */
  allHeldBy(declaration: ts.Node): readonly NamedFunction[] {
    const { parent } = declaration;
    const holder = isAccess(this.tables.ts, declaration) ? parent : declaration;
    return this.#finderAround(holder)?.byDeclaration.get(holder) ?? [];
  }

  objectAt(literal: ts.Node): ObjectDeclaration | undefined {
    return this.areJoinPoints ? this.#finderAround(literal)?.objectsByLiteral.get(literal) : undefined;
  }

  /** The function as each further object that lists it has it. */
  listingsOf(declaration: ts.Node, code: FunctionWithBody): NamedFunction[] {
    const listings = (this.areJoinPoints && this.#finderAround(declaration)?.listings.get(declaration)) || [];
    return listings.map((listing) => ({ ...listing, code, declaration, kind: "method", modifiers: ["public"] }));
  }

  /** Any function. One that no declaration leads to goes by its variable, or by the call that it is handed to. */
  describe(code: FunctionWithBody): NamedFunction {
    return this.of(code) ?? cached(this.#unnamed, code, () => this.loose(code, looseName(this.tables, code)));
  }

  /** A function that is no member of anything. */
  loose(code: FunctionWithBody, name: string): NamedFunction {
    const owner = this.tables.declarations.around(code);
    return { code, declaration: code, name, owner, kind: "function", modifiers: ["private"] };
  }

  #finderAround(node: ts.Node): FunctionFinder | undefined {
    const { ts, project } = this.tables;
    const file = node.getSourceFile();
    if (file.isDeclarationFile || !project.isOwn(file)) return undefined;
    return this.#finder(ts.findAncestor(node.parent, ts.isClassLike) ?? file);
  }

  #finder(root: ts.SourceFile | ts.ClassLikeDeclaration): FunctionFinder {
    const known = this.#finders.get(root);
    if (known) return known;
    const finder = new FunctionFinder(this.tables, this.choice, root);
    this.#finders.set(root, finder);
    finder.run();
    return finder;
  }
}
