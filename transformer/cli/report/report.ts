// `heddle report`
import path from "node:path";
import type ts from "typescript";
import type { ScannedShadow } from "../../scan/shadows/shadow.js";
import { formatDiagnostics } from "../../weaver/format-diagnostics.js";
import { EXIT, type ExitCode } from "../failure.js";
import { shown, writeFile } from "../files.js";
import { unadvised } from "../holes.js";
import type { Inspection } from "../inspect.js";
import {
  adviceData,
  type AffectedFile,
  affectedFiles,
  byAspect,
  controllerData,
  introductionData,
  joinPointData,
} from "../plan-as-data.js";
import { inspectForOutput, wovenOutput } from "../outputs.js";
import type { ProjectOption } from "../workspace.js";
import { Excerpts, textOf } from "./excerpts.js";
import { renderPage, type ReportedFile } from "./page.js";

export interface ReportOptions extends ProjectOption {
  readonly out?: string;
}

export function report(options: ReportOptions): ExitCode {
  const inspections = inspectForOutput(options);
  const folder = inspections[0]?.folder ?? process.cwd();
  const page = renderPage({
    title: path.basename(folder),
    sourceFiles: inspections.reduce((sum, { world }) => sum + world.modules.length, 0),
    warnings: inspections.flatMap(warningsOf),
    aspects: inspections.flatMap(byAspect),
    unadvised: inspections.flatMap((inspection) => unadvised(inspection)),
    files: inspections.flatMap((inspection) => affectedFiles(inspection).map((file) => reportFile(inspection, file))),
  });
  const out = path.resolve(options.out ?? path.join(folder, "heddle-report.html"));
  writeFile(out, page);
  console.log(`Wrote ${shown(out)}.`);
  return EXIT.ok;
}

function warningsOf({ ts, weave }: Inspection): string[] {
  const warnings = weave.report.notes.filter(({ category }) => category === ts.DiagnosticCategory.Warning);
  return warnings.map((warning) => formatDiagnostics(ts, [warning]).trimEnd());
}

function reportFile(inspection: Inspection, { file, shadows, introductions, controllers }: AffectedFile): ReportedFile {
  const { ts } = inspection;
  const source = inspection.program.getSourceFile(file) as ts.SourceFile;
  const output = wovenOutput(inspection, file);
  const excerpts = new Excerpts(ts, source, output);
  const joinPoints = (shadows as ScannedShadow[]).map((shadow) => {
    // With the name and the decorators of a function held in a field; for a place of use, the whole statement.
    const node = ts.findAncestor(
      shadow.syntax,
      (each) =>
        ts.isClassElement(each) ||
        ts.isStatement(each) ||
        ts.isClassLike(each) ||
        (shadow.kind === "execution" && ts.isPropertyAssignment(each)),
    );
    const syntax = node ?? shadow.syntax;
    const advice = adviceData(inspection, shadow);
    return { ...joinPointData(inspection, shadow), advice, source: textOf(syntax, source), woven: excerpts.of(syntax) };
  });
  return {
    file: inspection.pathOf(file),
    joinPoints,
    introductions: introductions.map((each) => introductionData(inspection, each)),
    controllers: controllers.map((each) => controllerData(inspection, each)),
    woven: output.code,
  };
}
