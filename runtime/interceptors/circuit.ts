// The state of one circuit breaker: closed, open, or open with one call on trial.

/** What a call says of the service: it is `up`, it has `failed`, it gave an error that is `noFailure`, or `nothing`. */
export type Verdict = "up" | "failed" | "noFailure" | "nothing";

export type CircuitState = "closed" | "open" | "halfOpen";

export class Circuit {
  #failuresInRow = 0;
  /** By `Date.now()`, which every fake timer moves. Undefined while the circuit is closed. */
  #openedAt: number | undefined;
  /** Changes with the state, so that a call from before the change has no say. */
  #era = 0;

  constructor(
    private readonly failures: number,
    private readonly openFor: number,
  ) {}

  get state(): CircuitState {
    if (this.#openedAt === undefined) return "closed";
    // A clock that is set back must not keep it open.
    return Math.abs(Date.now() - this.#openedAt) < this.openFor ? "open" : "halfOpen";
  }

  /** Undefined if the call is refused. Otherwise it must report how it went. */
  admit(): ((verdict: Verdict) => void) | undefined {
    const { state } = this;
    if (state === "open") return undefined;
    const openedAt = this.#openedAt;
    // Opened anew for the others, so that a trial that never ends is followed by another.
    if (state === "halfOpen") this.#openedAt = Date.now();
    const era = this.#era;
    return (verdict) => {
      if (era !== this.#era) return;
      if (verdict === "failed") this.#fail();
      else if (state === "closed") this.#failuresInRow = verdict === "up" ? 0 : this.#failuresInRow;
      else if (verdict === "nothing") this.#openedAt = openedAt;
      else this.#change(undefined);
    };
  }

  #fail(): void {
    if (this.#openedAt !== undefined || ++this.#failuresInRow >= this.failures) this.#change(Date.now());
  }

  #change(openedAt: number | undefined): void {
    this.#era++;
    this.#failuresInRow = 0;
    this.#openedAt = openedAt;
  }
}
