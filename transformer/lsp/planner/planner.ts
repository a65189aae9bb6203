// Decides what the planner does next: errors first, then the rest of what the editor shows, in slices that an edit can interrupt.
import { setUnsavedText } from "../../compiler/disk-reads.js";
import { cached } from "../../model/collections.js";
import { Watch } from "../../session/watch/watch.js";
import type { FromPlanner, Question, ToPlanner, Update } from "../data/messages.js";
import { ServedRoot } from "./served-root.js";

/** In milliseconds. */
const SLICE = 8;
/** In milliseconds. An editor often closes one file just before it opens the next. */
const KEPT_WHEN_CLOSED = 120_000;

export class Planner {
  readonly #roots = new Map<string, ServedRoot>();
  readonly #closed = new Map<string, NodeJS.Timeout>();
  #wanted: Pick<Update, "revision" | "roots"> = { revision: 0, roots: new Map() };
  #isBehind = false;
  #isScheduled = false;
  readonly #watch = new Watch({
    facts: () => [...this.#roots.values()].flatMap(({ facts }) => facts),
    update: () => this.#catchUp(),
    onError: ({ message }) => this.send({ kind: "warning", text: message }),
  });

  constructor(private readonly send: (message: FromPlanner) => void) {}

  receive(given: ToPlanner): void {
    if (given.kind !== "update") return this.#answer(given);
    for (const [path, text] of given.texts) setUnsavedText(path, text);
    this.#wanted = { revision: given.revision, roots: given.roots };
    // Those that have queued up behind a plan come in together, and make one plan.
    this.#isBehind = true;
    this.#schedule();
  }

  #answer(question: Question): void {
    if (this.#isBehind) this.#catchUp();
    const project = [...this.#roots.values()].map((root) => root.projectOf(question.file)).find((each) => each);
    this.send({ kind: "answer", id: question.id, answer: project?.answer(question) });
  }

  #catchUp(): void {
    this.#isBehind = false;
    const { revision, roots } = this.#wanted;
    for (const path of roots.keys()) cached(this.#roots, path, () => new ServedRoot(path, this.send));
    for (const [path, root] of this.#roots) {
      root.update(roots.get(path) ?? [], revision);
      if (!roots.has(path)) cached(this.#closed, path, () => setTimeout(() => this.#drop(path), KEPT_WHEN_CLOSED));
      else {
        clearTimeout(this.#closed.get(path));
        this.#closed.delete(path);
      }
    }
    this.#schedule();
  }

  #drop(path: string): void {
    this.#roots.get(path)?.release();
    this.#roots.delete(path);
    this.#closed.delete(path);
    this.#watch.follow();
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      if (this.#isBehind) this.#catchUp();
      else this.#study();
    });
  }

  #study(): void {
    const roots = [...this.#roots.values()];
    if (roots.map((root) => root.takeNewReads()).includes(true)) this.#watch.follow();
    for (const until = performance.now() + SLICE; performance.now() < until;)
      if (!roots.some((root) => root.step())) return this.send({ kind: "settled", revision: this.#wanted.revision });
    this.#schedule();
  }
}
