// A new file may hold an aspect, but `node --watch` follows only files that it has been told of, and the program may
// have ended by then. So one small process, which lasts as long as Node's watcher, watches the folders and writes to
// a file that the watcher does follow. Each run of the program leaves it a listing of every folder to look at.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isSource, isTypeScriptSource, normalize } from "../../weaver/host-paths.js";
import type { IncludedFolder } from "../../session/project/live-project.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { hash } from "../../session/disk/hash.js";
import type { Watched } from "../../session/workspace/workspace.js";
import { factChecker } from "../../session/disk/facts.js";
import { privateFolder } from "../private-folder.js";

/** It has the outputs, since Node hears nothing more from a folder that has been deleted and made again. */
interface Listing extends Pick<Watched, "includedFolders" | "outputs"> {
  readonly sources: readonly string[];
}

const POLL_MILLISECONDS = 500;
const SIGNAL_FILE = "new-source-file";
const PID_FILE = "pid";

function sourcesIn(included: IncludedFolder, facts: Fact[] = []): string[] {
  const { folder, isRecursive, allowsJavaScript } = included;
  facts.push(["entries", normalize(folder), ""]);
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // A tsconfig may include a folder that is not there, or not readable.
    return [];
  }
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return isRecursive ? sourcesIn({ ...included, folder: path }, facts) : [];
    return (allowsJavaScript ? isSource(path) : isTypeScriptSource(path)) ? [path] : [];
  });
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Gives the file that changes when one of the folders gains a source, or none if there is nowhere to keep it. */
export function watchForNewFiles({ includedFolders, outputs }: Watched): string[] {
  const mailbox = privateFolder(`heddle-watch-${process.ppid}`);
  if (!mailbox) return [];
  const file = join(mailbox, hash([JSON.stringify(includedFolders)]));
  const listing: Listing = { includedFolders, outputs, sources: includedFolders.flatMap((each) => sourcesIn(each)) };
  fs.writeFileSync(`${file}.${process.pid}`, JSON.stringify(listing));
  fs.renameSync(`${file}.${process.pid}`, `${file}.json`);
  const [signal, pidFile] = [join(mailbox, SIGNAL_FILE), join(mailbox, PID_FILE)];
  if (!fs.existsSync(pidFile) || !isRunning(Number(fs.readFileSync(pidFile, "utf8")))) {
    fs.writeFileSync(signal, "");
    const { NODE_OPTIONS: _options, WATCH_REPORT_DEPENDENCIES: _watch, ...env } = process.env;
    // Detached, so that it outlives a Ctrl+C for long enough to clear up.
    const options = { env, cwd: tmpdir(), stdio: "ignore", detached: true, windowsHide: true } as const;
    const helper = spawn(process.execPath, [__filename, mailbox, String(process.ppid)], options);
    helper.unref();
    fs.writeFileSync(pidFile, String(helper.pid));
  }
  return [signal];
}

/** Signals what has appeared, and gives the places to watch. */
function look(mailbox: string): Fact[] {
  const facts: Fact[] = [["entries", normalize(mailbox), ""]];
  for (const name of fs.readdirSync(mailbox).filter((each) => each.endsWith(".json"))) {
    const { includedFolders, outputs, sources } = JSON.parse(fs.readFileSync(join(mailbox, name), "utf8")) as Listing;
    const known = new Set(sources);
    for (const fact of outputs) facts.push(fact);
    const holds = factChecker();
    const found = includedFolders.flatMap((each) => sourcesIn(each, facts));
    const added = found.find((source) => !known.has(source)) ?? outputs.find((fact) => !holds(fact))?.[1];
    if (!added) continue;
    fs.rmSync(join(mailbox, name));
    fs.writeFileSync(join(mailbox, SIGNAL_FILE), added);
  }
  return facts;
}

async function serve(mailbox: string, watcher: number): Promise<void> {
  const end = (): never => {
    fs.rmSync(mailbox, { recursive: true, force: true });
    process.exit();
  };
  setInterval(() => isRunning(watcher) || end(), POLL_MILLISECONDS);
  const { Watch } = await import("../../session/watch/watch.js");
  let facts = look(mailbox);
  new Watch({ facts: () => facts, update: () => void (facts = look(mailbox)), onError: end });
}

if (require.main === module) void serve(String(process.argv[2]), Number(process.argv[3]));
