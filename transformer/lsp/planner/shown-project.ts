// Keeps the server up to date about one project.
import { cached } from "../../model/collections.js";
import { HostError } from "../../session/host-error.js";
import type { LiveProgram } from "../../session/project/live-program.js";
import type { LiveProject } from "../../session/project/live-project.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";
import type { Weave } from "../../weaver/weave.js";
import type { Answers, FromPlanner, Question, ShownProblem } from "../data/messages.js";
import type { Sections, Vocabulary } from "../data/sections.js";
import { declarationsAt } from "./declarations.js";
import { problemOfFailure } from "./failures.js";
import { blockingProblems, problemsOf } from "./problems.js";
import { Study } from "./study.js";

export class ShownProject {
  files: readonly string[] = [];
  /** Undefined while the sources or the tsconfig cannot be read. The server then keeps the sections that it has. */
  #live: LiveProgram | undefined;
  #study: Study | undefined;
  readonly #studies = new WeakMap<Weave, Study>();
  readonly #problems = new WeakMap<LiveProgram, ShownProblem[]>();
  readonly #sent = new Map<keyof Sections, object>();
  #lastSound: Vocabulary | undefined;
  #revision = 0;

  constructor(
    private readonly id: string,
    private readonly project: LiveProject,
    private readonly send: (message: FromPlanner) => void,
  ) {}

  /** Says whether the project may have read something new. */
  update(files: readonly string[], revision: number, references: readonly ProjectConfig[]): boolean {
    const { project } = this;
    const [before, revisionBefore] = [this.#live, this.#revision];
    [this.files, this.#revision, this.#live, this.#study] = [files, revision, undefined, undefined];
    const report = (problems: readonly ShownProblem[]): void =>
      this.send({ kind: "report", project: this.id, report: { revision, files, problems } });

    const { configErrors } = project;
    const unreadable = configErrors.length ? configErrors : project.syntaxErrors();
    if (unreadable.length) report(blockingProblems(project, unreadable));
    // A plan of broken source is better than none, but not than the last.
    if (configErrors.length || (unreadable.length && this.#sent.has("vocabulary"))) return configErrors.length > 0;

    const live = (this.#live = project.main());
    const { weave } = live;
    if (!unreadable.length) report(cached(this.#problems, live, () => problemsOf(project, live, references)));
    const planned = weave.kind === "planned" ? weave : weave.kind === "carried" ? weave.planned : undefined;
    this.#study = planned && cached(this.#studies, planned, () => new Study(planned, this.#lastSound));
    if (live !== before || revision !== revisionBefore) for (const name of this.#study?.done ?? []) this.#show(name);
    return live !== before && weave.kind !== "carried";
  }

  /** Does a little of the work that can wait, and says whether there was any. */
  step(): boolean {
    if (!this.#study || this.#study.isFinished) return false;
    const name = this.#guarded(() => this.#study?.step());
    if (name) this.#show(name);
    return true;
  }

  answer({ kind, file, offset }: Question): Answers[keyof Answers] | undefined {
    const live = this.#live;
    return this.#guarded(() => {
      const source = live?.source(file);
      if (!live || !source) return undefined;
      if (kind === "declarations") return declarationsAt(live.weave, source, offset);
      return live.failed ? undefined : live.typeScript(source).text;
    });
  }

  drop(): void {
    this.send({ kind: "dropped", project: this.id });
  }

  #show(name: keyof Sections): void {
    const [study, live] = [this.#study, this.#live];
    const data = study?.sections[name];
    if (!study || !live || !data) return;
    const moves = live.weave.kind === "carried" ? study.movesOf(name, live.weave.shifts) : undefined;
    const isNew = this.#sent.get(name) !== data;
    this.#sent.set(name, data);
    if (name === "vocabulary" && !live.failed) this.#lastSound = study.sections.vocabulary;
    const moment = { revision: this.#revision, moves };
    this.send({ kind: "section", project: this.id, name, data: isNew ? data : undefined, moment });
  }

  #guarded<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const { message: text } = error instanceof HostError ? error : problemOfFailure(error, this.project.path);
      this.send({ kind: "warning", text });
      return undefined;
    }
  }
}
