// Express 4 ignores the promise that a handler returns, so a rejection ends the process. Version 5 handles it.
import { folderOf } from "../../compiler/paths.js";
import { idOf } from "../../compiler/syntax.js";
import type { AsyncRegistration } from "../../model/functions.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { installedVersion } from "../program/installed.js";
import type { PackageImport } from "../program/package-imports.js";
import type { Executions } from "./execution-index.js";
import { type Handlers, isExpress } from "./handlers.js";

/** The arguments that may give Express 4 a function which returns a promise. */
export function findAsyncRegistrations(
  checked: CheckedProgram,
  handlers: Handlers,
  executions: Executions,
  imports: readonly PackageImport[],
): AsyncRegistration[] {
  const { project } = checked;
  // That of the package itself, since its types are often of a later one.
  const isOld = ({ module, specifier, importer }: PackageImport): boolean =>
    checked.packageOf(module) === "express" &&
    !(installedVersion(checked, specifier, folderOf(project.absolute(importer.fileName))) >= 5);
  // With no types, or through `require`, the import is not among these.
  const isUntyped = (): boolean => installedVersion(checked, "express", project.folder) < 5;
  if (!imports.some(isOld) && !isUntyped()) return [];
  return handlers.registrations().flatMap(({ call, argument, values: { functions, lost } }) => {
    const mayReject = functions.some(({ code, isWrapped }) => isWrapped || executions.of(code).completion !== "sync");
    const isOurs = isExpress(call.packageName) || call.packageName === undefined;
    return isOurs && (mayReject || lost.length)
      ? [{ file: argument.getSourceFile().fileName, node: idOf(argument) }]
      : [];
  });
}
