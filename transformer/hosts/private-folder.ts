import fs from "node:fs";
import { hostError } from "../session/host-error.js";

/** Makes a temporary folder that a restarted process finds again. Anyone could have made one of that name first. */
export function claimFolder(folder: string): void {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (process.getuid && fs.lstatSync(folder).uid !== process.getuid()) throw hostError("foreignFolder", folder);
}
