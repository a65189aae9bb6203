// The packages around a project, whether or not it imports them.
import { isBuiltin } from "node:module";
import { parseJson } from "../../compiler/config-chain.js";
import { pathsUp } from "../../compiler/paths.js";
import type { CheckedProgram } from "./checked-program.js";

/** `name` may also be a scope, without its `@`. */
export function isInstalled({ ts, project }: CheckedProgram, name: string): boolean {
  const places = [name, `@${name}`].flatMap((each) => pathsUp(project.folder, `node_modules/${each}`));
  return isBuiltin(`node:${name}`) || places.some((place) => ts.sys.directoryExists(place));
}

/** The major version that `folder` gets. NaN if there is none. */
export function installedVersion({ ts }: CheckedProgram, name: string, folder: string): number {
  const file = pathsUp(folder, `node_modules/${name}/package.json`).find((each) => ts.sys.readFile(each));
  return Number.parseInt(String(parseJson(file && ts.sys.readFile(file)).version));
}
