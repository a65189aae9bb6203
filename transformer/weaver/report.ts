import type ts from "typescript";
import type { Toolchain } from "../compiler/toolchain.js";
import { EXCUSABLE, type Problem, type Problems } from "../diagnostics/problems.js";
import { isExcused } from "./allowances.js";

/** A weave's problems, as the compiler's diagnostics. More may be added while files are emitted. */
export class Report {
  constructor(
    private readonly ts: Toolchain,
    readonly problems: Problems,
    private readonly isStrict: boolean,
    /** The file that a span is in, which may be a library's or the tsconfig. */
    readonly fileNamed: (name: string) => ts.SourceFile | undefined,
  ) {}

  /** What fails the build. */
  get errors(): ts.Diagnostic[] {
    return this.diagnostics.filter(({ category }) => category === this.ts.DiagnosticCategory.Error);
  }

  /** Warnings and messages. */
  get notes(): ts.Diagnostic[] {
    return this.diagnostics.filter(({ category }) => category !== this.ts.DiagnosticCategory.Error);
  }

  get diagnostics(): ts.Diagnostic[] {
    return [...this.ts.sortAndDeduplicateDiagnostics(this.#standing.map((problem) => this.#toDiagnostic(problem)))];
  }

  get hasErrors(): boolean {
    return this.#standing.some((problem) => this.#fails(problem));
  }

  /** Those that no comment excuses. */
  get #standing(): Problem[] {
    return this.problems.all.filter((problem) => {
      const file = problem.place && EXCUSABLE.has(problem.code) ? this.fileNamed(problem.place.file) : undefined;
      return !file || !isExcused(this.ts, file, problem);
    });
  }

  #fails({ severity }: Problem): boolean {
    return severity === "error" || (severity === "warning" && this.isStrict);
  }

  #toDiagnostic(problem: Problem): ts.Diagnostic {
    const { Error: error, Warning, Message } = this.ts.DiagnosticCategory;
    const { code, message, place, severity } = problem;
    const file = place && this.fileNamed(place.file);
    const category = this.#fails(problem) ? error : severity === "warning" ? Warning : Message;
    return {
      code,
      category,
      source: "heddle",
      messageText: message,
      file,
      start: file && place.start,
      length: file && place.length,
    };
  }
}
