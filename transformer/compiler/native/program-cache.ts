import { type ProgramCache, programKey, type ProgramRequest } from "../toolchain.js";
import type { NativeProgram } from "./program.js";
import type { Session } from "./session.js";

/** The compiler's process keeps its own parsed files, for as long as some program has them. */
export class NativeProgramCache implements ProgramCache {
  #current: NativeProgram[] = [];
  /** Kept until there are others, which then share their parsed files. */
  #retired: NativeProgram[] = [];
  /** Undefined if more has changed since those were made. */
  #edited: readonly string[] | undefined;

  constructor(
    private readonly session: Session,
    private readonly createProgram: (request: ProgramRequest) => NativeProgram,
  ) {}

  get isLost(): boolean {
    return this.#current.some(({ api }) => !this.session.owns(api));
  }

  create(request: ProgramRequest): NativeProgram {
    const key = programKey(request);
    const isWanted = (each: NativeProgram): boolean => this.session.owns(each.api) && programKey(each.request) === key;
    const same = this.#current.find(isWanted);
    if (same) return same;
    const last = this.#retired.find(isWanted);
    const program = last && this.#edited ? last.afterEdits(this.#edited) : this.createProgram(request);
    this.#current.push(program);
    return program;
  }

  retire(changed: readonly string[], areEdits: boolean): void {
    if (!this.#current.length) {
      this.#edited = areEdits && this.#edited ? [...this.#edited, ...changed] : undefined;
      return;
    }
    for (const each of this.#retired) each.release();
    [this.#retired, this.#current] = [this.#current, []];
    this.#edited = areEdits ? changed : undefined;
  }

  release(): void {
    for (const each of [...this.#retired.splice(0), ...this.#current.splice(0)]) each.release();
  }
}
