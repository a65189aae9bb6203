// TypeScript 5.4 to 6.0, with each of its reads noted, and with unsaved text in place of files.
import type ts from "typescript";
import { reachable } from "../../model/collections.js";
import { currentListener, noteRead, noting, unsavedText } from "../disk-reads.js";
import { isInside, resolveIn } from "../paths.js";
import { type ClassicCompiler, isClassic, type Toolchain } from "../toolchain.js";

type Reader = Pick<ts.CompilerHost, "readFile" | "fileExists" | "directoryExists" | "getDirectories" | "realpath"> &
  Partial<Pick<ts.System, "readDirectory">>;

/** A name that wildcards pass over. */
const HIDDEN = /(^|\/)(\.|node_modules($|\/))/;

const noted = new WeakSet<Toolchain>();

/** The compiler itself is shared with the host, and stays as it is. TypeScript 7's process tells of its own reads. */
export function withNotedReads(ts: Toolchain): Toolchain {
  if (!isClassic(ts) || noted.has(ts)) return ts;
  const createCompilerHost: ClassicCompiler["createCompilerHost"] = (...args) =>
    noteReadsOf(ts.createCompilerHost(...args) as ts.CompilerHost & Reader, ts.sys);
  const createProgram = (request: ts.CreateProgramOptions): ts.Program =>
    ts.createProgram({ ...request, host: request.host ?? createCompilerHost(request.options) });
  const own = { sys: noteReadsOf({ ...ts.sys }, ts.sys), createCompilerHost, createProgram };
  const result = Object.create(ts, Object.getOwnPropertyDescriptors(own)) as ClassicCompiler;
  noted.add(result);
  return result;
}

function noteReadsOf<Host extends Reader>(host: Host, sys: ts.System): Host {
  const { readFile, fileExists, directoryExists, getDirectories, realpath, readDirectory } = host;
  const reader: Reader = {
    readFile: noting("content", (path) => unsavedText(path) ?? readFile(path)),
    fileExists: noting("type", fileExists),
    directoryExists: directoryExists && noting("type", directoryExists),
    getDirectories: getDirectories && noting("entries", getDirectories),
    realpath: realpath && noting("target", realpath),
    readDirectory:
      readDirectory &&
      ((folder, extensions, exclude, include, depth) => {
        if (currentListener())
          for (const pattern of include ?? ["**/*"]) noteSearch(sys, folder, pattern, exclude ?? []);
        return readDirectory(folder, extensions, exclude, include, depth);
      }),
  };
  return Object.assign(host, reader);
}

/** The compiler does not say which folders it lists for a pattern, so this notes all that it might. */
function noteSearch(sys: ts.System, folder: string, pattern: string, exclude: readonly string[]): void {
  const home = resolveIn(sys.getCurrentDirectory(), folder);
  const whole = resolveIn(home, pattern);
  // With no wildcard, it names a file or a folder.
  const [, base = whole, rest = "**/*"] = /^([^*?]*)\/([^/]*[*?].*)$/.exec(whole) ?? [];
  const excluded = exclude.map((each) => resolveIn(home, each.replace(/\/\*\*(\/\*)?$/, "")));
  const entered = new Set<string>();
  noteRead("type", base);
  reachable([base || "/"], (each) => {
    noteRead("entries", each);
    noteRead("target", each);
    // A link may lead round in a circle.
    const real = sys.realpath?.(each) ?? each;
    if (!rest.includes("/") || entered.has(real)) return [];
    entered.add(real);
    return sys
      .getDirectories(each)
      .filter((name) => HIDDEN.test(rest) || !HIDDEN.test(name))
      .map((name) => resolveIn(each, name))
      .filter((inner) => !excluded.some((outer) => isInside(outer, inner)));
  });
}
