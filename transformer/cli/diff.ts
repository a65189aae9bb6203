// `heddle diff`
import path from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { nearest } from "../diagnostics/suggest.js";
import { EXIT, type ExitCode, fail } from "./failure.js";
import { shown, slashed } from "./files.js";
import type { DataOptions, Weave } from "./inspect.js";
import { inspectForOutput, plainOutput, wovenOutput } from "./outputs.js";
import { inert, paint, printJson, printLines, type Style } from "./terminal.js";

interface Source {
  readonly weave: Weave;
  readonly file: string;
}

const LINE_STYLES: Readonly<Record<string, Style>> = { "+": "green", "-": "red", "@": "cyan" };

export function diff(given: string | undefined, options: DataOptions): ExitCode {
  const all = inspectForOutput(options).flatMap((weave) => weave.world.modules.map(({ file }) => ({ weave, file })));
  const files = (given === undefined ? all : select(all, given))
    .filter(({ weave, file }) => weave.plan.files.has(file))
    .map(compare)
    .filter(({ plain, woven }) => plain !== woven);
  if (options.json) printJson({ files });
  else if (!files.length) printLines([`No aspect changes anything in ${given ?? "this project"}.`]);
  else printLines(files.flatMap(({ patch }) => patch.replace(/\n$/, "").split("\n").map(paintLine)));
  return EXIT.ok;
}

/** A file or a folder, from the current folder or the project's; failing that, the end of a path. */
function select(all: readonly Source[], given: string): Source[] {
  const isUnder = (file: string, base: string): boolean =>
    `${file}/`.startsWith(`${slashed(path.resolve(base, given))}/`);
  const tests: ((source: Source) => boolean)[] = [
    ({ file }) => isUnder(file, "."),
    ({ weave, file }) => isUnder(file, weave.folder),
    ({ file }) => file.endsWith(`/${slashed(given)}`),
  ];
  const found = tests.map((test) => all.filter(test)).find((sources) => sources.length);
  const names = all.map(({ file }) => shown(file));
  return found ?? fail("unknownSubject", "source file", given, nearest(given, names));
}

function compare({ weave, file }: Source): { file: string; plain: string; woven: string; patch: string } {
  const name = weave.pathOf(file);
  const [plain, woven] = [plainOutput(weave, file).code, wovenOutput(weave, file).code];
  const format = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return { file: name, plain, woven, patch: createTwoFilesPatch(name, name, plain, woven, "plain", "woven", format) };
}

function paintLine(line: string): string {
  const style = LINE_STYLES[line.charAt(0)];
  return style ? paint(style, line) : inert(line);
}
