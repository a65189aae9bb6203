// The two places where the adapter goes past Fastify's public API. Both keep an error from Fastify's default error
// handler, which shows the client its message.
import type { FastifyReply, FastifyRequest } from "fastify";
import { isError } from "./class-identity.js";

/** A route's error handlers are a chain of prototypes, nearest first, that ends in Fastify's default one. */
interface HandlerChain {
  readonly func: unknown;
}

interface RouteContext {
  errorHandler: HandlerChain;
}

let contextKey: symbol | undefined;

function contextOf(request: FastifyRequest): RouteContext | undefined {
  const slots = request as unknown as Record<symbol, Partial<RouteContext> | undefined>;
  // Each copy of Fastify has a symbol of its own.
  if (!contextKey || !slots[contextKey])
    contextKey = Object.getOwnPropertySymbols(request).find(({ description }) => description === "fastify.context");
  const context = contextKey && slots[contextKey];
  return typeof context?.errorHandler?.func === "function" ? (context as RouteContext) : undefined;
}

/** Routes share chains, so links are copied and never changed. */
function including(chain: HandlerChain, func: unknown): HandlerChain {
  if (chain.func === func) return chain;
  const link = (next: HandlerChain, value: unknown): HandlerChain => Object.create(next, { func: { value } });
  const rest = Object.getPrototypeOf(chain) as HandlerChain;
  if (!rest.func) return link(chain, func);
  const extended = including(rest, func);
  return extended === rest ? chain : link(extended, chain.func);
}

/**
 * A route keeps the error handlers that it had when it was loaded, and no public API gives it another. This puts
 * those of `handlers` that it lacks just ahead of the default one. False if this Fastify is built in another way.
 */
export function addErrorHandlersToRoute(request: FastifyRequest, handlers: readonly unknown[]): boolean {
  const context = contextOf(request);
  if (context) context.errorHandler = handlers.reduce(including, context.errorHandler);
  return context !== undefined;
}

/** The default handler ends in `reply.send(error)`, the only place where it can be stopped once it has been chosen. */
export function preemptDefaultHandler(reply: FastifyReply, answer: (error: Error) => void): void {
  const send = reply.send.bind(reply);
  reply.send = (payload?: unknown) => {
    if (!isError(payload)) return send(payload);
    // It has copied these from the error, which may have them from another server.
    for (const name of Object.keys((payload as { headers?: object }).headers ?? {})) reply.removeHeader(name);
    answer(payload);
    return reply;
  };
}
