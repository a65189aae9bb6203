// A small copy of a value for a structured logger, without its secrets. JSON can always take it.
import { inspect, types } from "node:util";
import { httpSummaryOf } from "./http-summary.js";
import { describe } from "./log-text.js";
import { REDACTED, type Secrets } from "./secrets.js";

const DEPTH = 3;
const MOST_ITEMS = 20;

export function fieldOf(root: unknown, maxLength: number, secrets: Secrets): unknown {
  let room = maxLength;
  const copy = (value: unknown, depth: number): unknown => {
    room--;
    if (typeof value === "string") return secrets.scrub(value, maxLength);
    if (typeof value === "number" || typeof value === "boolean" || value === null || value === undefined) return value;
    if (!isData(value)) return describe(value, maxLength, secrets);
    if (depth >= DEPTH || room < 0) return Array.isArray(value) ? "[Array]" : "[Object]";
    if (Array.isArray(value)) {
      const items = value
        .slice(0, MOST_ITEMS)
        .map((item, at) => (secrets.isSecretItem(value, at) ? REDACTED : copy(item, depth + 1)));
      return value.length > MOST_ITEMS ? [...items, `... ${value.length - MOST_ITEMS} more`] : items;
    }
    const fields = Object.keys(value)
      .slice(0, Math.max(room, 1))
      .map((key) => {
        const field = Reflect.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
        const shown = secrets.isSecretField(value, key)
          ? REDACTED
          : field.get
            ? "[Getter]"
            : copy(field.value, depth + 1);
        return [key.slice(0, maxLength), shown];
      });
    return Object.fromEntries(fields);
  };
  secrets.note(root);
  return copy(root, 0);
}

/** Its own fields say what it is. */
function isData(value: unknown): value is object {
  if (typeof value !== "object" || value === null || types.isProxy(value)) return false;
  if (Array.isArray(value)) return true;
  return (
    Object.prototype.toString.call(value) === "[object Object]" && !(inspect.custom in value) && !httpSummaryOf(value)
  );
}
