// `node --watch` restarts for the files that a program loads, but a plan also rests on files that never load: a
// tsconfig, a type, an aspect that matches nothing. Node has no public way to add them, so this file sends the
// message that Node's own loaders send. test/hosts/register.host.mjs holds it to each version of Node.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Session } from "../../session/session.js";
import { watchForNewFiles } from "./watch-new-files.js";

/** A process that is dying gets out only what fits in the pipe, and half a message is no use. */
const FILES_IN_A_MESSAGE = 100;

const isWatched = !!process.env.WATCH_REPORT_DEPENDENCIES;
const reported = new Set<string>();
const revisions = new WeakMap<Session, string>();

let send =
  isWatched && process.send ? (files: string[]): void => void process.send?.({ "watch:require": files }) : null;

/** Only the main thread can reach the watcher. */
export function portForHooksThread(): MessagePort | undefined {
  const relay = send;
  if (!relay) return undefined;
  const { port1: ours, port2: theirs } = new MessageChannel();
  ours.on("message", relay).unref();
  // An error in an aspect ends the process before the port's next event.
  process.on("exit", () => {
    for (let next; (next = receiveMessageOnPort(ours));) relay(next.message as string[]);
  });
  return theirs;
}

export function reportThrough(port: MessagePort): void {
  send = (files) => port.postMessage(files);
}

export function reportFiles(files: readonly string[]): void {
  if (!send) return;
  // The watcher drops the rest of a message at a file that is missing, and knows files by the system's own separator.
  const fresh = files.map((file) => resolve(file)).filter((file) => !reported.has(file) && existsSync(file));
  for (const file of fresh) reported.add(file);
  while (fresh.length) send(fresh.splice(0, FILES_IN_A_MESSAGE));
}

export function reportInputs(session: Session): void {
  if (!send || revisions.get(session) === session.revision) return;
  revisions.set(session, session.revision);
  const { watched } = session;
  reportFiles([...watched.inputs, ...watchForNewFiles(watched), ...watched.filesRead]);
}
