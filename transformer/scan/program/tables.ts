// A program, with a single model object for each type, declaration, function and member in it. Each table builds on
// those before it, and names the little that it asks of those after. Other code asks for the tables that it reads,
// as in `WithTypes & WithMembers`, or for a `CheckedProgram` if it reads none.
import type { FunctionChoice } from "../../model/options.js";
import { CheckedProgram } from "./checked-program.js";
import { Declarations } from "./declarations.js";
import type { Markings } from "./markings.js";
import { Members } from "./members.js";
import { NamedFunctions } from "./named-functions.js";
import { Types } from "./types.js";

export abstract class Tables extends CheckedProgram {
  readonly types: Types = new Types(this);
  readonly declarations: Declarations = new Declarations(this);
  readonly functions: NamedFunctions;
  readonly members: Members = new Members(this);
  abstract readonly annotations: Markings["annotations"];
  abstract readonly given: Markings["given"];
  abstract readonly markers: Markings["markers"];
  abstract readonly bases: Markings["bases"];

  constructor({ ts, program, checker, problems, project, reliance }: CheckedProgram, choice: FunctionChoice) {
    super(ts, program, checker, problems, project, reliance);
    this.functions = new NamedFunctions(this, choice);
  }
}
