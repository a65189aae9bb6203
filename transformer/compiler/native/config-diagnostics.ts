// A program that was made from options knows no tsconfig, so its errors can neither point into one nor name it. Those
// of a program that is opened from the file can.
import { unique } from "../../model/collections.js";
import type { RawApi, RawProgram, Sync } from "./modules.js";

/** "File is not listed within the file list of project" and "Root file specified for compilation". */
const ABOUT_FILE_LIST = [6307, 1427];

export function optionsDiagnostics(api: RawApi, program: RawProgram): readonly Sync.Diagnostic[] {
  return retold(api, program, program.getProgramDiagnostics(), ({ fileName }) => !fileName);
}

/** With those that say why a file is in the program, or is not, in tsc's words. */
export function namingConfig(
  api: RawApi,
  program: RawProgram,
  found: readonly Sync.Diagnostic[],
): readonly Sync.Diagnostic[] {
  const isAboutFileList = ({ code, messageChain }: Sync.Diagnostic): boolean =>
    ABOUT_FILE_LIST.includes(code) || !!messageChain?.some(isAboutFileList);
  return retold(api, program, found, (each) => !!each.fileName && isAboutFileList(each));
}

export function saysSame({ code, text }: Sync.Diagnostic): (other: Sync.Diagnostic) => boolean {
  return (other) => other.code === code && other.text === text;
}

function isInSamePlace({ code, fileName, pos }: Sync.Diagnostic): (other: Sync.Diagnostic) => boolean {
  return (other) => other.code === code && other.fileName === fileName && other.pos === pos;
}

function retold(
  api: RawApi,
  program: RawProgram,
  found: readonly Sync.Diagnostic[],
  needsConfig: (diagnostic: Sync.Diagnostic) => boolean,
): readonly Sync.Diagnostic[] {
  const { configFilePath } = program.getCompilerOptions();
  if (!configFilePath || !found.some(needsConfig)) return found;
  const snapshot = api.createSnapshot({ openProjects: [configFilePath] });
  const opened = snapshot.getConfiguredProject(configFilePath)?.program;
  // A host may have added files that the tsconfig does not list.
  const known = new Set<string>(opened?.getSourceFileNames());
  const files = unique(
    found.filter(needsConfig).flatMap(({ fileName }) => (fileName && known.has(fileName) ? fileName : [])),
  );
  const better = [
    ...(opened?.getProgramDiagnostics() ?? []),
    ...files.flatMap((name) => opened?.getSemanticDiagnostics(name) ?? []),
  ];
  snapshot.dispose();
  return found.map(
    (each) => (needsConfig(each) && better.find((each.fileName ? isInSamePlace : saysSame)(each))) || each,
  );
}
