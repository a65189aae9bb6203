import { oneLine } from "../interceptors/log-text.js";
import { type Awaitable, runSteps, type Steps, wait } from "../interceptors/steps.js";
import { type CallbackHost, Callbacks, type Fate, type Moment, type Work } from "./callbacks.js";
import { Deadline } from "./deadline.js";
import { isUnanswered } from "./driver-errors.js";
import { commitUnknown, CommitUnknownError, IllegalTransactionStateError, UnexpectedRollbackError } from "./errors.js";
import { LazySavepoint } from "./lazy-savepoint.js";
import type { Savepoint, TransactionDefinition, TransactionManager } from "./manager.js";
import { type Activity, type Turn, Turns } from "./turns.js";

interface Failure {
  readonly name: string;
  readonly error: unknown;
}

/** What a transaction and its savepoints have in common. */
interface Whole {
  readonly definition: TransactionDefinition;
  readonly handle: unknown;
  readonly callbacks: Callbacks;
  /** By `performance.now()`. */
  readonly began: number;
  readonly deadline: Deadline;
  readonly activity: Activity;
  /** The calls of transactional methods that have joined it, or set a savepoint in it, and are still running. */
  guests: number;
}

/** Work that is kept or undone as one: a transaction, or the part of one since a savepoint. */
export class Unit {
  /** Whether its method's rules commit in spite of an error. */
  tolerates: (error: unknown) => boolean = () => false;
  #state: "open" | Fate = "open";
  /** Set while the database has yet to say whether a commit holds. */
  #verdict: Promise<void> | undefined;
  /** The rollback that the deadline started. */
  #expiring: Awaitable<void> | undefined;
  #failure: Failure | undefined;
  #leftToCaller: Unit | undefined;
  readonly #running = new Set<{ readonly name: string }>();
  readonly #turns: Turns;
  /** Only for an attempt of a retry. */
  readonly #lazy: LazySavepoint | undefined;

  private constructor(
    readonly name: string,
    readonly whole: Whole,
    private readonly ending: Savepoint,
    readonly parent?: Unit,
    private readonly onEnded?: () => void,
  ) {
    this.#turns = new Turns(whole.activity);
    this.#lazy = ending instanceof LazySavepoint ? ending : undefined;
  }

  static *begin(manager: TransactionManager, definition: TransactionDefinition, host: CallbackHost): Steps<Unit> {
    const { name, timeout } = definition;
    const began = performance.now();
    const handle = yield* wait(manager.begin(definition));
    const deadline = new Deadline(name, timeout, () => (unit.#expiring = runSteps(unit.#undo())));
    const activity = { running: 0, count: 0 };
    const whole = { definition, handle, callbacks: new Callbacks(host), began, deadline, activity, guests: 0 };
    const rollback = (): Awaitable<unknown> => {
      if (deadline.error) manager.interrupt?.(handle);
      return manager.rollback(handle);
    };
    const unit: Unit = new Unit(name, whole, { release: () => manager.commit(handle), rollback });
    return unit;
  }

  get definition(): TransactionDefinition {
    return this.whole.definition;
  }

  get handle(): unknown {
    return this.whole.handle;
  }

  get root(): Unit {
    return this.parent?.root ?? this;
  }

  get holdsConnection(): boolean {
    return this.root.#state === "open";
  }

  /** The newest savepoint in this unit that has not ended. */
  get lastNested(): Turn | undefined {
    return this.#turns.last;
  }

  *nest(name: string, createSavepoint: () => Awaitable<Savepoint>): Steps<Unit> {
    const onEnded = yield* this.#takeTurn(name, false);
    try {
      return new Unit(name, this.whole, yield* wait(createSavepoint()), this, onEnded);
    } catch (error) {
      onEnded();
      throw error;
    }
  }

  /** A unit for one attempt of a retry. It sets its savepoint when it first uses the connection. */
  attempt(name: string, createSavepoint: (() => Awaitable<Savepoint>) | undefined): Unit {
    const lazy = new LazySavepoint(() => (this.stillOpen() ?? this).#takeTurn(name, true), createSavepoint);
    return new Unit(name, this.whole, lazy, this, () => lazy.endTurn());
  }

  /** For an attempt that has rolled back: whether nothing is left of it. */
  get isClean(): boolean {
    return !!this.#lazy?.isClean;
  }

  /** Whether a statement would have to wait for a savepoint that is not its own. */
  get blocker(): Turn | undefined {
    return this.lastNested ?? (this.#lazy?.isWanted === false ? this.parent?.blocker : undefined);
  }

  /** Comes before each use of the connection. It waits only where there is a `blocker`. */
  *prepare(): Steps {
    this.whole.activity.count++;
    if (this.#lazy) yield* this.#lazy.set();
    while (this.lastNested?.isAttempt) yield this.#turns.after(this.lastNested, `a statement of ${this.name}`);
  }

  /** Counts a call as running in this unit, until the function that it gives is called. */
  join(name: string): () => void {
    const call = { name };
    // An attempt that has no savepoint yet does not itself keep the unit around it from committing.
    const leaveOuter = this.#lazy && this.parent?.join(name);
    this.#running.add(call);
    return () => (this.#running.delete(call), leaveOuter?.());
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
    this.whole.callbacks.add({ moment, work, fate: () => this.#fate() }, leads);
  }

  isWithin(other: Unit): boolean {
    return this === other || !!this.parent?.isWithin(other);
  }

  markRollbackOnly(name: string, error: unknown): void {
    this.#failure ??= { name, error };
  }

  /** A joined call has failed with an error that its own rules commit for. An attempt that ends with it is kept. */
  spare(error: unknown): void {
    if (this.#lazy) this.tolerates = (each) => each === error;
  }

  /** Hands the failure of a joined call on to the unit around this one, as if that call had joined there. */
  passFailureOn(): void {
    if (this.#failure) this.parent?.markRollbackOnly(this.#failure.name, this.#failure.error);
  }

  /**
   * Where code that started in this unit is now: here, in the unit that took over a released savepoint's work, or
   * nowhere after a commit. After a rollback it throws, so that the rest of the work is not kept on its own.
   */
  stillOpen(): Unit | undefined {
    const undone = this.#undone();
    if (undone || this.#fate() === "unknown") {
      throw new IllegalTransactionStateError(
        `Heddle: this code outlived the transaction of ${(undone ?? this.root).name}, which ` +
          `${undone ? "has" : "may have"} rolled back. Await it there, or start it in withoutTransaction().`,
      );
    }
    return this.#state === "open" && this.holdsConnection ? this : this.parent?.stillOpen();
  }

  /** Waits for a commit that is under way, so that late work sees what it wrote, and is refused if it fails. */
  *decided(): Steps {
    if (this.#state === "open" && this.holdsConnection) return;
    yield* wait(this.#verdict);
    if (this.parent) yield* this.parent.decided();
  }

  /**
   * Rolls the whole transaction back from outside. Its method fails with `error`, and its later statements are refused.
   * A commit that has begun is waited for instead. Gives how the transaction ended.
   */
  *abort(error: Error): Steps<Fate> {
    const { root } = this;
    if (root.#state === "open") this.whole.deadline.expire(error);
    yield* wait(root.#verdict ?? root.#expiring);
    return root.#fate();
  }

  /** Where the caller cannot wait, callbacks that run after the end go on without it. */
  *commit(mayWait = true): Steps {
    try {
      this.#checkMayCommit();
      if (!this.parent) yield* this.whole.callbacks.runBefore(mayWait, this.whole.deadline.expiry);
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
    yield* this.#state === "open" ? this.#undo() : wait(this.#expiring);
    yield* this.whole.callbacks.runAfter(mayWait);
  }

  /** Gives the function that ends the turn. */
  *#takeTurn(name: string, isAttempt: boolean): Steps<() => void> {
    const byHand = this.#openByHand;
    // Its turn would come when that one ends, and the caller who must end it is waiting here.
    if (byHand) {
      throw new IllegalTransactionStateError(
        `Heddle: ${name} cannot begin while the transaction of ${byHand.name} is open in the same one. ` +
          "End that first, or begin this one through its client.",
      );
    }
    const leave = this.join(name);
    let endTurn: (() => void) | undefined;
    const end = (): void => (leave(), endTurn?.());
    try {
      if (this.#lazy) yield* this.#lazy.set();
      endTurn = yield* this.#turns.take(name, isAttempt);
      this.stillOpen();
      return end;
    } catch (error) {
      end();
      throw error;
    }
  }

  *#keep(): Steps {
    if (!this.parent) this.whole.deadline.cancel();
    this.#state = "committed";
    let announce = (): void => undefined;
    this.#verdict = new Promise((resolve) => (announce = resolve));
    try {
      yield* wait(this.ending.release());
    } catch (error) {
      if (this.parent) yield* this.#undo();
      else this.#state = error instanceof CommitUnknownError || wasLost(error) ? "unknown" : "rolledBack";
      throw !this.parent && wasLost(error) ? commitUnknown(this.name, error) : error;
    } finally {
      this.#verdict = undefined;
      announce();
    }
    this.onEnded?.();
  }

  *#undo(): Steps {
    if (!this.parent) this.whole.deadline.cancel();
    this.#state = "rolledBack";
    try {
      if (!this.parent || !this.parent.#undone()) yield* wait(this.ending.rollback());
    } catch (error) {
      this.parent?.markRollbackOnly(this.name, error);
      if (error instanceof CommitUnknownError) {
        if (!this.parent) this.#state = "unknown";
      } else if (!(error instanceof UnexpectedRollbackError)) {
        const reason = error instanceof Error ? oneLine(`: ${error.message}`) : ".";
        process.emitWarning(`Heddle: the rollback of ${this.name} failed${reason}`, "HeddleWarning");
      }
    }
    this.onEnded?.();
  }

  #undone(): Unit | undefined {
    return this.#state === "rolledBack" ? this : this.parent && this.parent.#undone();
  }

  /** Before the end, how it will turn out if nothing more fails. */
  #fate(): Fate {
    if (this.#undone()) return "rolledBack";
    return this.root.#state === "unknown" ? "unknown" : "committed";
  }

  #checkMayCommit(): void {
    // An attempt that never used the connection does not depend on the transaction.
    const late = this.#lazy?.isWanted === false ? undefined : this.whole.deadline.error;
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

/** Whether a manager's commit failed with a driver's error for a lost answer, and the manager has not said which way. */
function wasLost(error: unknown): boolean {
  return !(error instanceof CommitUnknownError || error instanceof UnexpectedRollbackError) && isUnanswered(error);
}
