// Under the watchers of Node and Bun, the program may have ended or thrown long before an edit. So the side watch runs in a
// small process that lasts as long as the watcher, and each run of the program leaves its basis in a mailbox.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readText, statOf } from "../compiler/config-chain.js";
import type { Fact } from "../compiler/disk-reads.js";
import { groupBy, orUndefined } from "../model/collections.js";
import { outcomeOf } from "../session/disk/facts.js";
import { hash } from "../session/disk/hash.js";
import { SideWatch } from "../session/watch/side-watch.js";
import { type Basis, survey } from "../session/watch/survey.js";
import { normalize } from "../weaver/host-paths.js";
import { claimFolder } from "./private-folder.js";

/** In milliseconds. A process id alone may be another's by now, as after a container's restart. */
const [HEARTBEAT, SILENCE] = [500, 5000];

const isRunning = (pid: number): boolean => pid > 0 && !!orUndefined(() => process.kill(pid, 0));

export class Mailbox {
  readonly #folder: string;
  readonly #program: string;

  /** `watcher` is the id of its process. It may run many programs, as `node --test --watch` does, each with its own signal. */
  constructor(
    private readonly watcher: number,
    command: readonly string[] = [],
  ) {
    this.#program = hash(command);
    this.#folder = normalize(join(tmpdir(), `heddle-watch-${watcher}`));
  }

  /** Call it as a run starts. Gives the file that changes when the run is out of date. */
  open(): string {
    for (const folder of [this.#folder, `${this.#folder}/letters`]) claimFolder(folder);
    this.#catchUp(this.#letters().get(this.#program) ?? []);
    const [signal, pidFile] = [`${this.#folder}/${this.#program}`, `${this.#folder}/pid`];
    if (!statOf(signal)) fs.writeFileSync(signal, "");
    if (!isRunning(Number(readText(pidFile))) || Date.now() - (statOf(pidFile)?.mtimeMs ?? 0) > SILENCE) {
      const { NODE_OPTIONS: _options, WATCH_REPORT_DEPENDENCIES: _watch, ...env } = process.env;
      // Detached, so that it outlives a Ctrl+C for long enough to clear up.
      const options = { env, cwd: tmpdir(), stdio: "ignore", detached: true, windowsHide: true } as const;
      const helper = spawn(process.execPath, [__filename, String(this.watcher)], options);
      helper.unref();
      fs.writeFileSync(pidFile, String(helper.pid));
    }
    return fs.realpathSync(signal);
  }

  /** It replaces what this program last left under `name`. */
  post(name: string, basis: Basis): void {
    if (isRunning(this.watcher)) write(`${this.#folder}/letters/${this.#program}.${hash([name])}.json`, basis);
  }

  serve(): void {
    setInterval(() => {
      if (isRunning(this.watcher)) return fs.utimesSync(`${this.#folder}/pid`, new Date(), new Date());
      fs.rmSync(this.#folder, { recursive: true, force: true });
      process.exit();
    }, HEARTBEAT);
    // It signals once, since a second signal would end a run that is slow to start.
    const wake = (): void => {
      for (const [program, letters] of this.#letters()) {
        if (!survey(this.#read(letters)).isStale) continue;
        this.#catchUp(letters);
        fs.writeFileSync(`${this.#folder}/${program}`, String(Date.now()));
      }
      watch.follow();
    };
    const basis = (): Basis => {
      const { facts, configs } = this.#read([...this.#letters().values()].flat());
      return { facts: [["entries", `${this.#folder}/letters`, ""], ...facts], configs };
    };
    const watch = new SideWatch(basis, wake);
    watch.follow();
  }

  /** By program. */
  #letters(): Map<string, string[]> {
    const files = fs.readdirSync(`${this.#folder}/letters`).filter((name) => name.endsWith(".json"));
    return groupBy(files, (name) => name.replace(/\..*/, ""));
  }

  #read(letters: readonly string[]): Basis {
    const all = letters.map((name) => JSON.parse(readText(`${this.#folder}/letters/${name}`) ?? "") as Basis);
    return { facts: all.flatMap(({ facts }) => facts), configs: all.flatMap(({ configs }) => configs) };
  }

  /** The same places are followed until a run says otherwise, since one may fail before it has read anything. */
  #catchUp(letters: readonly string[]): void {
    for (const name of letters) {
      const { facts, configs } = this.#read([name]);
      const current = facts.map(([kind, path]): Fact => [kind, path, outcomeOf(kind, path)]);
      write(`${this.#folder}/letters/${name}`, { facts: current, configs });
    }
  }
}

/** No reader sees half of it. */
function write(file: string, basis: Basis): void {
  fs.writeFileSync(`${file}.${process.pid}`, JSON.stringify(basis));
  fs.renameSync(`${file}.${process.pid}`, file);
}

if (require.main === module) new Mailbox(Number(process.argv[2])).serve();
