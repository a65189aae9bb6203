import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { Project } from "../support/project.mjs";

/** Builds a project with the weaver and imports its src/main.ts into this process. */
export async function importWoven(files, settings) {
  const project = new Project(files, settings);
  const { ok, output } = project.build();
  expect(output).to.equal("");
  expect(ok).to.equal(true);
  return import(pathToFileURL(path.join(project.folder, "out/main.js")));
}

/** The reason that `promise` rejects with. */
export function rejection(promise) {
  return promise.then(
    (value) => expect.fail(`Expected a rejection, but got ${value}`),
    (error) => error,
  );
}

/** A promise that the test settles, to put concurrent calls in a known order. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** The messages of the process warnings that `work` causes. */
export async function warningsOf(work) {
  const { emitWarning } = process;
  const messages = [];
  process.emitWarning = (message) => messages.push(message);
  try {
    await work();
  } finally {
    process.emitWarning = emitWarning;
  }
  return messages;
}

export function fail(error) {
  throw error;
}
