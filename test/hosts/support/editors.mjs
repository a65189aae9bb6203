import fs from "node:fs";
import path from "node:path";
import { MAIN } from "../../cli/command.mjs";
import { lightProject, SHOP } from "../../cli/shop.mjs";
import { ROOT, scratchFolder } from "../../support/project.mjs";

/** The shop, in a folder with a space in its name, with TypeScript 7 and Heddle where an editor looks for them. */
export function editedShop() {
  const project = lightProject(SHOP, { native: true, folder: path.join(scratchFolder(), "my shop") });
  const modules = path.join(project.folder, "node_modules");
  fs.mkdirSync(path.join(modules, ".bin"), { recursive: true });
  fs.symlinkSync(ROOT, path.join(modules, "heddle"), "junction");
  fs.writeFileSync(path.join(modules, ".bin/heddle"), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, {
    mode: 0o755,
  });
  return project;
}
