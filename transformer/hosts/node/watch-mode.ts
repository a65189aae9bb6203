// `node --watch` restarts for the files that a program loads, but a plan also rests on files that never load: a
// tsconfig, a type, an aspect that matches nothing. Node has no public way to add a file, so this sends the
// message that Node's own loaders send. test/hosts/register.host.mjs holds it to each version of Node.
import { createRequire } from "node:module";
import { getEnvironmentData, setEnvironmentData, threadId } from "node:worker_threads";
import type { Basis } from "../../session/watch/survey.js";
import type * as Helper from "../watch-helper.js";

/** Only the main thread can reach the watcher. The others inherit this. */
const ADDRESS = "heddle mailbox";
if (process.env.WATCH_REPORT_DEPENDENCIES && process.send) setEnvironmentData(ADDRESS, [process.ppid, process.argv]);

const address = getEnvironmentData(ADDRESS) as [watcher: number, command: string[]] | undefined;
const mailbox = address && new (createRequire(__filename)("../watch-helper.js") as typeof Helper).Mailbox(...address);
if (mailbox && process.send) process.send({ "watch:require": [mailbox.open()] });

const revisions = new Map<string, string>();

/** Has the program started again when `basis` no longer holds. It is asked for once in each `revision` of `name`. */
export function restartWith(name: string, revision: string, basis: () => Basis): void {
  if (!mailbox || revisions.get(name) === revision) return;
  revisions.set(name, revision);
  mailbox.post(`${threadId} ${name}`, basis());
}
