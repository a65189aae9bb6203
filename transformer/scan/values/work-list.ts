// Sets that only grow, and tell their listeners of each item once. Listeners run from a list and never from one
// another, so a chain of any length needs no stack, and a circle ends when it has nothing new.
import { cached } from "../../model/collections.js";

type Job = () => void;

/** Part of an answer. If its question takes too long, it says "unknown" and grows no more. */
interface Unfinished {
  abandon(): void;
}

export class WorkList {
  /** Of the present question. */
  steps = 0;
  isAbandoned = false;
  #jobs: Job[] = [];
  #last: Job[] = [];
  #begun: Unfinished[] = [];

  begin(part: Unfinished): void {
    if (this.isAbandoned) part.abandon();
    else this.#begun.push(part);
  }

  add(job: Job): void {
    this.#jobs.push(job);
  }

  /** For a job that acts on what has not turned up. */
  addLast(job: Job): void {
    this.#last.push(job);
  }

  /** False if it had to abandon the question. */
  finish(mostSteps: number): boolean {
    while (this.#jobs.length || this.#last.length) {
      for (const job of (this.#jobs.length ? this.#jobs : this.#last).splice(0)) {
        job();
        if (this.steps <= mostSteps || this.isAbandoned) continue;
        this.isAbandoned = true;
        for (const part of this.#begun) part.abandon();
      }
    }
    const { isAbandoned } = this;
    [this.steps, this.isAbandoned, this.#begun] = [0, false, []];
    return !isAbandoned;
  }
}

/** Below this, searching the array is quicker than keeping a set. */
const FEW = 8;

export class Stream<T> {
  readonly items: T[] = [];
  readonly #listeners: { readonly listen: (item: T) => void; heard: number }[] = [];
  #index: Set<T> | undefined;
  #isQueued = false;

  constructor(private readonly work: WorkList) {}

  /** False if it has the item already. */
  add(item: T): boolean {
    if (this.#index ? this.#index.has(item) : this.items.includes(item)) return false;
    this.items.push(item);
    if (this.#index) this.#index.add(item);
    else if (this.items.length > FEW) this.#index = new Set(this.items);
    this.#queue();
    return true;
  }

  /** Those that it has, and those to come. */
  each(listen: (item: T) => void): void {
    this.#listeners.push({ listen, heard: 0 });
    this.#queue();
  }

  #queue(): void {
    if (this.#isQueued || !this.items.length || !this.#listeners.length) return;
    this.#isQueued = true;
    this.work.add(() => {
      this.#isQueued = false;
      for (const listener of this.#listeners)
        for (; listener.heard < this.items.length; this.work.steps++)
          listener.listen(this.items[listener.heard++] as T);
    });
  }
}

/** A member's name. Undefined stands for any. */
export type Key = string | undefined;

/** A stream whose items each concern one member, so that a large table costs no more than its size. */
export class KeyedStream<T> {
  readonly all: Stream<readonly [Key, T]>;
  readonly #byKey = new Map<Key, Stream<T>>();

  constructor(private readonly work: WorkList) {
    this.all = new Stream(work);
  }

  get keys(): Key[] {
    return this.all.items.map(([key]) => key);
  }

  add(key: Key, item: T): void {
    if (this.#under(key).add(item)) this.all.add([key, item]);
  }

  each(key: Key, listen: (item: T) => void): void {
    if (key === undefined) this.all.each(([, item]) => listen(item));
    else for (const each of [key, undefined]) this.#under(each).each(listen);
  }

  #under(key: Key): Stream<T> {
    return cached(this.#byKey, key, () => new Stream<T>(this.work));
  }
}
