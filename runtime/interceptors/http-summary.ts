// A request or a response leads to its headers, its socket and the whole server, so a log shows only what it is.

type Message = Partial<Record<"method" | "url" | "path" | "status" | "statusCode" | "headers" | "body", unknown>>;

const NODE_CLASSES = /^(IncomingMessage|OutgoingMessage|Http2ServerRequest|Http2ServerResponse)$/;

function classNamesOf(value: object): string[] {
  const names: string[] = [];
  for (let link = Reflect.getPrototypeOf(value); link; link = Reflect.getPrototypeOf(link)) {
    const type: unknown = Reflect.getOwnPropertyDescriptor(link, "constructor")?.value;
    if (typeof type === "function") names.push(type.name);
  }
  return names;
}

function isNodes(value: unknown): boolean {
  return typeof value === "object" && value !== null && classNamesOf(value).some((name) => NODE_CLASSES.test(name));
}

function isFetches(value: unknown): boolean {
  return ["[object Request]", "[object Response]"].includes(Object.prototype.toString.call(value));
}

/** Node's and so Express's, the Fetch API's, and those that wrap one as `raw`, as Fastify's and Hono's do. */
function messageOf(value: object): Message | undefined {
  if (isNodes(value) || isFetches(value)) return value;
  const raw: unknown = Reflect.getOwnPropertyDescriptor(value, "raw")?.value;
  return isNodes(raw) || isFetches(raw) ? (raw as Message) : undefined;
}

/** `[Request GET /users]` or `[Response 200]`. The query is left out, since it often has a secret. */
export function httpSummaryOf(value: object): string | undefined {
  const { method, url, path, status, statusCode } = messageOf(value) ?? {};
  const [address, code] = [url ?? path, statusCode ?? status];
  if (typeof method === "string" && typeof address === "string")
    return `[Request ${method} ${address.replace(/[?#].*/s, "")}]`;
  return typeof code === "number" ? `[Response ${code}]` : undefined;
}

/** The parts of a request or a response that may hold secrets which an error repeats. */
export function exposedPartsOf(value: object): unknown[] | undefined {
  const message = messageOf(value);
  if (!message) return undefined;
  const own = (key: keyof Message): unknown => Reflect.getOwnPropertyDescriptor(value, key)?.value;
  const query = typeof message.url === "string" ? message.url.split("?")[1] : undefined;
  return [message.headers, new URLSearchParams(query), own("body")];
}
