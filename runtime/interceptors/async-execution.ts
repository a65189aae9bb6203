import { AsyncResource } from "node:async_hooks";
import { isThenable } from "../thenables.js";
import { withoutTransaction } from "../transactions/context.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { describe, describeStack, oneLine } from "./log-text.js";
import { aFunction, checkOptions, either, type Rules, withMethods } from "./options.js";
import { heldPermits } from "./permits.js";
import { cannotWait, refuseGenerator } from "./refusals.js";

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

const NO_RESULT = ["void", "undefined", "never"];

/** Returns at once, and runs the call later. The method must return a promise or nothing. */
export class AsyncExecutionInterceptor implements MethodInterceptor {
  readonly #execute: (task: Task) => unknown;
  readonly #onError: (error: unknown, call: JoinPoint) => unknown;

  constructor(options: AsyncExecutionOptions = {}) {
    checkOptions("AsyncExecutionInterceptor", options, RULES);
    const { executor = setImmediate, onError = printError } = options;
    this.#execute = typeof executor === "function" ? (task) => executor(task) : (task) => executor.execute(task);
    this.#onError = onError;
  }

  invoke(call: ProceedingJoinPoint): unknown {
    refuseGenerator(call, "AsyncExecutionInterceptor");
    const { completion, returnType } = call.signature;
    if (completion === "promise") return this.#submit(call);
    if (!NO_RESULT.includes(returnType)) throw cannotWait(call, "AsyncExecutionInterceptor to get its result");
    this.#submit(call)
      .catch((error: unknown) => this.#onError(error, call))
      .catch((error: unknown) => printError(error, call));
    return undefined;
  }

  #submit(call: ProceedingJoinPoint): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const task: Task = async () => {
        try {
          // The caller does not wait, so neither its transaction nor its permit from a throttle can be shared.
          // It is awaited inside, for a lazy query that starts only then.
          resolve(await withoutTransaction(() => heldPermits.emptied(async () => await call.proceed())));
        } catch (error) {
          reject(error);
        }
      };
      // A queue would otherwise run the task in the context, and so the request, of the one before it.
      const accepted = this.#execute(AsyncResource.bind(task));
      if (isThenable(accepted)) accepted.then(undefined, reject);
    });
  }
}

function printError(error: unknown, { signature }: JoinPoint): void {
  const name = oneLine(signature.toShortString());
  console.error(`Heddle: ${name} failed in the background: ${describe(error, 1000)}${describeStack(error)}`);
}
