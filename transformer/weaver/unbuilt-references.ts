// Without a reference's declarations its types are all `any`, and pointcuts would quietly match other things.
import { isDeclarationName } from "../compiler/paths.js";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import { once } from "../model/collections.js";
import { Project } from "../scan/program/project.js";
import { untypedImports } from "./lost-imports.js";
import type { ProjectConfig } from "./tsconfig.js";

/** The files that a build writes for the project's root files. */
export function outputsOf(ts: Toolchain, { parsed }: ProjectConfig): string[] {
  if (parsed.options.noEmit) return [];
  const sources = parsed.fileNames.filter((file) => !isDeclarationName(file));
  return sources.flatMap((file) => ts.getOutputFileNames(parsed, file, !ts.sys.useCaseSensitiveFileNames));
}

/** One that nothing imports, such as that for a bundler's configuration, need not be built. */
export function unbuiltReference(
  ts: Toolchain,
  references: readonly ProjectConfig[],
  program: HostProgram,
): ProjectConfig | undefined {
  const lacksTypes = once(() =>
    new Project(ts, program).sources.some((file) => untypedImports(ts, program.getTypeChecker(), file).length),
  );
  const isBuilt = (reference: ProjectConfig): boolean =>
    outputsOf(ts, reference)
      .filter(isDeclarationName)
      .every((file) => ts.sys.fileExists(file));
  return references.find((reference) => !isBuilt(reference) && lacksTypes());
}
