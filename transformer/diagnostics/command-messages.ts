// Part of the catalogue. 718xx: the heddle command and the editor.
import { error } from "./entry.js";

export const COMMAND_MESSAGES = {
  noCompiler: error(
    71801,
    () => "Heddle cannot find TypeScript. Install it: npm i -D typescript @typescript/typescript6",
  ),
  nativeCompiler: error(
    71802,
    (version: string) =>
      `TypeScript ${version} has no transformer API, so Heddle compiles with that of TypeScript 6. ` +
      "Install it side by side: npm i -D @typescript/typescript6",
  ),
  oldCompiler: error(
    71803,
    (version: string) =>
      `Heddle needs TypeScript 5.4 or later, but found ${version}. ` +
      "Upgrade it, or install version 6 side by side: npm i -D @typescript/typescript6",
  ),
} as const;
