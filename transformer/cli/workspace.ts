// The project that a command was pointed at, with the projects that it references.
import path from "node:path";
import type ts from "typescript";
import { isSamePath, pathKey } from "../compiler/paths.js";
import { programsOf } from "../compiler/programs.js";
import type { HostProgram, ProgramRequest, Toolchain } from "../compiler/toolchain.js";
import { formatMessage, message } from "../diagnostics/problems.js";
import { normalize } from "../weaver/host-paths.js";
import { loadCompiler } from "../weaver/load-compiler.js";
import { type ProjectConfig, readProject } from "../weaver/tsconfig.js";
import { unbuiltReference } from "../weaver/unbuilt-references.js";
import { EXIT, fail, Failure } from "./failure.js";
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

export function requireBuiltReferences(workspace: Workspace, project: ProjectConfig, program: HostProgram): void {
  const reference = unbuiltReference(workspace.ts, referencedBy(workspace, project), program);
  if (reference) fail("referenceNotBuilt", shown(project.path), shown(reference.path));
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
