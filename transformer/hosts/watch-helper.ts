// Under the watchers of Node and Bun, the program may have ended or thrown long before an edit. So the side watch runs in a
// small process that lasts as long as the watcher, and each run of the program leaves its basis in a mailbox.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readText } from "../compiler/config-chain.js";
import { orUndefined } from "../model/collections.js";
import { hash } from "../session/disk/hash.js";
import { type Basis, SideWatch } from "../session/watch/side-watch.js";
import { normalize } from "../weaver/host-paths.js";
import { claimFolder } from "./private-folder.js";

const POLL_MILLISECONDS = 500;

const isRunning = (pid: number): boolean => pid > 0 && !!orUndefined(() => process.kill(pid, 0));

export class Mailbox {
  readonly #folder: string;
  readonly #program: string;

  /** `watcher` is the id of its process. It may run many programs, as `node --test --watch` does. */
  constructor(
    private readonly watcher: number,
    command: readonly string[] = [],
  ) {
    this.#program = hash(command);
    this.#folder = join(tmpdir(), `heddle-watch-${watcher}`);
  }

  /** Call it as a run starts. Gives the file that changes when the run is out of date. */
  open(): string {
    claimFolder(this.#folder);
    this.#discard(this.#program);
    const pidFile = this.#file("pid");
    if (!fs.existsSync(pidFile) || !isRunning(Number(fs.readFileSync(pidFile, "utf8")))) {
      this.#signal();
      const { NODE_OPTIONS: _options, WATCH_REPORT_DEPENDENCIES: _watch, ...env } = process.env;
      // Detached, so that it outlives a Ctrl+C for long enough to clear up.
      const options = { env, cwd: tmpdir(), stdio: "ignore", detached: true, windowsHide: true } as const;
      const helper = spawn(process.execPath, [__filename, String(this.watcher)], options);
      helper.unref();
      fs.writeFileSync(pidFile, String(helper.pid));
    }
    return fs.realpathSync(this.#file("changed"));
  }

  /** It replaces what this run last left under `name`. */
  post(name: string, basis: Basis): void {
    claimFolder(this.#folder);
    const file = this.#file(`${this.#program}-${hash([name])}`);
    fs.writeFileSync(file, JSON.stringify(basis));
    fs.renameSync(file, `${file}.json`);
  }

  serve(): void {
    setInterval(() => {
      if (isRunning(this.watcher)) return;
      fs.rmSync(this.#folder, { recursive: true, force: true });
      process.exit();
    }, POLL_MILLISECONDS);
    // It signals once, since a second signal would end a run that is slow to start.
    const wake = (): void => {
      this.#discard("");
      this.#signal();
      watch.follow();
    };
    const watch = new SideWatch(() => this.#read(), wake);
    watch.follow();
  }

  #read(): Basis {
    // A run that is starting may just have discarded one.
    const all = this.#letters("").flatMap((file) => JSON.parse(readText(file) ?? "[]") as Basis | []);
    return {
      facts: [["entries", normalize(this.#folder), ""], ...all.flatMap(({ facts }) => facts)],
      inputFolders: all.flatMap(({ inputFolders }) => inputFolders),
    };
  }

  #file(name: string): string {
    return join(this.#folder, name);
  }

  #letters(prefix: string): string[] {
    const names = fs.readdirSync(this.#folder).filter((name) => name.startsWith(prefix) && name.endsWith(".json"));
    return names.map((name) => this.#file(name));
  }

  #discard(prefix: string): void {
    for (const file of this.#letters(prefix)) fs.rmSync(file, { force: true });
  }

  #signal(): void {
    fs.writeFileSync(this.#file("changed"), String(Date.now()));
  }
}

if (require.main === module) new Mailbox(Number(process.argv[2])).serve();
