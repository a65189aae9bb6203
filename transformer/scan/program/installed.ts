// The packages around a project, whether or not it imports them.
import { isBuiltin } from "node:module";
import { folderOf, resolveIn } from "../../compiler/paths.js";
import type { CheckedProgram } from "./checked-program.js";

/** Where Node looks for a package that code in `folder` imports, nearest first. */
function placesOf(name: string, folder: string): string[] {
  const places = [resolveIn(folder, `node_modules/${name}`)];
  return folderOf(folder) === folder ? places : [...places, ...placesOf(name, folderOf(folder))];
}

/** `name` may also be a scope, without its `@`. */
export function isInstalled({ ts, project }: CheckedProgram, name: string): boolean {
  const places = [name, `@${name}`].flatMap((each) => placesOf(each, project.folder));
  return isBuiltin(`node:${name}`) || places.some((place) => ts.sys.directoryExists(place));
}

/** The major version that `folder` gets. NaN if there is none. */
export function installedVersion({ ts }: CheckedProgram, name: string, folder: string): number {
  for (const place of placesOf(name, folder)) {
    const text = ts.sys.readFile(`${place}/package.json`);
    const { version = "" } = (text ? ts.parseConfigFileTextToJson(place, text).config : {}) as { version?: string };
    if (text) return Number.parseInt(version);
  }
  return NaN;
}
