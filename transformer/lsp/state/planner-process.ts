// Starts the planner when a file first needs it, tells it of edits, and starts it again if it ends.
import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { message } from "../../diagnostics/problems.js";
import { type Answers, type FromPlanner, PLANNER_EXIT, type ProjectNews, type ToPlanner } from "../data/messages.js";
import type { OpenFiles } from "./open-files.js";
import type { Roots } from "./roots.js";

/** In milliseconds: the pause in typing that starts a plan, and the least and most between two starts of the process. */
const [PAUSE, SOONEST, LATEST] = [15, 100, 60_000];

export interface PlannerListener {
  onNews(news: ProjectNews): void;
  /** A new process has caught up, and has said all that there is of each project that it knows. */
  onReplaced(): void;
  onEnded(): void;
  onWarning(text: string): void;
}

export class PlannerProcess {
  /** The working folder, which messages name files from. */
  folder: string | undefined;
  #child: ChildProcess | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #unsent = new Set<string>();
  #sentRevision = 0;
  #isSettled = true;
  /** Since it last settled. */
  #endings = 0;
  #isResting = false;
  readonly #waiting: (() => void)[] = [];
  readonly #questions = new Map<number, (answer: unknown) => void>();
  #lastId = 0;

  constructor(
    private readonly files: OpenFiles,
    private readonly roots: Roots,
    private readonly listener: PlannerListener,
  ) {}

  /** A file has been opened, edited or closed. */
  noteChange(path: string): void {
    this.#unsent.add(path);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.update(), PAUSE);
  }

  update(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#isResting) return;
    const open = this.files.all.map(({ path }) => path);
    const roots = this.roots.of(open);
    const paths = this.#child ? [...this.#unsent] : open;
    this.#unsent.clear();
    if (!this.#child && !roots.size) return this.#settle();
    this.#child ??= this.#start();
    this.#isSettled = false;
    // A new number, since the roots may have changed with no edit.
    const revision = (this.#sentRevision = ++this.files.revision);
    this.#send({
      kind: "update",
      revision,
      roots,
      texts: new Map(paths.map((path) => [path, this.files.at(path)?.text])),
    });
  }

  /** Resolves when all is known of the files as they are now. */
  async settled(): Promise<void> {
    if (this.#timer) this.update();
    if (!this.#isSettled) await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  async ask<Kind extends keyof Answers>(kind: Kind, file: string, offset = 0): Promise<Answers[Kind] | undefined> {
    if (this.#timer) this.update();
    if (!this.#child) return undefined;
    const id = ++this.#lastId;
    this.#send({ kind, id, file, offset });
    return (await new Promise<unknown>((resolve) => this.#questions.set(id, resolve))) as Answers[Kind] | undefined;
  }

  /** The compiler's process ends as its pipes close. */
  stop(): void {
    this.#isResting = true;
    this.#child?.removeAllListeners("exit").kill();
    this.#child = undefined;
  }

  #start(): ChildProcess {
    // Standard output is the protocol's, so what the planner prints goes with the errors.
    const child = fork(join(__dirname, "../planner/main.js"), {
      cwd: this.folder,
      serialization: "advanced",
      execArgv: [],
      stdio: ["ignore", 2, 2, "ipc"],
    });
    const ended = (code: number | null): void => (child === this.#child ? this.#restart(code) : undefined);
    return child
      .on("message", (given: FromPlanner) => this.#receive(given))
      .on("exit", ended)
      .on("error", () => ended(null));
  }

  #send(given: ToPlanner): void {
    // If it fails, the process has ended, and its successor is told everything.
    this.#child?.send(given, () => {});
  }

  #receive(given: FromPlanner): void {
    if (given.kind === "settled") {
      if (given.revision === this.#sentRevision) this.#settle();
    } else if (given.kind === "answer") {
      this.#questions.get(given.id)?.(given.answer);
      this.#questions.delete(given.id);
    } else if (given.kind === "warning") this.listener.onWarning(given.text);
    else this.listener.onNews(given);
  }

  #settle(): void {
    if (this.#endings) this.listener.onReplaced();
    [this.#isSettled, this.#endings] = [true, 0];
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #restart(code: number | null): void {
    [this.#child, this.#isResting, this.#isSettled] = [undefined, true, false];
    for (const resolve of this.#questions.values()) resolve(undefined);
    this.#questions.clear();
    this.listener.onEnded();
    if (code !== PLANNER_EXIT.compilerChanged) this.listener.onWarning(message("plannerEnded").message);
    setTimeout(
      () => {
        this.#isResting = false;
        this.update();
      },
      Math.min(LATEST, SOONEST * 4 ** this.#endings++),
    );
  }
}
