// The adapter for Fastify 5. It imports only types from it.
import type { OutgoingHttpHeaders } from "node:http";
import { pipeline, Readable } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteGenericInterface } from "fastify";
import { MalformedBodyError, RouteNotFoundError } from "./errors.js";
import { answerError, answerRoute, checkRouteFunction } from "./exchange.js";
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

/** Those that have been given to Fastify to send. One that comes back with an error has failed in an onSend hook. */
const handedOver = new WeakSet<FastifyReply>();

function transportOf(request: FastifyRequest, reply: FastifyReply): Transport {
  return {
    request: request as WebRequest,
    url: request.originalUrl,
    raw: reply.raw,
    // With logging off, Fastify's logger has no level and drops everything.
    log: request.log.level ? (err) => request.log.error({ err }, "Unhandled error") : undefined,
    isAnswered: () => reply.sent || reply.raw.headersSent,
    contentType: () => reply.getHeader("content-type"),
    // Through the route's response schema, which may be what keeps a field private.
    serialize: (body, status) => reply.code(status).serialize(body) as string | Buffer | undefined,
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

/**
 * If an onSend hook fails on an error handler's answer too, Fastify turns to its default handler, which shows the
 * client the message. That one ends in `reply.send(error)`, the only place where it can be stopped.
 */
function preemptDefaultHandler(request: FastifyRequest, reply: FastifyReply): void {
  const send = reply.send.bind(reply);
  reply.send = (payload?: unknown) => {
    if (!(payload instanceof Error)) return send(payload);
    void answerError(transportPastHooks(request, reply.code(500)), payload);
    return reply;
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

function onError(error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never> {
  const { code, statusCode } = (error ?? {}) as { code?: unknown; statusCode?: unknown };
  // Early releases of Fastify 5 pass on the parser's own error.
  const isMalformed = MALFORMED.includes(code) || (error instanceof SyntaxError && statusCode === 400);
  const raised = isMalformed ? new MalformedBodyError({ cause: error }) : error;
  // The status is that of the answer that failed, and not one that a hook chose for this error.
  if (handedOver.has(reply)) reply.code(500);
  preemptDefaultHandler(request, reply);
  return sent(answerError(transportOf(request, reply), raised), reply);
}

const notFound: Handler = (request, reply) =>
  onError(new RouteNotFoundError(request.method, request.originalUrl), request, reply);

/** A Fastify instance, whatever its server, logger and type provider. */
interface App {
  setErrorHandler(handler: never): unknown;
  setNotFoundHandler(handler: never): unknown;
}

function install(app: App): void {
  (app as FastifyInstance).setErrorHandler(onError).setNotFoundHandler(notFound);
}

/** A plugin that sets both of Fastify's handlers. It also serves as either of them alone. */
export interface Fallback {
  (error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never>;
  (request: FastifyRequest, reply: FastifyReply): Promise<never>;
  (app: App, options: object, done: () => void): void;
}

/** Answers what no route did: `app.register(fallback())` before the routes, or `fallback(app)` before or after them. */
export function fallback(app?: App): Fallback {
  // As a plugin itself, it would set the handlers of a scope that has no routes.
  if (arguments.length > 1) throw new TypeError("Heddle: write app.register(fallback()), with the call.");
  if (app) install(app);
  const heddleFallback = (first: unknown, second: unknown, third?: unknown): unknown => {
    if (third === undefined) return notFound(first as FastifyRequest, second as FastifyReply);
    if (typeof third !== "function") return onError(first, second as FastifyRequest, third as FastifyReply);
    install(first as App);
    return (third as () => void)();
  };
  // Without this the handlers would belong to the plugin's own scope, which has no routes.
  return Object.assign(heddleFallback, { [Symbol.for("skip-override")]: true }) as unknown as Fallback;
}
