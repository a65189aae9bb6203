// The watch loop beside a host's own watcher, for what that one misses: an edit before it is ready, a folder that is
// deleted and made again, a file that it was never told of.
import { createRequire } from "node:module";
import type { Fact } from "../../compiler/disk-reads.js";
import { type Basis, survey } from "./survey.js";
import type * as Loop from "./watch.js";

/** In milliseconds. */
const BETWEEN_LOOKS = 250;

export class SideWatch {
  #facts: Fact[] = [];
  #watch: Loop.Watch | undefined;
  #timer: NodeJS.Timeout | undefined;
  #staleLooks = 0;

  /** `wake` is called until the host has caught up, ever less often, since it may not be listening yet. */
  constructor(
    private readonly basis: () => Basis,
    private readonly wake: () => void,
    private readonly isOutput?: (path: string) => boolean,
  ) {}

  /** Call it when the host has caught up, or has read more. */
  readonly follow = (): void => {
    clearTimeout(this.#timer);
    [this.#timer, this.#staleLooks] = [undefined, 0];
    this.#lookSoon();
  };

  readonly close = (): void => {
    clearTimeout(this.#timer);
    void this.#watch?.close();
    this.#watch = this.#timer = undefined;
  };

  readonly #lookSoon = (): void => {
    this.#timer ??= setTimeout(() => this.#look(), BETWEEN_LOOKS * 2 ** this.#staleLooks).unref();
  };

  #look(): void {
    this.#timer = undefined;
    const { isStale, facts } = survey(this.basis(), this.isOutput);
    this.#facts = facts;
    const { Watch } = createRequire(__filename)("./watch.js") as typeof Loop;
    const onError = ({ message }: { message: string }): void => process.emitWarning(message);
    if (this.#watch) this.#watch.follow();
    else this.#watch = new Watch({ facts: () => this.#facts, update: this.#lookSoon, onError, isBackground: true });
    if (!isStale) return void (this.#staleLooks = 0);
    this.#lookSoon();
    // The host's own watcher has the first turn.
    if (this.#staleLooks++) this.wake();
  }
}
