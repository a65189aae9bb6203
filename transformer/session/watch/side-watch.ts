// The watch loop beside a host's own watcher, for what that one misses: an edit before it is ready, a folder that is
// deleted and made again, a file that it was never told of.
import { createRequire } from "node:module";
import type { Fact } from "../../compiler/disk-reads.js";
import { isInside } from "../../compiler/paths.js";
import { message } from "../../diagnostics/problems.js";
import { isTypeScriptSource, SCRIPT_FILE } from "../../weaver/host-paths.js";
import { factChecker, newEntries, outcomeOf } from "../disk/facts.js";
import type * as Loop from "./watch.js";

/** What the host's last build rests on. */
export interface Basis {
  readonly facts: readonly Fact[];
  /** Outside these, a new script that is no TypeScript source is taken for output. */
  readonly inputFolders: readonly string[];
}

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
    const isStale = this.#survey(this.basis());
    const { Watch } = createRequire(__filename)("./watch.js") as typeof Loop;
    const onError = (error: Error): void => process.emitWarning(message("cannotWatch", error.message).message);
    if (this.#watch) this.#watch.follow();
    else this.#watch = new Watch({ facts: () => this.#facts, update: this.#lookSoon, onError, isBackground: true });
    if (!isStale) return void (this.#staleLooks = 0);
    this.#lookSoon();
    // The host's own watcher has the first turn.
    if (this.#staleLooks++) this.wake();
  }

  /** Says whether a build is due. A build or a running program may well write data and folders among the sources. */
  #survey({ facts, inputFolders }: Basis): boolean {
    const holds = factChecker();
    const mayJoin = (file: string): boolean =>
      isTypeScriptSource(file) || (SCRIPT_FILE.test(file) && inputFolders.some((folder) => isInside(folder, file)));
    let isStale = false;
    for (const fact of (this.#facts = [...facts])) {
      const [kind, path] = fact;
      if (holds(fact) || (kind === "target" && !outcomeOf(kind, path))) continue;
      if (kind !== "entries") isStale = true;
      else
        for (const [type, entry] of newEntries(fact)) {
          if (type === "folder") this.#facts.push(["entries", entry, ""]);
          else isStale ||= mayJoin(entry);
        }
    }
    return isStale;
  }
}
