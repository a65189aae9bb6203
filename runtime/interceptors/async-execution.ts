import { AsyncResource } from "node:async_hooks";
import { isVoid } from "../site-facts.js";
import { isThenable } from "../thenables.js";
import { withoutTransaction } from "../transactions/context.js";
import type { Unit } from "../transactions/unit-of-work.js";
import type { Annotation, JoinPoint, ProceedingJoinPoint, Signature } from "../types.js";
import { callersUnits } from "./callers-units.js";
import { uncancelled } from "./cancellation.js";
import { withoutPermits } from "./holdings.js";
import { describe, describeStack, oneLine } from "./log-text.js";
import { aFunction, checkOptions, either, type Rules, withMethods } from "./options.js";
import {
  type Handler,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "./ready-made.js";
import { cannotWait, refuseGenerator } from "./refusals.js";
import { Secrets } from "./secrets.js";

/** Its promise resolves when the call has ended, and never rejects. */
export type Task = () => Promise<void>;

/** Runs a task when it sees fit. It refuses one by throwing or rejecting. */
export type Executor = ((task: Task) => unknown) | { execute(task: Task): unknown };

export interface AsyncExecutionOptions {
  /** `setImmediate` by default. */
  readonly executor?: Executor;
  /** Gets the error of a void method, which has no caller left to throw to. By default it goes to `console.error`. */
  readonly onError?: (error: unknown, call: JoinPoint) => unknown;
}

const RULES: Rules<AsyncExecutionOptions> = {
  executor: either(aFunction, withMethods("execute")),
  onError: aFunction,
};

/** Runs a method in the background. It must return a promise or nothing. */
export const Async: ReadyMadeAnnotation<[options?: AsyncExecutionOptions]> = readyMade("Async");

/** Returns at once, and runs the call later. The method must return a promise or nothing. */
export class AsyncExecutionInterceptor extends ReadyMadeInterceptor {
  readonly #defaults: AsyncExecutionOptions;

  constructor(options: AsyncExecutionOptions = {}) {
    super("background", "Async");
    checkOptions("AsyncExecutionInterceptor", options, RULES);
    this.#defaults = { ...options };
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    refuseGenerator({ signature }, "AsyncExecutionInterceptor");
    const given = (use?.value ?? {}) as AsyncExecutionOptions;
    if (use) checkOptions(ownerOf(use, signature), given, RULES);
    const { executor = nextTurn, onError = printError } = withDefaults(given, this.#defaults);
    const isPromised = signature.completion === "promise";
    const hasResult = !isVoid(signature) && signature.returnType !== "never";
    if (hasResult && !isPromised) throw cannotWait({ signature }, "AsyncExecutionInterceptor to get its result");

    return (call) => {
      const callers = hasResult ? [] : callersUnits();
      const start = starter(call, executor);
      if (isPromised && !callers.length) return start();
      afterCommits(callers, () => {
        start()
          .catch((error: unknown) => onError(error, call))
          .catch((error: unknown) => printError(error, call));
      });
      return isPromised ? Promise.resolve() : undefined;
    };
  }
}

/** It looks `setImmediate` up each time, for fake timers. */
function nextTurn(task: Task): void {
  setImmediate(() => void task());
}

function afterCommits(units: readonly Unit[], work: () => void): void {
  let open = units.length;
  if (!open) work();
  for (const unit of units) unit.addCallback("afterCommit", () => --open || work());
}

function starter(call: ProceedingJoinPoint, executor: Executor): () => Promise<unknown> {
  // A queue would otherwise run it in the context, and so the request, of the task before it.
  const proceed = AsyncResource.bind(() =>
    // The caller does not wait, so its transaction, its permit and its signal are not shared.
    // It is awaited inside, for a lazy query that starts only then.
    withoutTransaction(() => withoutPermits(() => uncancelled(async () => await call.proceed()))),
  );
  return () =>
    new Promise((resolve, reject) => {
      const task: Task = () => proceed().then(resolve, reject);
      const accepted = typeof executor === "function" ? executor(task) : executor.execute(task);
      if (isThenable(accepted)) accepted.then(undefined, reject);
    });
}

function printError(error: unknown, call: JoinPoint): void {
  const secrets = new Secrets().ofCall(call);
  const reason = describe(error, 1000, secrets) + describeStack(error, secrets);
  console.error(`Heddle: ${oneLine(call.signature.toShortString())} failed in the background: ${reason}`);
}
