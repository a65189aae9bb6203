// The tables of one program, with the readers that fill in their markings and find their shadows.
import type { FunctionChoice } from "../model/options.js";
import { AnnotationKinds } from "./annotations/annotation-kinds.js";
import { Annotations } from "./annotations/annotations.js";
import { GivenAnnotations } from "./annotations/given-annotations.js";
import { MarkedClasses } from "./aspects/marked-classes.js";
import { MarkerReader } from "./aspects/marker-reader.js";
import type { Libraries, OpenLibraries } from "./libraries.js";
import type { CheckedProgram } from "./program/checked-program.js";
import { Tables } from "./program/tables.js";
import { Executions } from "./shadows/execution-index.js";
import { Handlers } from "./shadows/handlers.js";
import { Bases } from "./values/bases.js";
import { Constants } from "./values/constants.js";
import { Evaluator } from "./values/evaluator.js";

export class Readers<Opened extends Libraries> extends Tables {
  readonly evaluator = new Evaluator(this);
  readonly #constants = new Constants(this, this.evaluator);
  readonly bases = new Bases(this, this.evaluator);
  readonly handlers = new Handlers(this, this.evaluator);
  readonly marked = new MarkedClasses(this);
  readonly markers = new MarkerReader(this, this.#constants, this.marked, this.evaluator);
  readonly libraries: Opened;
  readonly annotations: Annotations;
  readonly given: GivenAnnotations;
  readonly executions: Executions;

  constructor(checked: CheckedProgram, choice: FunctionChoice, openLibraries: OpenLibraries<Opened>) {
    super(checked, choice);
    this.libraries = openLibraries(this);
    const kinds = new AnnotationKinds(this, this.#constants, this.libraries);
    this.annotations = new Annotations(this, kinds, this.libraries, this.evaluator);
    this.given = new GivenAnnotations(this, this.evaluator, this.annotations);
    this.executions = new Executions(this, this.annotations, this.given, this.handlers);
  }
}
