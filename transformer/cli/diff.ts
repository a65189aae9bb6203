// `heddle diff`
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { isInside, resolveIn, slashed } from "../compiler/paths.js";
import { nearest } from "../diagnostics/suggest.js";
import { EXIT, type ExitCode, fail } from "./failure.js";
import { shown } from "./files.js";
import type { DataOptions, Inspection } from "./inspect.js";
import { inspectForOutput, plainOutput, wovenOutput } from "./outputs.js";
import { inert, paint, printJson, printLines, type Style } from "./terminal.js";

interface Source {
  readonly inspection: Inspection;
  readonly file: string;
}

const LINE_STYLES: Readonly<Record<string, Style>> = { "+": "green", "-": "red", "@": "cyan" };

export function diff(given: string | undefined, options: DataOptions): ExitCode {
  const all = inspectForOutput(options).flatMap((inspection) =>
    inspection.world.modules.map(({ file }) => ({ inspection, file })),
  );
  const files = (given === undefined ? all : select(all, given))
    .filter(({ inspection, file }) => inspection.plan.files.has(file))
    .map(compare)
    .filter(({ plain, woven }) => plain !== woven);
  if (options.json) printJson({ files });
  else if (!files.length) printLines([`No aspect changes anything in ${given ?? "this project"}.`]);
  else printLines(files.flatMap(({ patch }) => patch.replace(/\n$/, "").split("\n").map(paintLine)));
  return EXIT.ok;
}

/** A file or a folder, from the current folder or the project's; failing that, the end of a path. */
function select(all: readonly Source[], given: string): Source[] {
  const isUnder = (file: string, base: string): boolean => isInside(resolveIn(base, given), file);
  const tests: ((source: Source) => boolean)[] = [
    ({ file }) => isUnder(file, process.cwd()),
    ({ inspection, file }) => isUnder(file, inspection.folder),
    ({ file }) => file.endsWith(`/${slashed(given)}`),
  ];
  const found = tests.map((test) => all.filter(test)).find((sources) => sources.length);
  const names = all.map(({ file }) => shown(file));
  return found ?? fail("unknownSubject", "source file", given, nearest(given, names));
}

function compare({ inspection, file }: Source): { file: string; plain: string; woven: string; patch: string } {
  const name = inspection.pathOf(file);
  const [plain, woven] = [plainOutput(inspection, file).code, wovenOutput(inspection, file).code];
  const format = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return { file: name, plain, woven, patch: createTwoFilesPatch(name, name, plain, woven, "plain", "woven", format) };
}

function paintLine(line: string): string {
  const style = LINE_STYLES[line.charAt(0)];
  return style ? paint(style, line) : inert(line);
}
