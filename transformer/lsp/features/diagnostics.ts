// Publishes every project's errors, in open files and in others.
import { type Connection, type Diagnostic, DiagnosticSeverity, type Range } from "vscode-languageserver/node";
import { cached } from "../../model/collections.js";
import type { ShownProblem } from "../data/messages.js";
import type { OpenFiles } from "../state/open-files.js";
import type { Plans } from "../state/plans.js";

const { Error: error, Warning: warning, Information: message } = DiagnosticSeverity;
const SEVERITIES = { error, warning, message };

export function diagnosticOf(problem: ShownProblem, range: Range): Diagnostic {
  return {
    range,
    source: "heddle",
    code: problem.code,
    severity: SEVERITIES[problem.severity],
    message: problem.message,
  };
}

export class Diagnostics {
  /** What each file was last sent. */
  readonly #published = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly files: OpenFiles,
    private readonly plans: Plans,
  ) {}

  publish(): void {
    // A file that two projects share may have the same error from both.
    const byUri = new Map<string, Map<string, Diagnostic>>();
    const listOf = (uri: string): Map<string, Diagnostic> => cached(byUri, uri, () => new Map());
    for (const report of this.plans.reports) {
      const locate = this.files.locator(report);
      for (const path of report.files) for (const { uri } of [this.files.at(path) ?? []].flat()) listOf(uri);
      for (const problem of report.problems) {
        const { uri, range } = locate(problem.span);
        const diagnostic = diagnosticOf(problem, range);
        listOf(uri).set(JSON.stringify(diagnostic), diagnostic);
      }
    }
    // These go first, since an editor may have two spellings of one file's URI.
    for (const uri of [...this.#published.keys()].filter((each) => !byUri.has(each))) {
      this.#published.delete(uri);
      void this.connection.sendDiagnostics({ uri, diagnostics: [] });
    }
    for (const [uri, list] of byUri) {
      const params = { uri, version: this.files.get(uri)?.document.version, diagnostics: [...list.values()] };
      const text = JSON.stringify(params);
      if (this.#published.get(uri) !== text) void this.connection.sendDiagnostics(params);
      this.#published.set(uri, text);
    }
  }
}
