import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hash } from "../../session/disk/hash.js";
import { SideWatch } from "../../session/watch/side-watch.js";
import type { Basis } from "../../session/watch/survey.js";
import { claimFolder } from "../private-folder.js";

/** For a bundler that can only be given paths: a file that changes when its build is out of date. */
export class SignalFile extends SideWatch {
  /** Not in node_modules, which watchers pass over. One command always has the same, so a killed one leaves no litter. */
  readonly #folder = join(tmpdir(), `heddle-signal-${hash([`${process.getuid?.()}`, process.cwd(), ...process.argv])}`);
  readonly path = join(this.#folder, "changed");

  constructor(basis: () => Basis, isOutput: (path: string) => boolean) {
    super(basis, () => this.#write(), isOutput);
  }

  /** Follows the basis, and gives the file to a watcher that needs it to be there. */
  open(): string {
    this.follow();
    if (!fs.existsSync(this.path)) {
      this.#write();
      // webpack takes a fresh file for a changed one.
      fs.utimesSync(this.path, 1, 1);
    }
    return fs.realpathSync(this.path);
  }

  #write(): void {
    claimFolder(this.#folder);
    fs.writeFileSync(this.path, String(Date.now()));
  }
}
