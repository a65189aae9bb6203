// A first-in, first-out semaphore whose holders lend their permit to their own calls, one at a time. Self-calls are
// advised, so without lending a throttled method that calls another would wait for itself.

interface Waiter {
  readonly caller: Permit | undefined;
  readonly grant: (permit: Permit) => void;
}

/** A set that is consumed from the front. A new iterator each time would walk over all the entries deleted so far. */
class Queue extends Set<Waiter> {
  #front: Iterator<Waiter, undefined> | undefined;

  /** The caller has to delete it before asking again. */
  first(): Waiter | undefined {
    return this.size ? (this.#front ??= this.values()).next().value : undefined;
  }
}

export class Permit {
  isReleased = false;
  borrower: Permit | undefined;
  /** The calls made by the holder that are waiting. They are in the main queue too. */
  readonly waiters = new Queue();

  constructor(public lender?: Permit) {
    if (lender) lender.borrower = this;
  }
}

export class Permits {
  #active = 0;
  readonly #queue = new Queue();

  constructor(private readonly limit: number) {}

  get active(): number {
    return this.#active;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  /** `caller` is the permit of the call that this one is made from. Undefined if there is none to be had now. */
  take(caller: Permit | undefined): Permit | undefined {
    if (caller && !caller.isReleased && !caller.borrower) return new Permit(caller);
    if (this.#active >= this.limit) return undefined;
    this.#active++;
    return new Permit();
  }

  /** Gives a function that leaves the queue. */
  wait(caller: Permit | undefined, grant: Waiter["grant"]): () => void {
    const waiter = { caller, grant };
    this.#queue.add(waiter);
    caller?.waiters.add(waiter);
    return () => this.#remove(waiter);
  }

  release(permit: Permit): void {
    const { lender, borrower } = permit;
    permit.isReleased = true;
    permit.lender = permit.borrower = undefined;
    if (lender) lender.borrower = borrower;
    if (borrower) {
      // A call that was not awaited outlives its caller, and takes its place.
      borrower.lender = lender;
      return;
    }
    const next = (lender?.waiters ?? this.#queue).first();
    if (next) {
      this.#remove(next);
      next.grant(new Permit(lender));
    } else if (!lender) {
      this.#active--;
    }
  }

  #remove(waiter: Waiter): void {
    this.#queue.delete(waiter);
    waiter.caller?.waiters.delete(waiter);
  }
}
