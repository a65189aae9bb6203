// The request that the running code belongs to, and which controller method handles it.
import { AsyncLocalStorage } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import { follow } from "../query-builders.js";
import { shared } from "../shared.js";
import { completionOf, isPending } from "../thenables.js";
import { type ControllerCall, registry } from "../woven/web.js";
import { isError } from "./class-identity.js";
import { isOnController } from "./descriptions.js";
import { asResponse, type ResponseEntity } from "./response-entity.js";
import type { Transport } from "./transport.js";
import type { WebRequest } from "./types.js";

export interface Outcome {
  readonly failed: boolean;
  readonly value: unknown;
}

interface WatchedCall {
  readonly call: ControllerCall;
  outcome?: Outcome;
}

interface Context {
  readonly request: WebRequest;
  /** `calls` is cleared when the route's function ends, since a timer started in it keeps this context. */
  readonly route?: { calls: WatchedCall[] | undefined };
  readonly insideController?: boolean;
}

const storage = shared("request", () => new AsyncLocalStorage<Context>());

/** The framework's own request object, or undefined outside `route()` and `fallback()`. */
export function currentRequest<Request = WebRequest>(): Request | undefined {
  return storage.getStore()?.request as Request | undefined;
}

const controllers = shared("requestControllers", () => new WeakMap<object, unknown>());

/** The one that handles the request or, while the route's function runs, the one that it called last. */
export function currentController(request: object): unknown {
  return controllers.get(request);
}

export function inRequest<T>(request: WebRequest, work: () => T): T {
  registry.watch = watch;
  return storage.run({ request }, work);
}

/** Carries an advice's answer past callers that expect something else, and so must not go on. */
class AnsweredByAdvice extends Error {
  override name = "AnsweredByAdvice";

  constructor(
    readonly response: ResponseEntity,
    { site }: ControllerCall,
  ) {
    super(`Advice answered ${response.status} for ${site.signature.toShortString()}. Let this error reach route().`);
  }
}

/** The response that `thrown` carries, if it is an advice's answer. */
export function answerIn(thrown: unknown): ResponseEntity | undefined {
  // By name, since any copy of Heddle in the process may have thrown it.
  const isAnswer = isError(thrown) && thrown.name === "AnsweredByAdvice";
  return isAnswer ? asResponse((thrown as AnsweredByAdvice).response) : undefined;
}

/** With no controller, its exception handlers and the advice that selects it would be left out. */
function checkBound({ target, site: { signature } }: ControllerCall): void {
  if (target !== undefined || signature.modifiers.includes("static")) return;
  throw new TypeError(
    `Heddle: a route called ${signature.toShortString()} without its controller. ` +
      `Write route(() => controller.${signature.name}()), and not route(controller.${signature.name}).`,
  );
}

function watch(call: ControllerCall, run: () => unknown): unknown {
  const context = storage.getStore();
  // Only a call from the route's function can handle the request, but any caller must be stopped by a refusal.
  const calls = context?.insideController ? undefined : context?.route?.calls;
  if (!context || !(calls ?? call.interruptible) || !isOnController(call)) return run();
  if (calls) checkBound(call);

  const watched: WatchedCall = { call };
  calls?.push(watched);
  if (calls) controllers.set(context.request, call.target);
  const fail = (value: unknown): never => {
    watched.outcome = { failed: true, value };
    throw value;
  };
  const succeed = (value: unknown): unknown => {
    const response = call.interruptible && asResponse(value);
    if (response) fail(new AnsweredByAdvice(response, call));
    watched.outcome = { failed: false, value };
    return value;
  };
  let result: unknown;
  try {
    result = storage.run({ ...context, insideController: true }, run);
  } catch (error) {
    fail(error);
  }
  if (!isPending(result, completionOf(call.site.signature))) return succeed(result);
  return follow(result, (run) => run.then(succeed, fail));
}

export interface RouteResult {
  readonly outcome: Outcome;
  /** Of the calls that the function made itself, the one whose outcome it passed on, or else the first. */
  readonly call: ControllerCall | undefined;
}

/** The socket raises its events, in a context of its own. */
function emitIn(context: Context, emitter: EventEmitter): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args) =>
    currentRequest() === context.request ? emit(...args) : storage.run(context, emit, ...args);
}

export async function runRoute({ request, raw }: Transport, work: () => unknown): Promise<RouteResult> {
  const calls: WatchedCall[] = [];
  const route: Context["route"] = { calls };
  for (const emitter of [raw.req, raw]) emitIn({ request, route }, emitter);
  let [failed, value]: [boolean, unknown] = [false, undefined];
  try {
    // Awaited inside, for a thenable that starts its work only then.
    value = await storage.run({ request, route }, async () => await work());
  } catch (error) {
    [failed, value] = [true, error];
  }
  route.calls = undefined;
  const passedOn = calls.findLast(({ outcome }) => outcome?.failed === failed && Object.is(outcome.value, value));
  const response = answerIn(value);
  const outcome = response ? { failed: false, value: response } : { failed, value };
  const call = (passedOn ?? calls[0])?.call;
  controllers.set(request, call?.target);
  return { outcome, call };
}
