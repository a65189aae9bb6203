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

const SUBJECT = {
  "src/aspect.ts": `
    import { Advisor, Aspect, type MethodInterceptor } from "heddle";
    @Aspect()
    export class Ops {
      @Advisor("execution(* shop.Subject.*(..))") held: MethodInterceptor[];
      constructor(held: MethodInterceptor[]) { this.held = held; }
    }`,
  "src/shop/subject.ts": `
    type Work = () => unknown;
    export class Subject {
      sync(work: Work, ...rest: unknown[]): { value: unknown } { return { value: work() }; }
      async promised(work: Work, ...rest: unknown[]) { return await work(); }
      promising(work: Work): Promise<unknown> { return Promise.resolve(work()); }
      vague(work: Work): unknown { return work(); }
      fire(work: Work): void { work(); }
      *rows(work: Work) { yield work(); yield work(); return "end"; }
      async *stream(work: Work) { yield await work(); yield await work(); return "end"; }
      echo(value: unknown) { return value; }
      login(user: string, password: string, ...codes: string[]) { return true; }
      static make() { return 1; }
    }
    export class Special extends Subject {}`,
  "src/main.ts": `
    import { type MethodInterceptor, useAspect } from "heddle";
    import { Ops } from "./aspect.js";
    import { Subject } from "./shop/subject.js";
    export * from "heddle/interceptors";
    export * from "heddle/transactions";
    export * from "heddle/opentelemetry";
    export * from "./shop/subject.js";
    export function advised(...held: MethodInterceptor[]) { useAspect(new Ops(held)); return new Subject(); }`,
};

let subject;

/** One woven class with a method of every shape. `advised(...interceptors)` gives an instance that runs through them. */
export function importSubject() {
  return (subject ??= importWoven(SUBJECT));
}

export async function collect(iterable) {
  const values = [];
  for await (const value of iterable) values.push(value);
  return values;
}

/** Lets every promise that can settle do so. */
export function idle() {
  return new Promise(setImmediate);
}
