// What a log or a span must not show: the values of names that look secret, and any text that repeats one of them.
import { types } from "node:util";
import type { JoinPoint } from "../types.js";
import { exposedPartsOf } from "./http-summary.js";
import type { Rule } from "./options.js";

export const REDACTED = "[redacted]";

/** Found anywhere in a name, once its case and its separators are gone. */
const SECRET =
  /passw(or)?d|passphrase|passcode|secret|token|authori[sz]ation|cookie|credential|(api|access|private|signing|encryption)key|sessionid|cardnumber|creditcard|connectionstring/;
/** These are too short for that: `pin` is in `shipping`. */
const SECRET_WORDS = new Set(["auth", "cvc", "cvv", "jwt", "otp", "pass", "pin", "pwd", "ssn", "totp"]);

export type Redaction = readonly (string | RegExp)[];

export const aRedaction: Rule = {
  expected: "an array of parameter names or field names, or of regular expressions for them",
  accepts: (value) => Array.isArray(value) && value.every((name) => typeof name === "string" || types.isRegExp(name)),
};

/** A shorter value is removed only from an error, and only where it stands alone. */
const LONG = 4;
/** The most values that are looked at in one argument, result or error. */
const MOST_VALUES = 5000;

/** Each matches what leads up to a value, which is secret unless it has a name that is not. */
const FORMS = [
  // A query string or a connection string, and JSON.
  /(?<![\w.-])(?<name>[\w.-]{1,60})=(?=(?<value>"[^"]*|'[^']*|[^\s&;"']+))/g,
  /"(?<name>[\w.-]{1,60})"\s?:\s?"(?=(?<value>(?:[^"\\]|\\.)*))/g,
  /:\/\/[^\s:/@]{0,200}:(?=(?<value>[^\s/@]{1,200})@)/g,
  /\bBearer (?=(?<value>[\w.~+/=-]{8,}))/g,
  // Drizzle ends the message of a failed query with its parameters.
  /\nparams: (?=(?<value>.*))/gs,
];

function plain(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

const verdicts = new Map<string, boolean>();

export function looksSecret(name: string): boolean {
  let verdict = verdicts.get(name);
  if (verdict !== undefined) return verdict;
  const words = name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/);
  verdict = SECRET.test(plain(name)) || words.some((word) => SECRET_WORDS.has(word.toLowerCase()));
  // The keys of a record have no end.
  if (verdicts.size >= MOST_VALUES) verdicts.clear();
  verdicts.set(name, verdict);
  return verdict;
}

export class Secrets {
  #values: Set<string> | undefined;

  constructor(private readonly added: Redaction = []) {}

  isSecret(name: unknown): boolean {
    if (typeof name !== "string" || name.length > 200) return false;
    return looksSecret(name) || (this.added.length > 0 && this.#isAdded(name));
  }

  #isAdded(name: string): boolean {
    return this.added.some((each) =>
      typeof each === "string" ? plain(name).includes(plain(each) || each) || name === each : name.search(each) >= 0,
    );
  }

  /** For `["Cookie", "a=1", "Host", "b"]` and `["Cookie", "a=1"]`. */
  isSecretItem(list: readonly unknown[], index: number): boolean {
    const name = list[index - 1];
    return index % 2 === 1 && typeof name === "string" && /^[\w-]+$/.test(name) && this.isSecret(name);
  }

  /** Also for `{ name: "Cookie", value: "a=1" }`. */
  isSecretField(object: object, key: string): boolean {
    const dataAt = (name: string): unknown => Reflect.getOwnPropertyDescriptor(object, name)?.value;
    return this.isSecret(key) || (key === "value" && (this.isSecret(dataAt("name")) || this.isSecret(dataAt("key"))));
  }

  isSecretArgument({ signature, kind }: JoinPoint, index: number): boolean {
    // Arguments past the last name belong to a rest parameter.
    const name = signature.parameterNames[index] ?? signature.parameterNames.at(-1);
    const isAssigned = kind === "set" || signature.kind === "setter";
    return (
      this.isSecret(name?.startsWith("...") ? name.slice(3) : name) || (isAssigned && this.isSecret(signature.name))
    );
  }

  /** As the result of `createToken()` is. */
  isSecretResult({ signature }: JoinPoint, result: unknown): boolean {
    return (typeof result === "string" || ArrayBuffer.isView(result)) && this.isSecret(signature.name);
  }

  /** Notes the secret values among a call's arguments. */
  ofCall(call: JoinPoint): this {
    const { args } = call;
    for (let index = 0; index < Math.min(args.length, MOST_VALUES); index++)
      this.note(args[index], this.isSecretArgument(call, index));
    return this;
  }

  /** Notes the secret values inside `root`. It runs no getter and no trap. */
  note(root: unknown, isSecret = false): void {
    if (typeof root !== "object" && !isSecret) return;
    const seen = new Set<unknown>();
    const pending: [unknown, boolean][] = [[root, isSecret]];
    for (const [value, isHidden] of pending) {
      if (typeof value !== "object" || value === null || types.isUint8Array(value)) {
        if (isHidden) this.#add(value);
      } else if (isHidden || !seen.has(value)) {
        seen.add(value);
        try {
          for (const [part, isSecretPart] of this.#partsOf(value)) {
            if (pending.length >= MOST_VALUES) break;
            pending.push([part, isHidden || isSecretPart]);
          }
        } catch {
          // What cannot be read cannot be printed either.
        }
      }
    }
  }

  *#partsOf(value: object): Generator<[unknown, boolean]> {
    if (types.isProxy(value) || ArrayBuffer.isView(value)) return;
    const exposed = exposedPartsOf(value);
    if (exposed) {
      for (const part of exposed) yield [part, false];
    } else if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) yield [item, this.isSecretItem(value, index)];
    } else if (types.isSet(value)) {
      for (const item of value) yield [item, false];
    } else if (types.isMap(value) || isNamedList(value)) {
      for (const [name, item] of value) yield [item, this.isSecret(name)];
    } else {
      const isQuery = types.isNativeError(value) && Object.hasOwn(value, "query");
      for (const key of [...Object.keys(value), ...(types.isNativeError(value) ? ["cause"] : [])]) {
        const isParameters = isQuery && (key === "params" || key === "parameters");
        yield [Reflect.getOwnPropertyDescriptor(value, key)?.value, isParameters || this.isSecretField(value, key)];
      }
    }
  }

  #add(value: unknown): void {
    if (!["string", "number", "bigint"].includes(typeof value) && !types.isUint8Array(value)) return;
    const text = types.isUint8Array(value) ? Buffer.from(value.subarray(0, 1000)).toString() : String(value);
    if (!text) return;
    // A message may quote it, or have only the token of "Bearer token" or one value of a cookie.
    const pieces =
      text.length > 10_000
        ? []
        : text
            .split(/[\s;=]+/)
            .slice(1)
            .filter(({ length }) => length >= 2 * LONG);
    for (const form of [text, JSON.stringify(text).slice(1, -1), encodeURIComponent(text.toWellFormed()), ...pieces])
      (this.#values ??= new Set()).add(form);
  }

  /** The start of `text`, without the secrets that have been noted or that its own form gives away. */
  scrub(text: string, maxLength: number, isOfError = false): string {
    const hidden = new Uint8Array(Math.min(text.length, maxLength));
    const hide = (from: number, length: number): unknown => hidden.fill(1, from, from + length);
    for (const value of this.#values ?? []) {
      if (value.length < LONG && !isOfError) continue;
      // Enough to see the whole of a secret that begins before the cut.
      const searched = text.slice(0, maxLength + value.length);
      for (let at = searched.indexOf(value); at >= 0; at = searched.indexOf(value, at + value.length)) {
        const neighbours = searched.charAt(at - 1) + searched.charAt(at + value.length);
        if (value.length >= LONG || !/\w/.test(neighbours)) hide(at, value.length);
      }
    }
    for (const form of FORMS) {
      for (const { 0: lead, index, groups = {} } of text.slice(0, maxLength + 500).matchAll(form)) {
        if (groups.name === undefined || this.isSecret(groups.name))
          hide(index + lead.length, groups.value?.length ?? 0);
      }
    }
    let shown = "";
    for (const [at, isHidden] of hidden.entries()) shown += isHidden ? (hidden[at - 1] ? "" : REDACTED) : text[at];
    return text.length > maxLength ? `${shown.replace(/[\ud800-\udbff]$/, "")}...` : shown;
  }
}

/** Their own `inspect` methods would write the secrets into text. */
export function isNamedList(value: object): value is URLSearchParams | Headers | FormData {
  return ["URLSearchParams", "Headers", "FormData"].includes(Object.prototype.toString.call(value).slice(8, -1));
}
