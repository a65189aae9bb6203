import fs from "node:fs";
import { orUndefined } from "../model/collections.js";
import { hostError } from "../session/host-error.js";

/** Makes a temporary folder that a restarted process finds again. Anyone could have made one of that name first. */
export function claimFolder(folder: string): void {
  const stats = orUndefined(() => (fs.mkdirSync(folder, { recursive: true, mode: 0o700 }), fs.lstatSync(folder)));
  if (!stats || (process.getuid && stats.uid !== process.getuid())) throw hostError("noPrivateFolder", folder);
}
