// The adapter for Express 4 and 5. It imports only types from it.
import { pipeline, Readable } from "node:stream";
import type { ErrorRequestHandler, Express, IRouter, Request, RequestHandler, Response } from "express";
import { isInstance } from "./class-identity.js";
import { MalformedBodyError, RouteNotFoundError } from "./errors.js";
import { answerError, answerRoute, checkRouteFunction } from "./exchange.js";
import type { Transport } from "./transport.js";
import type { WebRequest } from "./types.js";

/** As `response.json()` would, under the application's `json` settings. */
function serialize({ app }: Response, body: unknown): string | undefined {
  const text = JSON.stringify(body, app.get("json replacer"), app.get("json spaces")) as string | undefined;
  if (!app.get("json escape")) return text;
  return text?.replace(/[<>&]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}

function transportOf(request: Request<unknown>, response: Response, isTaken = (): boolean => false): Transport {
  return {
    request: request as WebRequest,
    url: request.originalUrl,
    raw: response,
    isAnswered: () => response.headersSent || isTaken(),
    header: (name) => response.getHeader(name),
    headerNames: () => response.getHeaderNames(),
    render: (view, model) =>
      new Promise((resolve, reject) =>
        response.render(view, model, (error, html) => (error ? reject(error) : resolve(html))),
      ),
    serialize: (body) => serialize(response, body),
    removeHeader: (name) => response.removeHeader(name),
    send(status, headers, payload) {
      response.status(status);
      for (const [name, value] of Object.entries(headers)) {
        if (name === "set-cookie") response.append(name, [value].flat().map(String));
        else response.setHeader(name, value);
      }
      if (!(payload instanceof Readable)) response.send(payload);
      else if (request.method === "HEAD") response.end();
      // A stream that breaks is logged at its source, and a client that leaves is no fault.
      else pipeline(payload, response, () => undefined);
    },
  };
}

/** Adapts a function whose result is the response: `app.get("/users/:id", route((req) => users.find(req.params.id)))`. */
export function route<Parameters = Record<string, string>>(
  handler: (request: Request<Parameters>, response: Response) => unknown,
): RequestHandler<Parameters> {
  checkRouteFunction(handler);
  return (request, response) => {
    let isTaken = false;
    return answerRoute(
      transportOf(request, response, () => isTaken),
      async () => {
        const result = await handler(request, response);
        // As from `stream.pipe(response)`, which has sent nothing yet.
        isTaken = result === response;
        return result;
      },
    );
  };
}

const notFound: RequestHandler = (request, _response, next) => {
  // Express answers OPTIONS itself, once no middleware has.
  next(request.method === "OPTIONS" ? undefined : new RouteNotFoundError(request.method, request.originalUrl));
};

// Express knows an error handler by its four parameters.
const onError: ErrorRequestHandler = (error: unknown, request, response, _next) => {
  const isMalformed = isInstance(error, SyntaxError) && (error as { type?: unknown }).type === "entity.parse.failed";
  return answerError(transportOf(request, response), isMalformed ? new MalformedBodyError({ cause: error }) : error);
};

/** Answers what no route did. It goes after the routes: `app.use(fallback())`, or `fallback(app)`. */
export function fallback(app?: Express | IRouter): [notFound: RequestHandler, onError: ErrorRequestHandler] {
  if (app && typeof app.use !== "function") throw new TypeError("Heddle: write app.use(fallback()), with the call.");
  (app as IRouter | undefined)?.use(notFound, onError);
  return [notFound, onError];
}
