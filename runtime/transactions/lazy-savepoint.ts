import { type Awaitable, runSteps, type Steps, wait } from "../interceptors/steps.js";
import type { Savepoint } from "./manager.js";

/** The savepoint of a retry's attempt. One that never uses the connection costs nothing, and holds nobody up. */
export class LazySavepoint implements Savepoint {
  isWanted = false;
  /** Whether all that the attempt did has been undone. */
  isClean = true;
  #setting: Awaitable<void> | undefined;
  #savepoint: Awaitable<Savepoint> | undefined;
  #endTurn: (() => void) | undefined;

  constructor(
    private readonly takeTurn: () => Steps<() => void>,
    private readonly create: (() => Awaitable<Savepoint>) | undefined,
  ) {}

  /** Waits for its turn, but not for the database, which keeps the order of statements itself. */
  *set(): Steps {
    if (!this.isWanted) {
      this.isWanted = true;
      this.isClean = false;
      this.#setting = this.create && runSteps(this.#begin(this.create));
    }
    yield* wait(this.#setting);
  }

  release(): Awaitable<unknown> {
    return runSteps(this.#end((savepoint) => savepoint.release()));
  }

  rollback(): Awaitable<unknown> {
    return runSteps(this.#end((savepoint) => this.#rollBack(savepoint)));
  }

  endTurn(): void {
    this.#endTurn?.();
  }

  *#begin(create: () => Awaitable<Savepoint>): Steps {
    this.#endTurn = yield* this.takeTurn();
    this.#savepoint = create();
    // Its failure is reported at the end of the attempt.
    if (this.#savepoint instanceof Promise) this.#savepoint.catch(() => undefined);
    this.#setting = undefined;
  }

  #rollBack(savepoint: Savepoint): Awaitable<unknown> {
    const done = (): boolean => (this.isClean = true);
    const result = runSteps(wait(savepoint.rollback()));
    return result instanceof Promise ? result.then(done) : done();
  }

  *#end(finish: (savepoint: Savepoint) => Awaitable<unknown>): Steps {
    try {
      yield* wait(this.#setting);
    } catch {
      // It never had its turn, so its statements were refused.
      return;
    }
    if (this.#savepoint) yield* wait(finish(yield* wait(this.#savepoint)));
  }
}
