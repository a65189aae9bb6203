// `heddle report`
import path from "node:path";
import type ts from "typescript";
import { formatDiagnostics } from "../../hosts/report.js";
import type { ScannedShadow } from "../../scan/shadow.js";
import { EXIT, type ExitCode } from "../failure.js";
import { shown, writeFile } from "../files.js";
import type { Weave } from "../inspect.js";
import {
  adviceData,
  type AffectedFile,
  affectedFiles,
  byAspect,
  controllerData,
  introductionData,
  joinPointData,
} from "../listing.js";
import { inspectForOutput, wovenOutput } from "../outputs.js";
import type { ProjectOption } from "../workspace.js";
import { Excerpts, textOf } from "./excerpts.js";
import { renderPage, type ReportedFile } from "./page.js";

export interface ReportOptions extends ProjectOption {
  readonly out?: string;
}

export function report(options: ReportOptions): ExitCode {
  const weaves = inspectForOutput(options);
  const folder = weaves[0]?.folder ?? process.cwd();
  const page = renderPage({
    title: path.basename(folder),
    sourceFiles: weaves.reduce((sum, { world }) => sum + world.modules.length, 0),
    warnings: weaves.flatMap(warningsOf),
    aspects: weaves.flatMap(byAspect),
    files: weaves.flatMap((weave) => affectedFiles(weave).map((file) => reportFile(weave, file))),
  });
  const out = path.resolve(options.out ?? path.join(folder, "heddle-report.html"));
  writeFile(out, page);
  console.log(`Wrote ${shown(out)}.`);
  return EXIT.ok;
}

function warningsOf({ ts, weaver }: Weave): string[] {
  const warnings = weaver.notes.filter(({ category }) => category === ts.DiagnosticCategory.Warning);
  return warnings.map((warning) => formatDiagnostics(ts, [warning]).trimEnd());
}

function reportFile(weave: Weave, { file, shadows, introductions, controllers }: AffectedFile): ReportedFile {
  const { ts } = weave;
  const source = weave.program.getSourceFile(file) as ts.SourceFile;
  const output = wovenOutput(weave, file);
  const excerpts = new Excerpts(ts, source, output);
  const joinPoints = (shadows as ScannedShadow[]).map((shadow) => {
    // With the name and the decorators of a function held in a field; for a place of use, the whole statement.
    const node = ts.findAncestor(
      shadow.syntax,
      (each) => ts.isClassElement(each) || ts.isStatement(each) || ts.isClassLike(each),
    );
    const syntax = node ?? shadow.syntax;
    const advice = adviceData(weave, shadow);
    return { ...joinPointData(weave, shadow), advice, source: textOf(syntax, source), woven: excerpts.of(syntax) };
  });
  return {
    file: weave.pathOf(file),
    joinPoints,
    introductions: introductions.map((each) => introductionData(weave, each)),
    controllers: controllers.map((each) => controllerData(weave, each)),
    woven: output.code,
  };
}
