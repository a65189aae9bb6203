// A declaration has members, a member has a signature, a signature has types, and a type has a declaration. So these
// tables refer to each other, through this class. It is the transformer's only circle of imports.
import type ts from "typescript";
import type { FunctionChoice } from "../../model/options.js";
import type { AnnotationUse, TypeDeclaration } from "../../model/types.js";
import { CheckedProgram } from "./checked-program.js";
import { Declarations } from "./declarations.js";
import { Members } from "./members.js";
import { NamedFunctions } from "./named-functions.js";
import { Types } from "./types.js";

/** The classes that one extends by value, nearest first, and those that it may. */
export interface Bases {
  readonly sure: readonly ts.ClassLikeDeclaration[];
  readonly possible: readonly ts.ClassLikeDeclaration[];
}

/** What decorators, values and manifests say of a declaration. Later rooms work it out, when it is first asked for. */
export interface Markings {
  /** Its own, without those that it inherits. */
  annotationsOn(node: ts.Node): readonly AnnotationUse[];
  /** Those that `annotate()` gives to a function. */
  annotationsGivenTo(code: ts.Node): readonly AnnotationUse[];
  basesOf(node: ts.ClassLikeDeclaration): Bases;
  componentNameOf(node: ts.Node): string | undefined;
  /** The id that a library's aspect has in its own build. */
  recordedIdOf(node: ts.Node): string | undefined;
  /** The annotation for which a library's export is only another name. */
  originalOf(node: ts.Node): TypeDeclaration | undefined;
}

/** A program, with a single model object for each declaration, member and type in it. */
export class Tables extends CheckedProgram {
  readonly declarations: Declarations = new Declarations(this);
  readonly members: Members = new Members(this);
  readonly types: Types = new Types(this);
  readonly functions: NamedFunctions = new NamedFunctions(this);

  constructor(
    { ts, program, checker, problems, project, reliance }: CheckedProgram,
    readonly markings: Markings,
    readonly functionChoice: FunctionChoice,
  ) {
    super(ts, program, checker, problems, project, reliance);
  }
}
