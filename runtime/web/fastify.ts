// The adapter for Fastify 4 and 5. It imports only types from it.
import type { OutgoingHttpHeaders } from "node:http";
import { pipeline, Readable } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteGenericInterface } from "fastify";
import { isInstance } from "./class-identity.js";
import { MalformedBodyError, RouteNotFoundError } from "./errors.js";
import { answerError, answerRoute, checkRouteFunction } from "./exchange.js";
import { addErrorHandlersToRoute, preemptDefaultHandler } from "./fastify-internals.js";
import { serialize } from "./fastify-schemas.js";
import type { Transport } from "./transport.js";
import type { WebRequest } from "./types.js";

/** What a route's function sees unless it says otherwise: much as under Express. */
export type DefaultRequest = FastifyRequest<{
  Params: Record<string, string>;
  Querystring: Record<string, string | string[] | undefined>;
}> & {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that one route's function suits both frameworks
  readonly body: any;
};

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<never>;

const MALFORMED: readonly unknown[] = ["FST_ERR_CTP_INVALID_JSON_BODY", "FST_ERR_CTP_EMPTY_JSON_BODY"];

const shared = globalThis as { [key: symbol]: WeakSet<FastifyReply> | undefined };
/** Those that have been given to Fastify to send. One that comes back with an error has failed in an onSend hook. */
const handedOver = (shared[Symbol.for("heddle.fastify.handedOver")] ??= new WeakSet());

/** Early releases of Fastify 4 have no `originalUrl`. */
function urlOf({ originalUrl, url }: Partial<FastifyRequest> & { url: string }): string {
  return originalUrl ?? url;
}

/** `viewAsync` adds `reply.locals` to the model. Early releases of @fastify/view have only the server's `view`. */
async function render(reply: FastifyReply, view: string, model: object): Promise<string> {
  type Render = (view: string, model: object) => Promise<string>;
  const { viewAsync, server } = reply as unknown as { viewAsync?: Render; server: { view?: Render } };
  const html = viewAsync?.call(reply, view, model) ?? server.view?.(view, model);
  if (!html) throw new Error("Heddle: a ModelAndView needs a view engine. Register @fastify/view.");
  return html;
}

function transportOf(request: FastifyRequest, reply: FastifyReply): Transport {
  return {
    request: request as WebRequest,
    url: urlOf(request),
    raw: reply.raw,
    // With logging off, Fastify's logger has no level and drops everything.
    log: request.log.level ? (err) => request.log.error({ err }, "Unhandled error") : undefined,
    isAnswered: () => reply.sent || reply.raw.headersSent,
    header: (name) => reply.getHeader(name),
    headerNames: () => Object.keys(reply.getHeaders()),
    render: (view, model) => render(reply, view, model),
    serialize: (body, status, contentType) => serialize(reply, body, status, contentType),
    removeHeader: (name) => void reply.removeHeader(name),
    send(status, headers, payload) {
      reply.code(status);
      for (const [name, value] of Object.entries(headers)) reply.header(name, value);
      handedOver.add(reply);
      // A serializer that the route set on this reply has already run.
      reply.serializer(null as never).send(payload);
    },
  };
}

function transportPastHooks(request: FastifyRequest, reply: FastifyReply): Transport {
  return {
    ...transportOf(request, reply),
    send(status, headers, payload) {
      for (const [name, value] of Object.entries(headers)) reply.header(name, value);
      reply.raw.writeHead(status, reply.getHeaders() as OutgoingHttpHeaders);
      if (payload instanceof Readable) pipeline(payload, reply.raw, () => undefined);
      else reply.raw.end(payload);
    },
  };
}

/** A handler that has sent must give Fastify the reply to wait on, or Fastify sends again. */
async function sent(answering: Promise<void>, reply: FastifyReply): Promise<never> {
  await answering;
  return reply as never;
}

/** Adapts a function whose result is the response: `app.get("/users/:id", route((req) => users.find(req.params.id)))`. */
export function route(handler: (request: DefaultRequest, reply: FastifyReply) => unknown): Handler;
export function route<Route extends RouteGenericInterface>(
  handler: (request: FastifyRequest<Route>, reply: FastifyReply) => unknown,
): Handler;
export function route(handler: (request: never, reply: FastifyReply) => unknown): Handler {
  checkRouteFunction(handler);
  return (request, reply) =>
    sent(
      answerRoute(transportOf(request, reply), () => handler(request as never, reply)),
      reply,
    );
}

/** For an onSend hook that has failed on the answer to an error too. Fastify would turn to its default handler. */
function answerPastHooks(error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never> {
  return sent(answerError(transportPastHooks(request, reply.code(500)), error), reply);
}

function guardFromDefaultHandler(request: FastifyRequest, reply: FastifyReply): void {
  preemptDefaultHandler(reply, (error) => void answerPastHooks(error, request, reply));
}

function onError(error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never> {
  const { code, statusCode } = (error ?? {}) as { code?: unknown; statusCode?: unknown };
  // Fastify 4 and early releases of 5 pass on the parser's own error.
  const isMalformed = MALFORMED.includes(code) || (isInstance(error, SyntaxError) && statusCode === 400);
  const raised = isMalformed ? new MalformedBodyError({ cause: error }) : error;
  // The status is that of the answer that failed, and not one that a hook chose for this error.
  if (handedOver.has(reply)) reply.code(500);
  // Where this was set as the error handler alone, no `answerPastHooks` follows it.
  guardFromDefaultHandler(request, reply);
  return sent(answerError(transportOf(request, reply), raised), reply);
}

const notFound: Handler = (request, reply) =>
  onError(new RouteNotFoundError(request.method, urlOf(request)), request, reply);

/** A Fastify instance, whatever its server, logger and type provider. */
interface App {
  setErrorHandler(handler: never): unknown;
  setNotFoundHandler(handler: never): unknown;
}

/** Before 4.20, Fastify's own errors and its chain of error handlers work in other ways. */
function checkVersion({ version }: FastifyInstance): void {
  const [major = NaN, minor = NaN] = String(version).split(".").map(Number);
  if (major < 4 || (major === 4 && minor < 20))
    throw new Error(`Heddle: fallback() needs Fastify 4.20 or later, and this is ${version}. Upgrade fastify.`);
}

function install(app: App): void {
  const instance = app as FastifyInstance;
  checkVersion(instance);
  const { errorHandler } = instance.setErrorHandler(onError).setNotFoundHandler(notFound);
  const handlers = [errorHandler, answerPastHooks];
  // Unlike an error handler, a hook reaches the routes and plugins that have already been loaded. There are two, since
  // an earlier hook of either kind may fail and so keep ours from running.
  instance.addHook("onRequest", (request, _reply, done) => {
    addErrorHandlersToRoute(request, handlers);
    done();
  });
  instance.addHook("onError", (request, reply, _error, done) => {
    if (!addErrorHandlersToRoute(request, handlers)) guardFromDefaultHandler(request, reply);
    done();
  });
}

/** A plugin that sets both of Fastify's handlers. It also serves as either of them alone. */
export interface Fallback {
  (error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never>;
  (request: FastifyRequest, reply: FastifyReply): Promise<never>;
  (app: App, options: object, done: () => void): void;
}

/** Answers what no route did: `app.register(fallback())` or `fallback(app)`, before or after the routes. */
export function fallback(app?: App): Fallback {
  // As a plugin itself, it would set the handlers of a scope that has no routes.
  if (arguments.length > 1) throw new TypeError("Heddle: write app.register(fallback()), with the call.");
  if (app) install(app);
  const heddleFallback = (first: unknown, second: unknown, third?: unknown): unknown => {
    if (third === undefined) return notFound(first as FastifyRequest, second as FastifyReply);
    if (typeof third !== "function") return onError(first, second as FastifyRequest, third as FastifyReply);
    const done = third as (error?: unknown) => void;
    // A plugin that throws ends the process, where an error given to `done` rejects `ready()`.
    try {
      install(first as App);
    } catch (error) {
      return done(error);
    }
    return done();
  };
  // Without this the handlers would belong to the plugin's own scope, which has no routes.
  return Object.assign(heddleFallback, { [Symbol.for("skip-override")]: true }) as unknown as Fallback;
}
