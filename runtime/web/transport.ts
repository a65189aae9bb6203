import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import type { ErrorLogger, HeaderValue, ResponseHeaders, WebRequest } from "./types.js";

export type Payload = string | Buffer | Readable | undefined;

/** One request and its response, as an adapter presents them. */
export interface Transport {
  readonly request: WebRequest;
  /** As the client sent it, before any router took its prefix off. */
  readonly url: string;
  readonly raw: ServerResponse;
  /** The framework's own logger, if it has one. */
  readonly log?: ErrorLogger | undefined;
  /** Whether the application has taken the response into its own hands. */
  isAnswered(): boolean;
  /** One that the application has set on the response, if it has. */
  header(name: string): HeaderValue | undefined;
  headerNames(): string[];
  /** With the application's view engine. */
  render(view: string, model: object): Promise<string>;
  serialize(body: unknown, status: number, contentType: string): string | Buffer | undefined;
  removeHeader(name: string): void;
  send(status: number, headers: ResponseHeaders, payload: Payload): void;
}
