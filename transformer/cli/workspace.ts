// The project that a command was pointed at, with the projects that it references.
import path from "node:path";
import type ts from "typescript";
import { isDeclarationName, isSamePath, pathKey } from "../compiler/paths.js";
import { programsOf } from "../compiler/programs.js";
import type { HostProgram, ProgramRequest, Toolchain } from "../compiler/toolchain.js";
import { message } from "../diagnostics/problems.js";
import { Project } from "../scan/program/project.js";
import { normalize } from "../weaver/host-paths.js";
import { untypedImports } from "../weaver/lost-imports.js";
import { loadCompiler } from "../weaver/load-compiler.js";
import { type ProjectConfig, readProject } from "../weaver/tsconfig.js";
import { EXIT, fail, Failure, formatMessage } from "./failure.js";
import { findConfig, shown } from "./files.js";

export interface ProjectOption {
  readonly project?: string;
}

export interface Workspace {
  readonly ts: Toolchain;
  readonly root: ProjectConfig;
  /** Each after those that it references, so the root is last. */
  readonly projects: readonly ProjectConfig[];
}

export function openWorkspace({ project }: ProjectOption): Workspace {
  const config = findConfig(project);
  const ts = loadCompiler(path.dirname(config), normalize(config));
  const read = new Map<string, ProjectConfig>();
  const visit = (file: string, trail: readonly string[]): ProjectConfig => {
    const cycleStart = trail.findIndex((each) => isSamePath(each, file));
    if (cycleStart >= 0) {
      const cycle = [...trail.slice(cycleStart), file].map(shown);
      throw new Failure(formatMessage(message("referenceCycle", cycle)), EXIT.referenceCycle);
    }
    const known = read.get(pathKey(file));
    if (known) return known;
    const found = readProject(ts, file);
    for (const reference of referencesOf(ts, found)) visit(reference, [...trail, file]);
    read.set(pathKey(file), found);
    return found;
  };
  return { ts, root: visit(config, []), projects: [...read.values()] };
}

function referencesOf(ts: Toolchain, { parsed }: ProjectConfig): string[] {
  return parsed.projectReferences?.map((reference) => ts.resolveProjectReferencePath(reference)) ?? [];
}

/** Those of the workspace's projects that `project` names in `references`. */
export function referencedBy({ ts, projects }: Workspace, project: ProjectConfig): ProjectConfig[] {
  const references = referencesOf(ts, project);
  return projects.filter(({ path }) => references.some((each) => isSamePath(each, path)));
}

/** The files that a build writes for the project's root files. */
export function outputsOf(ts: Toolchain, { parsed }: ProjectConfig): string[] {
  if (parsed.options.noEmit) return [];
  const sources = parsed.fileNames.filter((file) => !isDeclarationName(file));
  return sources.flatMap((file) => ts.getOutputFileNames(parsed, file, !ts.sys.useCaseSensitiveFileNames));
}

/**
 * Without a reference's declarations its types are all `any`, and pointcuts would quietly match other things. One
 * that nothing imports, such as that for a bundler's configuration, need not be built.
 */
export function requireBuiltReferences(workspace: Workspace, project: ProjectConfig, program: HostProgram): void {
  const { ts } = workspace;
  const lacksTypes = (): boolean =>
    new Project(ts, program).sources.some((file) => untypedImports(ts, program.getTypeChecker(), file).length);
  for (const reference of referencedBy(workspace, project)) {
    const declarations = outputsOf(ts, reference).filter(isDeclarationName);
    if (!declarations.every(ts.sys.fileExists) && lacksTypes())
      fail("referenceNotBuilt", shown(project.path), shown(reference.path));
  }
}

export function programRequest({ parsed, errors }: ProjectConfig): ProgramRequest {
  const { fileNames: rootNames, options, projectReferences } = parsed;
  return { rootNames, options, projectReferences, configFileParsingDiagnostics: errors };
}

/** A program that nothing has joined the weaver to, not even a compiler patched by ts-patch. */
export function createPlainProgram(
  ts: Toolchain,
  project: ProjectConfig,
  overrides: ts.CompilerOptions = {},
): HostProgram {
  // The options hold properties that a copy would lose.
  Object.assign(project.parsed.options, overrides, { plugins: [] });
  return programsOf(ts).create(programRequest(project));
}
