import { DiskVersions, inputsOf } from "../disk-versions.js";
import type { ProgramCache, ProgramRequest } from "../toolchain.js";
import type { NativeProgram } from "./program.js";
import type { Session } from "./session.js";

/** The compiler's process keeps its own parsed files, so this only knows when to make the programs again. */
export class NativeProgramCache implements ProgramCache {
  readonly #versions = new DiskVersions();
  readonly #programs: NativeProgram[] = [];
  /** Kept until there are others, which then share their parsed files. */
  readonly #retired: NativeProgram[] = [];

  constructor(
    private readonly session: Session,
    private readonly createProgram: (request: ProgramRequest) => NativeProgram,
  ) {}

  create(request: ProgramRequest): NativeProgram {
    const program = this.createProgram(request);
    this.#programs.push(program);
    for (const each of this.#retired.splice(0)) each.release();
    for (const path of inputsOf(program)) this.#versions.trackSince(path, program.started);
    return program;
  }

  get filesRead(): string[] {
    return this.#versions.files;
  }

  track(path: string): void {
    this.#versions.track(path);
  }

  dropChanged(): boolean {
    const hasDied = this.#programs.some(({ api }) => !this.session.owns(api));
    return this.#versions.takeChanged().length > 0 || hasDied;
  }

  release(): void {
    this.#retired.push(...this.#programs.splice(0));
  }
}
