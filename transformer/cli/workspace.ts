// The project that a command was pointed at, with the projects that it references.
import path from "node:path";
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { message } from "../diagnostics/problems.js";
import { untypedImports } from "../hosts/live/blind-spots.js";
import { loadCompiler } from "../hosts/load-compiler.js";
import { type ProjectConfig, readProject } from "../hosts/tsconfig.js";
import { Project } from "../scan/project.js";
import { EXIT, fail, Failure, formatMessage } from "./failure.js";
import { findConfig, shown } from "./files.js";

export interface ProjectOption {
  readonly project?: string;
}

export interface Workspace {
  readonly ts: Compiler;
  readonly root: ProjectConfig;
  /** Each after those that it references, so the root is last. */
  readonly projects: readonly ProjectConfig[];
}

export function openWorkspace({ project }: ProjectOption): Workspace {
  const config = findConfig(project);
  const ts = loadCompiler(path.dirname(config));
  const read = new Map<string, ProjectConfig>();
  const visit = (file: string, trail: readonly string[]): ProjectConfig => {
    if (trail.includes(file)) {
      const cycle = [...trail.slice(trail.indexOf(file)), file].map(shown);
      throw new Failure(formatMessage(message("referenceCycle", cycle)), EXIT.referenceCycle);
    }
    const known = read.get(file);
    if (known) return known;
    const found = readProject(ts, file);
    for (const reference of referencesOf(ts, found)) visit(reference, [...trail, file]);
    read.set(file, found);
    return found;
  };
  return { ts, root: visit(config, []), projects: [...read.values()] };
}

export function referencesOf(ts: Compiler, { parsed }: ProjectConfig): string[] {
  return parsed.projectReferences?.map((reference) => ts.resolveProjectReferencePath(reference)) ?? [];
}

/** The files that a build writes for the project's root files. */
export function outputsOf(ts: Compiler, { parsed }: ProjectConfig): string[] {
  if (parsed.options.noEmit) return [];
  const sources = parsed.fileNames.filter((file) => !/\.d(\.[^./]+)?\.[cm]?ts$/.test(file));
  return sources.flatMap((file) => ts.getOutputFileNames(parsed, file, !ts.sys.useCaseSensitiveFileNames));
}

/**
 * Without a reference's declarations its types are all `any`, and pointcuts would quietly match other things. One
 * that nothing imports, such as that for a bundler's configuration, need not be built.
 */
export function requireBuiltReferences({ ts, projects }: Workspace, project: ProjectConfig, program: ts.Program): void {
  const lacksTypes = (): boolean =>
    new Project(ts, program).sources.some((file) => untypedImports(ts, program, file).length);
  const references = referencesOf(ts, project);
  for (const reference of projects.filter((each) => references.includes(each.path))) {
    const declarations = outputsOf(ts, reference).filter((file) => /\.d\.[cm]?ts$/.test(file));
    if (!declarations.every(ts.sys.fileExists) && lacksTypes())
      fail("referenceNotBuilt", shown(project.path), shown(reference.path));
  }
}

export function createProgram(ts: Compiler, { parsed, errors }: ProjectConfig, host?: ts.CompilerHost): ts.Program {
  const { fileNames: rootNames, options, projectReferences } = parsed;
  return ts.createProgram({ rootNames, options, projectReferences, host, configFileParsingDiagnostics: errors });
}

/** A program that nothing has joined the weaver to, not even a compiler patched by ts-patch. */
export function createPlainProgram(
  ts: Compiler,
  project: ProjectConfig,
  overrides: ts.CompilerOptions = {},
): ts.Program {
  // The options hold properties that a copy would lose.
  Object.assign(project.parsed.options, overrides, { plugins: [] });
  return createProgram(ts, project);
}
