// A manifest as text. Keys that this release does not know are ignored.
import { MANIFEST_PROBLEMS } from "../../diagnostics/library-messages.js";
import { type Message, message } from "../../diagnostics/problems.js";
import { ADVICE_KINDS, PER_CLAUSES } from "../../model/aspects.js";
import { isRecord } from "../../model/collections.js";
import { EARLIER_FORMATS, type Manifest, MANIFEST_FORMAT } from "./manifest.js";

/** Gives the place of the first fault, such as ".modules[0].file". */
type Check = (value: unknown) => string | undefined;

function is(test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : "");
}

function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

function firstFault(parts: readonly (readonly [place: string, fault: string | undefined])[]): string | undefined {
  return parts.find(([, fault]) => fault !== undefined)?.join("");
}

function list(check: Check): Check {
  return (value) => (Array.isArray(value) ? firstFault(value.map((item, index) => [`[${index}]`, check(item)])) : "");
}

function object(checks: Readonly<Record<string, Check>>): Check {
  return (value) =>
    isRecord(value) ? firstFault(Object.entries(checks).map(([key, check]) => [`.${key}`, check(value[key])])) : "";
}

function byName(check: Check): Check {
  return optional((value) =>
    isRecord(value) ? firstFault(Object.entries(value).map(([key, item]) => [`.${key}`, check(item)])) : "",
  );
}

const oneOf = (...choices: readonly unknown[]): Check => is((value) => choices.includes(value));
const objects = (checks: Readonly<Record<string, Check>>): Check => optional(list(object(checks)));
const string = is((value) => typeof value === "string");
const optionalNumber = optional(is((value) => typeof value === "number"));
const boolean = oneOf(true, false);
const reference = object({ file: optional(string), package: optional(string), name: string });
const text = { pointcut: string, names: byName(list(reference)) };
const member = { name: string, optional: optional(boolean), ...text };

const constants = optional(list(is((value) => value === null || typeof value !== "object")));
const known: Check = (value) => {
  if (!isRecord(value)) return Array.isArray(value) ? "" : undefined;
  if (value.kind !== "object") return object({ kind: oneOf("other", "unknown") })(value);
  const property: Check = (pair) => (Array.isArray(pair) ? (string(pair[0]) ?? known(pair[1])) : "");
  return object({ properties: list(property), isOpen: boolean })(value);
};
const values = optional(list(known));
const annotated = objects({
  member: optional(string),
  parameter: optionalNumber,
  annotation: reference,
  inherited: optional(boolean),
  id: string,
  constants,
  values,
});
const ownPart = object({
  annotation: reference,
  erased: boolean,
  inherited: optional(boolean),
  constants,
  values,
  key: optional(string),
});
const passedPart = object({ argument: is(Number.isInteger), rest: boolean });
const part: Check = (value) => {
  if (!isRecord(value) || "argument" in value) return passedPart(value);
  return ownPart(value) ?? (value.constants === undefined && value.key === undefined ? ".key" : undefined);
};

const KNOWN_FORMATS = object({
  format: oneOf(...EARLIER_FORMATS, MANIFEST_FORMAT),
  modules: list(
    object({
      file: string,
      annotations: objects({ name: string, inherited: optional(boolean) }),
      aliases: objects({ name: string, of: reference }),
      presets: objects({
        name: string,
        called: optional(boolean),
        runsCode: boolean,
        parts: list(part),
        doubts: objects({ annotation: reference, erased: boolean }),
      }),
      annotated,
      dropped: byName(string),
      classes: objects({
        name: string,
        aspect: optional(
          object({
            id: string,
            order: optionalNumber,
            optional: optional(boolean),
            per: optional(object({ owner: oneOf(...Object.values(PER_CLAUSES)), ...text })),
          }),
        ),
        controllerAdvice: optional(
          object({ basePackages: list(string), assignableTypes: list(reference), annotations: list(reference) }),
        ),
        pointcuts: objects(member),
        advice: objects({
          ...member,
          kind: oneOf(...ADVICE_KINDS, "advisor"),
          order: optionalNumber,
          outcome: optional(string),
        }),
        introductions: objects({ ...member, members: list(object({ name: string, isMethod: boolean })) }),
        rules: objects({ ...member, severity: oneOf("error", "warning"), message: string }),
        annotated,
        dropped: byName(string),
      }),
    }),
  ),
});

/** `file` is for messages. */
export function parseManifest(json: string, file: string): Manifest | Message {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    return message("manifestCorrupt", file, MANIFEST_PROBLEMS.notJson);
  }
  const format = isRecord(value) ? value.format : undefined;
  if (typeof format === "number" && format > MANIFEST_FORMAT)
    return message("manifestTooNew", file, format, MANIFEST_FORMAT);
  const fault = KNOWN_FORMATS(value);
  if (fault === undefined) return value as Manifest;
  return message("manifestCorrupt", file, MANIFEST_PROBLEMS.malformed(fault.slice(1) || "format"));
}

export function printManifest(manifest: Manifest): string {
  // JSON has no Infinity, which an order may be.
  const finite = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? Math.sign(value) * Number.MAX_VALUE : value;
  return `${JSON.stringify(manifest, finite, 2)}\n`;
}
