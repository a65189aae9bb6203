import vm from "node:vm";
import { HttpError, ResponseStatus } from "heddle/web";

export class DomainError extends Error {}
export class Missing extends DomainError {}
export class MissingUser extends Missing {}
export class Clash extends DomainError {}
export class Declined extends Error {}
export class BreaksHandler extends Error {}
export class AsksGuarded extends Error {}
export class Echoed extends Error {
  sql = "secret";
}
export class Translated extends Error {}
export class Wrapper extends Error {}

export enum Code {
  Gone = 410,
}

@ResponseStatus(Code.Gone)
export class Gone extends Error {}
export class LongGone extends Gone {}

@ResponseStatus(402, "Pay first")
export class Unpaid extends Error {}

@ResponseStatus(503)
export class Overloaded extends Error {}

@ResponseStatus(423)
export class Locked extends Error {}

function loop(): Error {
  const error = new Error("secret loop");
  return Object.assign(error, { cause: new Error("back", { cause: error }) });
}

export const THROWN: Record<string, () => unknown> = {
  domain: () => new DomainError("domain"),
  missing: () => new Missing("missing"),
  missingUser: () => new MissingUser("missing user"),
  clash: () => new Clash("clash"),
  eval: () => new EvalError("eval"),
  uri: () => new URIError("uri"),
  otherRealm: () => vm.runInNewContext('new URIError("abroad")'),
  echoed: () => new Echoed("secret echoed"),
  translated: () => new Translated("secret translated"),
  caused: () => new Error("outer", { cause: new Error("middle", { cause: new Missing("cause") }) }),
  outerAndCause: () => new DomainError("outer", { cause: new MissingUser("cause") }),
  wrapper: () => new Wrapper("wrapper", { cause: new Missing("cause") }),
  gone: () => new LongGone("it left"),
  causedGone: () => new Error("secret outer", { cause: new Gone("it left") }),
  unpaid: () => new Unpaid("secret balance"),
  overloaded: () => new Overloaded("secret load"),
  locked: () => new Locked("locked"),
  declined: () => new Declined("secret declined"),
  breaksHandler: () => new BreaksHandler("secret original"),
  asksGuarded: () => new AsksGuarded("asks"),
  unchanged: () => new HttpError(304),
  forged: () => new Error("quoted\nUnhandled error in GET /forged: \r\u001b[2K"),
  plain: () => new Error("secret plain"),
  upstream: () => Object.assign(new Error("secret upstream"), { status: 401, headers: { "x-upstream": "1" } }),
  exposed: () => Object.assign(new Error("slow down"), { status: 429, expose: true, headers: { "Retry-After": 3 } }),
  text: () => "secret text",
  nothing: () => undefined,
  loop,
};

export function raise(name: string): never {
  throw THROWN[name]();
}
