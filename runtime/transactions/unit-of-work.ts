import { oneLine } from "../interceptors/log-text.js";
import { type Awaitable, runSteps, type Steps, wait } from "../interceptors/steps.js";
import { type CallbackHost, Callbacks, type Moment, type Work } from "./callbacks.js";
import { Deadline } from "./deadline.js";
import { IllegalTransactionStateError, UnexpectedRollbackError } from "./errors.js";
import type { Savepoint, TransactionDefinition, TransactionManager } from "./manager.js";

interface Failure {
  readonly name: string;
  readonly error: unknown;
}

/** What a transaction and its savepoints have in common. */
interface Whole {
  readonly callbacks: Callbacks;
  /** By `performance.now()`. */
  readonly began: number;
  deadline?: Deadline;
}

/** Work that is kept or undone as one: a transaction, or the part of one since a savepoint. */
export class Unit {
  /** The newest NESTED call that has not ended. They take turns, since savepoints on one connection form a stack. */
  lastNested: { readonly name: string; readonly ended: Promise<void> } | undefined;
  #state: "open" | "committed" | "rolledBack" = "open";
  /** Set while the database has yet to say whether a commit holds. */
  #verdict: Promise<void> | undefined;
  /** The rollback that the deadline started. */
  #expiring: Awaitable<void> | undefined;
  #failure: Failure | undefined;
  #leftToCaller: Unit | undefined;
  readonly #running = new Set<{ readonly name: string }>();

  private constructor(
    readonly name: string,
    readonly definition: TransactionDefinition,
    readonly handle: unknown,
    readonly whole: Whole,
    private readonly ending: Savepoint,
    private readonly parent?: Unit,
    private readonly onEnded?: () => void,
  ) {}

  static *begin(manager: TransactionManager, definition: TransactionDefinition, host: CallbackHost): Steps<Unit> {
    const whole: Whole = { callbacks: new Callbacks(host), began: performance.now() };
    const handle = yield* wait(manager.begin(definition));
    const ending = { release: () => manager.commit(handle), rollback: () => manager.rollback(handle) };
    const { name, timeout } = definition;
    const unit = new Unit(name, definition, handle, whole, ending);
    if (timeout) whole.deadline = new Deadline(name, timeout, () => (unit.#expiring = runSteps(unit.#undo())));
    return unit;
  }

  *nest(name: string, createSavepoint: () => Awaitable<Savepoint>): Steps<Unit> {
    const byHand = this.#openByHand;
    // Its turn would come when that one ends, and the caller who must end it is waiting here.
    if (byHand) {
      throw new IllegalTransactionStateError(
        `Heddle: ${name} cannot begin while the transaction of ${byHand.name} is open in the same one. ` +
          "End that first, or begin this one through its client.",
      );
    }
    const leave = this.join(name);
    const previous = this.lastNested;
    let passTurn = (): void => undefined;
    const turn = { name, ended: new Promise<void>((resolve) => (passTurn = resolve)) };
    this.lastNested = turn;
    const onEnded = (): void => {
      if (this.lastNested === turn) this.lastNested = undefined;
      leave();
      passTurn();
    };
    try {
      yield* wait(previous?.ended);
      this.stillOpen();
      const savepoint = yield* wait(createSavepoint());
      return new Unit(name, this.definition, this.handle, this.whole, savepoint, this, onEnded);
    } catch (error) {
      onEnded();
      throw error;
    }
  }

  /** Counts a call as running in this unit, until the function that it gives is called. */
  join(name: string): () => void {
    const call = { name };
    this.#running.add(call);
    return () => this.#running.delete(call);
  }

  /** For a savepoint that its caller ends by hand. That code goes on running in the unit around it. */
  leaveToCaller(): void {
    if (this.parent) this.parent.#leftToCaller = this;
  }

  get #openByHand(): Unit | undefined {
    const unit = this.#leftToCaller;
    return unit && unit.#state === "open" ? unit : undefined;
  }

  addCallback(moment: Moment, work: Work, leads?: boolean): void {
    if (this.#openByHand) return this.#openByHand.addCallback(moment, work, leads);
    this.whole.callbacks.add({ moment, work, isUndone: () => !!this.#undone() }, leads);
  }

  get holdsConnection(): boolean {
    return this.parent ? this.parent.holdsConnection : this.#state === "open";
  }

  isWithin(other: Unit): boolean {
    return this === other || !!this.parent?.isWithin(other);
  }

  markRollbackOnly(name: string, error: unknown): void {
    this.#failure ??= { name, error };
  }

  /**
   * Where code that started in this unit is now: here, in the unit that took over a released savepoint's work, or
   * nowhere after a commit. After a rollback it throws, so that the rest of the work is not kept on its own.
   */
  stillOpen(): Unit | undefined {
    const undone = this.#undone();
    if (undone) {
      throw new IllegalTransactionStateError(
        `Heddle: this code outlived the transaction of ${undone.name}, which has rolled back. ` +
          "Await it there, or start it in withoutTransaction().",
      );
    }
    return this.#state === "open" ? this : this.parent?.stillOpen();
  }

  /** Waits for a commit that is under way, so that late work sees what it wrote, and is refused if it fails. */
  *decided(): Steps {
    if (this.#state === "open") return;
    yield* wait(this.#verdict);
    if (this.parent) yield* this.parent.decided();
  }

  /** Where the caller cannot wait, callbacks that run after the end go on without it. */
  *commit(mayWait = true): Steps {
    try {
      this.#checkMayCommit();
      if (!this.parent) yield* this.whole.callbacks.runBefore(mayWait, this.whole.deadline?.expiry);
      this.#checkMayCommit();
    } catch (error) {
      yield* this.rollback(mayWait);
      throw error;
    }
    // An outer rollback has taken the savepoint, and perhaps the connection, with it.
    if (this.#undone()) return yield* this.rollback(mayWait);
    try {
      yield* this.#keep();
    } finally {
      if (!this.parent) yield* this.whole.callbacks.runAfter(mayWait);
    }
  }

  /** Never throws: the caller needs the error that led here more than this one. */
  *rollback(mayWait = true): Steps {
    if (this.parent) return yield* this.#undo();
    yield* this.#state === "rolledBack" ? wait(this.#expiring) : this.#undo();
    yield* this.whole.callbacks.runAfter(mayWait);
  }

  *#keep(): Steps {
    if (!this.parent) this.whole.deadline?.cancel();
    this.#state = "committed";
    let announce = (): void => undefined;
    this.#verdict = new Promise((resolve) => (announce = resolve));
    try {
      yield* wait(this.ending.release());
    } catch (error) {
      this.#state = "rolledBack";
      if (this.parent) yield* this.#undo();
      throw error;
    } finally {
      this.#verdict = undefined;
      announce();
    }
    this.onEnded?.();
  }

  *#undo(): Steps {
    if (!this.parent) this.whole.deadline?.cancel();
    this.#state = "rolledBack";
    try {
      if (!this.parent || !this.parent.#undone()) yield* wait(this.ending.rollback());
    } catch (error) {
      this.parent?.markRollbackOnly(this.name, error);
      const reason = error instanceof Error ? oneLine(`: ${error.message}`) : ".";
      process.emitWarning(`Heddle: the rollback of ${this.name} failed${reason}`, "HeddleWarning");
    }
    this.onEnded?.();
  }

  #undone(): Unit | undefined {
    return this.#state === "rolledBack" ? this : this.parent && this.parent.#undone();
  }

  #checkMayCommit(): void {
    const late = this.whole.deadline?.error;
    if (late) throw late;
    const rolledBack = `Heddle: the transaction of ${this.name} was rolled back, because`;
    if (this.#failure) {
      throw new UnexpectedRollbackError(
        `${rolledBack} ${this.#failure.name} failed in it. ` +
          "To carry on after that call fails, make it NESTED or REQUIRES_NEW, or list the error in its noRollbackFor.",
        { cause: this.#failure.error },
      );
    }
    const [unfinished] = this.#running;
    if (unfinished) {
      throw new UnexpectedRollbackError(
        `${rolledBack} ${unfinished.name} was still running in it. Await that call, or make it REQUIRES_NEW.`,
      );
    }
  }
}
